"""Working a section: deciding a command, and telling what comes next."""
