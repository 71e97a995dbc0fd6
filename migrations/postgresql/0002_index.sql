-- Where in the streams each hour's and each train's events lie. All of it is rebuilt from the events.
-- An hour is counted from 1970 in UTC, so that no table depends on the register's time zone.

CREATE TABLE tracking (
    application_name TEXT PRIMARY KEY,
    notification_id BIGINT NOT NULL
);

INSERT INTO tracking VALUES ('index', 0);

CREATE TABLE section_hours (
    section TEXT NOT NULL,
    hour BIGINT NOT NULL,
    first_version BIGINT NOT NULL,
    last_version BIGINT NOT NULL,
    PRIMARY KEY (section, hour)
);

CREATE TABLE station_hours (
    station TEXT NOT NULL,
    hour BIGINT NOT NULL,
    first_version BIGINT NOT NULL,
    last_version BIGINT NOT NULL,
    PRIMARY KEY (station, hour)
);

CREATE TABLE train_hours (
    section TEXT NOT NULL,
    train TEXT NOT NULL,
    hour BIGINT NOT NULL,
    PRIMARY KEY (section, train, hour)
);

CREATE INDEX train_hours_by_train ON train_hours (train, hour);

-- Corrections, signatures and inspection remarks, under the hour of what they are about.
CREATE TABLE amendments (
    section TEXT NOT NULL,
    hour BIGINT NOT NULL,
    version BIGINT NOT NULL,
    PRIMARY KEY (section, hour, version)
);
