"""Cancelling Line Clear, and pushing back."""
