"""The stored timetable. A new edition is written a little at a time, unseen, and put in force by one statement."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from typing import NamedTuple

from register.kernel.errors import Unavailable
from register.store.database import Database, Row, Transaction

BATCH = 2000
DAY = 24 * 60 * 60
_KEYS = {
    "timetable_calls": "edition, station, serial",
    "timetable_weeks": "edition, calendar",
    "timetable_days": "edition, calendar, day",
}
_BEGIN = "INSERT INTO timetable VALUES (1, 0, 1) ON CONFLICT (id) DO UPDATE SET last_begun = timetable.last_begun + 1"
# One statement, so that it sees one edition. `began` is the day on which the train must have started.
_CALLS_ON = f"""SELECT station, train, name, category, calendar, arrival, departure FROM (
        SELECT *, CAST(? AS INTEGER) - coalesce(arrival, departure) / {DAY} AS began FROM timetable_calls
        WHERE edition = (SELECT in_force FROM timetable) AND station = ?
    ) AS c WHERE 1 = coalesce(
        (SELECT runs FROM timetable_days WHERE edition = c.edition AND calendar = c.calendar AND day = began),
        (SELECT (weekdays >> ((began - 1) % 7)) & 1 FROM timetable_weeks
            WHERE edition = c.edition AND calendar = c.calendar AND began BETWEEN first_day AND last_day))"""


class Call(NamedTuple):
    """A train at a station. Times are seconds from the midnight that begins the day on which its calendar runs it."""

    station: str
    train: str
    name: str | None
    category: str
    calendar: int
    arrival: int | None  # None where it starts
    departure: int | None  # None where it ends


class Week(NamedTuple):
    """A calendar's usual days. Days are ordinals, and Monday is the lowest bit of `weekdays`."""

    calendar: int
    weekdays: int = 0b1111111
    first_day: int = date.min.toordinal()
    last_day: int = date.max.toordinal()


class Day(NamedTuple):
    """An exception to a calendar's week."""

    calendar: int
    day: int
    runs: int


class Edition(NamedTuple):
    calls: list[Call]
    weeks: list[Week]
    days: list[Day]


def calls_on(database: Database, station: str, day: date) -> list[Call]:
    """The trains that arrive or start there on that day, in no order."""
    return [Call(*row) for row in database.query(_CALLS_ON, [day.toordinal(), station])]


def edition_in_force(database: Database) -> Edition:
    def rows(table: str, columns: Sequence[str]) -> list[Row]:
        sql = f"SELECT {', '.join(columns)} FROM {table} WHERE edition = (SELECT in_force FROM timetable)"
        return database.query(f"{sql} ORDER BY {_KEYS[table]}")

    return Edition(
        [Call(*row) for row in rows("timetable_calls", Call._fields)],
        [Week(*row) for row in rows("timetable_weeks", Week._fields)],
        [Day(*row) for row in rows("timetable_days", Day._fields)],
    )


@contextmanager
def replacing(database: Database, edition: Edition, progress: Callable[[int, int], None]) -> Iterator[None]:
    """Writes the edition, and puts it in force if the block ends well. Of two at once, the later to begin wins."""
    with database.transaction() as transaction:
        transaction.query(_BEGIN)
        [(number,)] = transaction.query("SELECT last_begun FROM timetable")
    try:
        _sweep(database, number - 1)  # what a killed import left
        _write(database, number, edition, progress)
        yield
        database.query("UPDATE timetable SET in_force = last_begun WHERE last_begun = ?", [number])
        if _in_force(database) != number:
            raise Unavailable("Another import of a timetable began meanwhile, and takes the place of this one.")
    finally:
        with suppress(Unavailable):  # the next import sweeps too
            _sweep(database, number)


def _write(database: Database, number: int, edition: Edition, progress: Callable[[int, int], None]) -> None:
    by_station = sorted(edition.calls, key=lambda call: call.station)
    calls = [(call.station, serial, *call[1:]) for serial, call in enumerate(by_station)]
    contents: list[Sequence[Row]] = [calls, edition.weeks, edition.days]
    done, total = 0, sum(map(len, contents))
    for table, rows in zip(_KEYS, contents, strict=True):
        for start in range(0, len(rows), BATCH):
            batch = [(number, *row) for row in rows[start : start + BATCH]]
            with _turn(database) as transaction:
                transaction.many(f"INSERT INTO {table} VALUES ({', '.join('?' * len(batch[0]))})", batch)
            progress(done := done + len(batch), total)


def _sweep(database: Database, last: int) -> None:
    """Deletes the editions up to `last` but for the one in force. None of them can come into force any more."""
    kept = _in_force(database)
    for span in ((0, min(kept - 1, last)), (kept + 1, last)):
        for table, key in _KEYS.items():
            stale = f"SELECT {key} FROM {table} WHERE edition BETWEEN ? AND ? ORDER BY {key}"
            while database.query(f"{stale} LIMIT 1", span):
                with _turn(database) as transaction:
                    transaction.query(f"DELETE FROM {table} WHERE ({key}) IN ({stale} LIMIT {BATCH})", span)


def _in_force(database: Database) -> int:
    return int(database.query("SELECT in_force FROM timetable")[0][0])


@contextmanager
def _turn(database: Database) -> Iterator[Transaction]:
    """SQLite's writers poll for the lock and do not queue, so it is left free for as long as it was held."""
    with database.transaction() as transaction:
        began = time.monotonic()
        yield transaction
    if database.dialect == "sqlite":
        time.sleep(time.monotonic() - began)
