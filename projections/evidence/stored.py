"""Reading the tables with no trust in them. Any column may hold anything."""

from collections.abc import Iterator
from typing import Any

from projections.evidence.report import MOST_SHOWN, Fault
from register.kernel.errors import Unreadable
from register.store.chain import Link
from register.store.database import Database

PAGE = 500
LAST = 2**62


def as_bytes(database: Database, *columns: str) -> str:
    """Columns to select. SQLite keeps text that is not UTF-8, and its driver then refuses the whole page."""
    form = "CAST({} AS BLOB)" if database.dialect == "sqlite" else "convert_to({}, 'UTF8')"
    return ", ".join(form.format(column) for column in columns)


def as_text(value: bytes | None) -> str:
    return (value or b"").decode(errors="replace")


def names_in(database: Database, table: str, column: str) -> set[str]:
    sql = f"SELECT {as_bytes(database, column)} FROM (SELECT DISTINCT {column} FROM {table}) AS names"
    return {as_text(name) for (name,) in database.query(sql)}


def links_of(database: Database, stream: str, through_id: int = LAST) -> Iterator[Link]:
    sql = f"""SELECT id, originator_version, {as_bytes(database, "topic", "state", "hash")} FROM stored_events
        WHERE originator_id = ? AND originator_version > ? ORDER BY originator_version LIMIT ?"""
    after: Any = -LAST
    size = PAGE
    while True:
        try:
            rows = database.query(sql, [stream, after, size])
        except Unreadable:
            if size == 1:
                raise
            size = 1  # the file is damaged somewhere in this page: creep up to the place
            continue
        for position, after, topic, state, hash in rows:
            if position > through_id:
                return
            yield Link(stream, after, as_text(topic), state or b"", position, as_text(hash))
        if len(rows) < size:
            return


def numbering_faults(database: Database, through_id: int) -> Iterator[Fault]:
    """Ids run from 1 with no gap, so the loss of any but the very latest events leaves a hole."""
    sql = "SELECT count(*), coalesce(min(id), 1) FROM stored_events WHERE id <= ?"
    if database.query(sql, [through_id])[0] == (through_id, 1):
        return
    sql = f"""SELECT previous, id, {as_bytes(database, "originator_id")}, originator_version FROM (
            SELECT lag(id, 1, CAST(0 AS BIGINT)) OVER (ORDER BY id) AS previous, id, originator_id, originator_version
            FROM stored_events WHERE id <= ?
        ) AS pairs WHERE id <> previous + 1 ORDER BY id LIMIT {MOST_SHOWN}"""
    for previous, position, stream, version in database.query(sql, [through_id]):
        event = f"event {version} of {as_text(stream)}"
        if position < 1:
            message = f"Ids count from 1, but {event} has id {position}."
        elif position == previous + 2:
            message = f"The event with id {previous + 1} is missing. It was recorded just before {event}."
        else:
            message = f"The events with ids {previous + 1} to {position - 1} are missing, just before {event}."
        yield Fault("numbering", message, position=position)
