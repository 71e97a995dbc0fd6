"""Written authorities into a section that is closed to traffic."""
