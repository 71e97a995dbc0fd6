"""Shunting and line blocks."""
