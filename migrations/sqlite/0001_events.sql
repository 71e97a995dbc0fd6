CREATE TABLE stored_events (
    id INTEGER PRIMARY KEY,
    originator_id TEXT NOT NULL,
    originator_version INTEGER NOT NULL,
    topic TEXT NOT NULL,
    state TEXT NOT NULL,
    hash TEXT NOT NULL,
    UNIQUE (originator_id, originator_version)
);

CREATE INDEX stored_events_streams ON stored_events (originator_id) WHERE originator_version = 1;

CREATE TRIGGER stored_events_no_update BEFORE UPDATE ON stored_events
BEGIN
    SELECT RAISE(ABORT, 'events are append-only');
END;

CREATE TRIGGER stored_events_no_delete BEFORE DELETE ON stored_events
BEGIN
    SELECT RAISE(ABORT, 'events are append-only');
END;

-- INSERT OR REPLACE deletes a row without firing the trigger above.
CREATE TRIGGER stored_events_no_replace BEFORE INSERT ON stored_events
WHEN EXISTS (SELECT 1 FROM stored_events WHERE id = NEW.id)
    OR EXISTS (
        SELECT 1 FROM stored_events
        WHERE originator_id = NEW.originator_id AND originator_version = NEW.originator_version
    )
BEGIN
    SELECT RAISE(ABORT, 'events are append-only');
END;

-- Disposable. A snapshot stands for its stream at any time from `valid_from`, in microseconds since 1970.
CREATE TABLE stored_snapshots (
    originator_id TEXT NOT NULL,
    originator_version INTEGER NOT NULL,
    topic TEXT NOT NULL,
    state TEXT NOT NULL,
    valid_from INTEGER NOT NULL,
    PRIMARY KEY (originator_id, originator_version)
);

CREATE INDEX stored_snapshots_by_time ON stored_snapshots (originator_id, valid_from, originator_version);

-- The first answer to each request that bore an Idempotency-Key.
CREATE TABLE requests (
    key TEXT PRIMARY KEY,
    fingerprint TEXT NOT NULL,
    answer TEXT NOT NULL,
    answered_at INTEGER NOT NULL
) WITHOUT ROWID;

-- Inserting into this view is the whole append, as one statement. Each column is a JSON array of arrays.
CREATE VIEW appends (heads, events, snapshots, requests) AS SELECT NULL, NULL, NULL, NULL WHERE 0;

CREATE TRIGGER append_events INSTEAD OF INSERT ON appends
BEGIN
    SELECT RAISE(ABORT, 'a stream has moved on') FROM json_each(NEW.heads)
    WHERE json_extract(value, '$[1]') IS NOT (
        SELECT hash FROM stored_events WHERE originator_id = json_extract(value, '$[0]')
        ORDER BY originator_version DESC LIMIT 1
    );
    INSERT INTO requests
    SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]'), json_extract(value, '$[2]'),
        json_extract(value, '$[3]')
    FROM json_each(NEW.requests);
    INSERT INTO stored_events (originator_id, originator_version, topic, state, hash)
    SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]'), json_extract(value, '$[2]'),
        json_extract(value, '$[3]'), json_extract(value, '$[4]')
    FROM json_each(NEW.events) ORDER BY key;
    INSERT OR REPLACE INTO stored_snapshots
    SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]'), json_extract(value, '$[2]'),
        json_extract(value, '$[3]'), json_extract(value, '$[4]')
    FROM json_each(NEW.snapshots);
END;
