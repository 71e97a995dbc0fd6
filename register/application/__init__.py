"""One handler for each kind of request: a pure function from the stored record to the events to append."""
