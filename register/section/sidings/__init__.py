"""Slip and catch sidings."""
