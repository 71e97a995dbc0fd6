"""What every subject works on: the section's state, an instrument, and one action set against them."""
