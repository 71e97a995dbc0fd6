"""Paper Line Clear Tickets, and counting trains out by telephone."""
