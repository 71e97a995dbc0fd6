"""A panel's axle counter: its faults and its reset."""
