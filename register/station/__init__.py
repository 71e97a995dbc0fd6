"""A block station: its sections, who is on duty, and its sheet of Private Numbers."""
