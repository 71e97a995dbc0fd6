"""Danger codes, and entry without authority."""
