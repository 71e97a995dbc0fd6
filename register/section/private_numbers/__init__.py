"""Private Numbers passed between the two ends."""
