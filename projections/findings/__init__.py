"""What a supervisor should look into, folded from a day's events and stored."""
