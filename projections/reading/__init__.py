"""How projections read the stored record: the index, the history around it, and what a reader may see."""
