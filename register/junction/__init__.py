"""Pure rules over a station and its sections together."""
