"""The block section aggregate: its state, commands and facts. The rules are elsewhere."""
