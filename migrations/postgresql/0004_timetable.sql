-- The timetable is advice, and no part of the record. Each import writes a new edition, and then puts it in force.
-- A day is counted from 1 January of year 1, which is day 1. A time is seconds from the midnight before the train starts.

-- One row, from the first import on.
CREATE TABLE timetable (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    in_force INTEGER NOT NULL,
    last_begun INTEGER NOT NULL
);

CREATE TABLE timetable_calls (
    edition INTEGER NOT NULL,
    station TEXT NOT NULL,
    serial INTEGER NOT NULL,
    train TEXT NOT NULL,
    name TEXT,
    category TEXT NOT NULL,
    calendar INTEGER NOT NULL,
    arrival INTEGER,
    departure INTEGER,
    PRIMARY KEY (edition, station, serial)
);

-- Monday is the lowest bit of `weekdays`.
CREATE TABLE timetable_weeks (
    edition INTEGER NOT NULL,
    calendar INTEGER NOT NULL,
    weekdays INTEGER NOT NULL,
    first_day INTEGER NOT NULL,
    last_day INTEGER NOT NULL,
    PRIMARY KEY (edition, calendar)
);

-- A day that is added to a calendar (1) or taken from it (0), whatever its week says.
CREATE TABLE timetable_days (
    edition INTEGER NOT NULL,
    calendar INTEGER NOT NULL,
    day INTEGER NOT NULL,
    runs INTEGER NOT NULL,
    PRIMARY KEY (edition, calendar, day)
);
