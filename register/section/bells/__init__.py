"""Bell signals."""
