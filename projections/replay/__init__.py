"""What happened on a section, at a station or to a train, step by step and in plain words."""
