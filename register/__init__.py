"""The write side: block working rules, aggregates, events and the event store."""
