"""Worlds of three stations: X and Z, with Y and its two running lines between them."""
