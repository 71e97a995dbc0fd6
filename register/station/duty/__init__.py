"""Signing on, and changing duty."""
