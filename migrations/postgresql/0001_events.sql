CREATE TABLE stored_events (
    id bigint PRIMARY KEY,
    originator_id text COLLATE "C" NOT NULL,
    originator_version bigint NOT NULL,
    topic text NOT NULL,
    state text NOT NULL,
    hash text NOT NULL,
    UNIQUE (originator_id, originator_version)
);

CREATE INDEX stored_events_streams ON stored_events (originator_id) WHERE originator_version = 1;

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'events are append-only' USING ERRCODE = 'restrict_violation';
END;
$$;

CREATE TRIGGER stored_events_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON stored_events
FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

-- Disposable. A snapshot stands for its stream at any time from `valid_from`, in microseconds since 1970.
CREATE TABLE stored_snapshots (
    originator_id text COLLATE "C" NOT NULL,
    originator_version bigint NOT NULL,
    topic text NOT NULL,
    state text NOT NULL,
    valid_from bigint NOT NULL,
    PRIMARY KEY (originator_id, originator_version)
);

CREATE INDEX stored_snapshots_by_time ON stored_snapshots (originator_id, valid_from, originator_version);

-- The first answer to each request that bore an Idempotency-Key.
CREATE TABLE requests (
    key text COLLATE "C" PRIMARY KEY,
    fingerprint text NOT NULL,
    answer text NOT NULL,
    answered_at bigint NOT NULL
);

-- Inserting into this view is the whole append, as one statement. Each column is a JSON array of arrays.
CREATE VIEW appends AS
SELECT NULL::text AS heads, NULL::text AS events, NULL::text AS snapshots, NULL::text AS requests WHERE false;

CREATE FUNCTION append_events() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    -- Held until the commit is visible, so ids have no gaps and a follower can miss none. Unlike a
    -- table lock, it needs no right to change events, and it does not hold up vacuum.
    PERFORM pg_advisory_xact_lock(TG_RELID::bigint);
    IF EXISTS (
        SELECT 1 FROM jsonb_array_elements(NEW.heads::jsonb) AS head
        WHERE head ->> 1 IS DISTINCT FROM (
            SELECT hash FROM stored_events WHERE originator_id = head ->> 0
            ORDER BY originator_version DESC LIMIT 1
        )
    ) THEN
        RAISE EXCEPTION 'a stream has moved on' USING ERRCODE = 'unique_violation';
    END IF;
    IF NEW.requests <> '[]' THEN
        INSERT INTO requests
        SELECT r ->> 0, r ->> 1, r ->> 2, (r ->> 3)::bigint FROM jsonb_array_elements(NEW.requests::jsonb) AS r;
    END IF;
    INSERT INTO stored_events
    SELECT (SELECT coalesce(max(id), 0) FROM stored_events) + place,
        e ->> 0, (e ->> 1)::bigint, e ->> 2, e ->> 3, e ->> 4
    FROM jsonb_array_elements(NEW.events::jsonb) WITH ORDINALITY AS given (e, place);
    IF NEW.snapshots <> '[]' THEN
        INSERT INTO stored_snapshots
        SELECT s ->> 0, (s ->> 1)::bigint, s ->> 2, s ->> 3, (s ->> 4)::bigint
        FROM jsonb_array_elements(NEW.snapshots::jsonb) AS s
        ON CONFLICT DO NOTHING;
    END IF;
    RETURN NEW;
END;
$$;

CREATE TRIGGER append_events INSTEAD OF INSERT ON appends FOR EACH ROW EXECUTE FUNCTION append_events();
