"""Temporary single line working on a double line."""
