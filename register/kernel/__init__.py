"""What everything else is made of: events, commands, errors, messages and the railway's words."""
