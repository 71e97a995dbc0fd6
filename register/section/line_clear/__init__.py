"""Asking and giving Line Clear."""
