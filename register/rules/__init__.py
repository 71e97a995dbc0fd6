"""Rules common to every instrument, one module for each part of block working."""
