-- Findings and register rows, stored a day at a time. All of it is rebuilt from the events.
-- A day is an ISO date in the zone that `edition` names, and a moment is in microseconds since 1970.

-- What has been folded. `part` is empty for a section's or a station's findings, and otherwise names a register.
-- It holds from `valid_from` to `valid_until`, unless an event arrives that is timed no later than `reach`.
CREATE TABLE folded_days (
    part TEXT COLLATE "C" NOT NULL,
    day TEXT COLLATE "C" NOT NULL,
    stream TEXT COLLATE "C" NOT NULL,
    ends TEXT NOT NULL,
    edition TEXT NOT NULL,
    last_id BIGINT NOT NULL,
    reach BIGINT NOT NULL,
    valid_from BIGINT NOT NULL,
    valid_until BIGINT NOT NULL,
    PRIMARY KEY (part, day, stream)
);

CREATE INDEX folded_days_by_reach ON folded_days (stream, reach);

-- Compressed JSON: a register's rows, a section's traffic, or a station's name.
CREATE TABLE folded_bodies (
    part TEXT COLLATE "C" NOT NULL,
    day TEXT COLLATE "C" NOT NULL,
    stream TEXT COLLATE "C" NOT NULL,
    body BYTEA NOT NULL,
    PRIMARY KEY (part, day, stream)
);

-- `review` is 0 for what the day's events give. Otherwise it is the version of the review that keeps the finding.
CREATE TABLE findings (
    day TEXT COLLATE "C" NOT NULL,
    stream TEXT COLLATE "C" NOT NULL,
    id TEXT COLLATE "C" NOT NULL,
    review BIGINT NOT NULL,
    precedence BIGINT NOT NULL,
    counting INTEGER NOT NULL,
    ranking INTEGER NOT NULL,
    at BIGINT NOT NULL,
    tie TEXT COLLATE "C" NOT NULL,
    week TEXT COLLATE "C" NOT NULL,
    code TEXT COLLATE "C" NOT NULL,
    section TEXT COLLATE "C",
    station TEXT COLLATE "C",
    person TEXT COLLATE "C",
    trains TEXT NOT NULL,
    entries INTEGER NOT NULL,
    body TEXT NOT NULL,
    status TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (id, day, stream, review)
);

-- Counting reads this alone.
CREATE INDEX findings_by_day
ON findings (day, stream, counting, ranking, status, week, code, section, station, person, precedence, id);

-- The trains of a section or a station, and those that each person logged there.
CREATE TABLE train_counts (
    kind TEXT COLLATE "C" NOT NULL,
    day TEXT COLLATE "C" NOT NULL,
    stream TEXT COLLATE "C" NOT NULL,
    name TEXT COLLATE "C" NOT NULL,
    week TEXT COLLATE "C" NOT NULL,
    trains INTEGER NOT NULL,
    PRIMARY KEY (kind, day, stream, name)
);
