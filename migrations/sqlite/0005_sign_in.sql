-- What people sign in with. It is no part of the record. Times are seconds since 1970.

-- `stamp` is random, and new with each password. Sessions and devices that bear an older one are void.
CREATE TABLE passwords (
    staff_id TEXT PRIMARY KEY,
    hash TEXT NOT NULL,
    stamp TEXT NOT NULL
);

CREATE TABLE enrolment_codes (
    staff_id TEXT PRIMARY KEY,
    digest TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- A session stands in for the token that its holder had when it began.
CREATE TABLE sessions (
    digest TEXT PRIMARY KEY,
    staff_id TEXT NOT NULL,
    stamp TEXT NOT NULL,
    token_digest TEXT NOT NULL,
    began_at BIGINT NOT NULL,
    used_at BIGINT NOT NULL
);

CREATE INDEX sessions_by_age ON sessions (began_at);

-- When each allowance of wrong guesses will be whole again.
CREATE TABLE guesses (
    key TEXT PRIMARY KEY,
    clear_at BIGINT NOT NULL
);

CREATE INDEX guesses_by_age ON guesses (clear_at);
