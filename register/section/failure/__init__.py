"""Suspending, testing and resuming block working."""
