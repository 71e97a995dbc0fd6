"""Signals, and a train's progress through the section."""
