"""A server killed while it stores a journal. A trigger holds it halfway through the write, so the kill cannot miss."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import timedelta
from http.client import HTTPException

import psycopg
import pytest

from projections.evidence.verify import verify_database
from register.kernel.clock import SimulatedClock, system_clock
from tests.benchmarks.traffic import as_logged_by, timed_steps
from tests.support.http import Server, wait_until
from tests.support.railway import Railway

HALFWAY = "NEW.originator_version = 700"


@contextmanager
def sqlite_held(url):
    """Gives a test of whether the write is being held. A killed server's write is rolled back."""

    def is_held():
        try:
            database.executescript("BEGIN IMMEDIATE; ROLLBACK")
        except sqlite3.OperationalError:
            return True

    with closing(sqlite3.connect(url.removeprefix("sqlite:///"), timeout=2)) as database:
        endless = "SELECT count(*) FROM stored_events a, stored_events b, stored_events c, stored_events d"
        database.execute(f"CREATE TRIGGER held AFTER INSERT ON stored_events WHEN {HALFWAY} BEGIN {endless}; END")
        yield is_held
        wait_until(lambda: not is_held())
        database.execute("DROP TRIGGER held")


@contextmanager
def postgresql_held(url):
    """The same, but PostgreSQL may go on to commit the write, with nobody left to hear that it has."""
    with psycopg.connect(url, autocommit=True) as database:
        database.execute(
            "SELECT pg_advisory_lock(700); CREATE FUNCTION held() RETURNS trigger LANGUAGE plpgsql AS "
            "$$ BEGIN PERFORM pg_advisory_xact_lock(700); RETURN NEW; END $$; "
            f"CREATE TRIGGER held BEFORE INSERT ON stored_events FOR EACH ROW WHEN ({HALFWAY}) EXECUTE FUNCTION held()"
        )
        yield lambda: database.execute("SELECT 1 FROM pg_locks WHERE objid = 700 AND NOT granted").fetchone()


def test_kill_9_halfway_through_a_journal(database_url):
    railway = Railway(database_url, SimulatedClock(system_clock() - timedelta(days=1)))
    line, held = railway.line("daido"), sqlite_held if database_url.startswith("sqlite") else postgresql_held
    actions = as_logged_by("X", timed_steps("daido", 2000, railway.clock()))[:1000]
    entries = [{"id": f"e{number}", "section": line.id, **each.as_json()} for number, each in enumerate(actions)]
    request = (railway.tokens["X"], "/v1/stations/X/journal", {"entries": entries})

    with closing(railway.service):
        with held(database_url) as is_held, ThreadPoolExecutor(1) as pool, Server(database_url) as server:
            answer = pool.submit(server.call, *request)
            wait_until(is_held)
            server.kill()
        with pytest.raises((OSError, HTTPException)):
            answer.result()
        with Server(database_url) as server:
            (status, body, _), again = server.call(*request), server.call(*request)

        assert (status, body) == again[:2] and status == 201
        assert [each["outcome"] for each in body["results"]] == ["recorded"] * 1000
        written = [event for event in line.events() if event.journal and event.by and not event.follows]
        assert [(event.at, event.action["type"]) for event in written] == [(each.at, each.TYPE) for each in actions]
        assert [event.originator_version for event in written] == [each["entry"] for each in body["results"]]
        assert verify_database(railway.record).sound
