"""Cautions, and the caution orders that warn drivers of them."""
