"""The browser console."""

from flask import Flask


def install(app: Flask) -> None:
    """Registers the console."""
