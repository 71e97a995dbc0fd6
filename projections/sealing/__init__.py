"""Signing keys and checkpoints, with which a printed page or a bundle is sealed."""
