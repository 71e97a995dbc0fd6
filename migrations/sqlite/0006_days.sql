-- Findings and register rows, stored a day at a time. All of it is rebuilt from the events.
-- A day is an ISO date in the zone that `edition` names, and a moment is in microseconds since 1970.

-- What has been folded. `part` is empty for a section's or a station's findings, and otherwise names a register.
-- It holds from `valid_from` to `valid_until`, unless an event arrives that is timed no later than `reach`.
CREATE TABLE folded_days (
    part TEXT NOT NULL,
    day TEXT NOT NULL,
    stream TEXT NOT NULL,
    ends TEXT NOT NULL,
    edition TEXT NOT NULL,
    last_id BIGINT NOT NULL,
    reach BIGINT NOT NULL,
    valid_from BIGINT NOT NULL,
    valid_until BIGINT NOT NULL,
    PRIMARY KEY (part, day, stream)
) WITHOUT ROWID;

CREATE INDEX folded_days_by_reach ON folded_days (stream, reach);

-- Compressed JSON: a register's rows, a section's traffic, or a station's name.
CREATE TABLE folded_bodies (
    part TEXT NOT NULL,
    day TEXT NOT NULL,
    stream TEXT NOT NULL,
    body BLOB NOT NULL,
    PRIMARY KEY (part, day, stream)
);

-- `review` is 0 for what the day's events give. Otherwise it is the version of the review that keeps the finding.
CREATE TABLE findings (
    day TEXT NOT NULL,
    stream TEXT NOT NULL,
    id TEXT NOT NULL,
    review BIGINT NOT NULL,
    precedence BIGINT NOT NULL,
    counting INTEGER NOT NULL,
    ranking INTEGER NOT NULL,
    at BIGINT NOT NULL,
    tie TEXT NOT NULL,
    week TEXT NOT NULL,
    code TEXT NOT NULL,
    section TEXT,
    station TEXT,
    person TEXT,
    trains TEXT NOT NULL,
    entries INTEGER NOT NULL,
    body TEXT NOT NULL,
    status TEXT NOT NULL,
    PRIMARY KEY (id, day, stream, review)
);

-- Counting reads this alone.
CREATE INDEX findings_by_day
ON findings (day, stream, counting, ranking, status, week, code, section, station, person, precedence, id);

-- The trains of a section or a station, and those that each person logged there.
CREATE TABLE train_counts (
    kind TEXT NOT NULL,
    day TEXT NOT NULL,
    stream TEXT NOT NULL,
    name TEXT NOT NULL,
    week TEXT NOT NULL,
    trains INTEGER NOT NULL,
    PRIMARY KEY (kind, day, stream, name)
) WITHOUT ROWID;
