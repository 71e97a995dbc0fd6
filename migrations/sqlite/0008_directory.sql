-- The few events that set up stations, sections and staff, so that listing those does not slow with history.
-- projections/directory.py must name these topics in this order, or SQLite will not use the index.
CREATE INDEX stored_events_directory ON stored_events (id) WHERE topic IN (
    'station_opened', 'station_amended', 'section_attached', 'section_opened', 'section_amended',
    'staff_enrolled', 'staff_record_amended', 'sign_in_token_issued', 'sign_in_token_revoked'
);
