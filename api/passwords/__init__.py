"""Signing in with a staff id and a password."""
