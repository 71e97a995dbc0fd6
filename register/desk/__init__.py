"""Each request as a pure function from the books as they stand to the events to append."""
