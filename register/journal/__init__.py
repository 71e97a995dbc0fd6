"""Matching a late account against the record, and striking entries out of it. It is pure."""
