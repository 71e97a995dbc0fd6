"""Backups. A backup is a SQLite file whichever database it came from, and it restores into either."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from register.kernel.errors import Conflict, Unreadable
from register.store import schema
from register.store.database import Database, Row
from register.store.files import new_file
from register.store.maintenance import one_instant, plain_errors, writing
from register.store.read_only import ReadOnlySQLite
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
    """Copies the database as it stood at one instant, holding up no writer. Returns the number of events.

    One that has yet to be migrated is copied as it is.
    """
    behind = schema.missing(source)
    with new_file(path) as draft, plain_errors(source, "The backup could not be made"), closing(SQLite(draft)) as copy:
        if isinstance(source, SQLite):
            _copy_file(source, copy, progress)
        else:
            schema.migrate(copy, leaving=behind)
            _copy_rows(source, copy, progress)
        copy.query("PRAGMA journal_mode = DELETE")  # so that it is one file, which opens on read-only media
        return _events_in(copy)


def restore(path: Path, target: Database, progress: Progress) -> int:
    """Fills a database that holds no events, all or nothing. Returns the number of events."""
    with plain_errors(target, "Nothing was restored"), _up_to_date(path, progress) as source:
        with suppress(Unreadable):  # there may be no file or no tables yet
            if target.query("SELECT 1 FROM stored_events LIMIT 1"):
                message = "The database already holds a register. Restore into a new one, without `tsr init`."
                raise Conflict("already_exists", message)
        schema.migrate(target)
        _copy_rows(source, target, progress)
        return _events_in(source)


@contextmanager
def _up_to_date(path: Path, progress: Progress) -> Iterator[SQLite]:
    """The backup, or a migrated copy of it if an earlier release made it. The file is never changed."""
    with closing(ReadOnlySQLite(path)) as backup:
        try:
            behind = schema.missing(backup)
        except Unreadable as error:
            raise Unreadable(f"{path} is not a backup that this release can restore. {error}") from error
        if not behind:
            yield backup
            return
        with TemporaryDirectory(prefix="tsr-") as folder, closing(SQLite(Path(folder, "backup.db"))) as copy:
            copy.path.touch()
            _copy_file(backup, copy, progress)
            schema.migrate(copy)
            yield copy


def _events_in(database: SQLite) -> int:
    return int(database.query("SELECT count(*) FROM stored_events")[0][0])


def _copy_file(source: SQLite, target: SQLite, progress: Progress) -> None:
    with one_instant(source) as reading, closing(target.connect()) as copy:
        reading.backup(copy, pages=PAGE, progress=lambda _, left, total: progress(total - left, total))


def _copy_rows(source: Database, target: Database, progress: Progress) -> None:
    tables = sorted(schema.tables(source).intersection(TABLES), key=TABLES.index)
    with one_instant(source) as reading:  # so that each kept answer goes with its events
        total = sum(reading.execute(f"SELECT count(*) FROM {table}").fetchone()[0] for table in tables)
        done = 0
        with writing(target) as filling:
            filling.execute("DELETE FROM tracking")  # the one row that a migration puts in
            for table in tables:
                for rows in _pages(source, reading, table):
                    _insert(target, filling, table, rows)
                    progress(done := done + len(rows), total)


def _pages(database: Database, connection: Any, table: str) -> Iterator[list[Row]]:
    # Unless a PostgreSQL cursor is named, the whole table comes into memory.
    with closing(connection.cursor() if isinstance(database, SQLite) else connection.cursor(name=table)) as cursor:
        cursor.execute(f"SELECT * FROM {table}")
        while rows := cursor.fetchmany(PAGE):
            yield rows


def _insert(database: Database, connection: Any, table: str, rows: list[Row]) -> None:
    if isinstance(database, SQLite):
        connection.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)
        return
    with connection.cursor().copy(f"COPY {table} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)
