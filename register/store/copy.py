"""Backups. A backup is a SQLite file whichever database it came from, and it restores into either."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import psycopg

from register.kernel.errors import Conflict, Unavailable, Unreadable
from register.store import schema
from register.store.database import Clash, Database, Row
from register.store.files import new_file
from register.store.sqlite import SQLite

PAGE = 2000
TABLES = (
    *("stored_events", "requests", "demo", "passwords"),
    *("timetable", "timetable_calls", "timetable_weeks", "timetable_days"),
    *("stored_snapshots", "tracking", "section_hours", "station_hours", "train_hours", "amendments"),
    *("folded_days", "folded_bodies", "findings", "train_counts"),
)
LEFT_BEHIND = ("sessions", "enrolment_codes", "guesses")  # or a restore would revive what has since ended
Progress = Callable[[int, int], None]  # so many done, of so many


def back_up(source: Database, path: Path, progress: Progress) -> int:
    """Copies the database as it stood at one instant, holding up no writer. Returns the number of events."""
    schema.require_current(source)
    with new_file(path) as draft, _plain_errors("The backup could not be made"), closing(SQLite(draft)) as copy:
        if isinstance(source, SQLite):
            with _one_instant(source) as reading, closing(copy.connect()) as writing:
                reading.backup(writing, pages=PAGE, progress=lambda _, left, total: progress(total - left, total))
        else:
            schema.migrate(copy)
            _copy(source, copy, progress)
        copy.query("PRAGMA journal_mode = DELETE")  # so that it is one file, which opens on read-only media
        return _events_in(copy)


def restore(path: Path, target: Database, progress: Progress) -> int:
    """Fills a database that holds no events, all or nothing. Returns the number of events."""
    with closing(SQLite(path)) as source, _plain_errors("Nothing was restored"):
        try:
            schema.require_current(source)
        except Unreadable as error:
            raise Unreadable(f"{path} is not a backup that this release can restore. {error}") from error
        with suppress(Unreadable):  # there may be no file or no tables yet
            if _events_in(target):
                message = "The database already holds a register. Restore into a new one, without `tsr init`."
                raise Conflict("already_exists", message)
        schema.migrate(target)
        _copy(source, target, progress)
        return _events_in(target)


def _events_in(database: Database) -> int:
    return int(database.query("SELECT count(*) FROM stored_events")[0][0])


def _copy(source: Database, target: Database, progress: Progress) -> None:
    with _one_instant(source) as reading, target.transaction() as writing:
        total = sum(reading.execute(f"SELECT count(*) FROM {table}").fetchone()[0] for table in TABLES)
        done = 0
        writing.query("DELETE FROM tracking")  # the one row that a migration puts in
        for table in TABLES:
            for rows in _pages(source, reading, table):
                writing.many(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)
                progress(done := done + len(rows), total)


@contextmanager
def _one_instant(database: Database) -> Iterator[Any]:
    """A connection that sees nothing committed after it, so each kept answer goes with its events."""
    with closing(database.connect()) as connection:
        if isinstance(database, SQLite):
            connection.execute("BEGIN")
        else:
            connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        connection.execute("SELECT max(id) FROM stored_events").fetchall()
        yield connection


def _pages(database: Database, connection: Any, table: str) -> Iterator[list[Row]]:
    # Unless a PostgreSQL cursor is named, the whole table comes into memory.
    with closing(connection.cursor() if isinstance(database, SQLite) else connection.cursor(name=table)) as cursor:
        cursor.execute(f"SELECT * FROM {table}")
        while rows := cursor.fetchmany(PAGE):
            yield rows


@contextmanager
def _plain_errors(outcome: str) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, psycopg.Error, Clash) as error:
        cause = str(error).partition("\n")[0]
        raise Unavailable(f"{outcome}: {cause}.") from error
