"""What a supervisor should look into, folded on request from a day's events."""
