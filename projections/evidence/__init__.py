"""Proof that nobody edited the record: verification, signed checkpoints, sealed bundles, and rebuilding."""
