"""A register's entered rows, stored for each day that has ended.

Each way of seeing the Private Numbers has its own rows, folded for that viewer, so none is masked afterwards.
"""

import logging
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from typing import Any

import msgspec

from projections.reading.days import HOLDS, Content, Key, holding, store, unpacked
from projections.reading.record import Record
from projections.registers.entries import Written
from projections.registers.fold import entered_rows
from projections.registers.rows import Passage, Row
from projections.registers.scope import Period, Scope
from register.application.access import AUDITOR, Viewer
from register.kernel.errors import Unavailable, Unreadable
from register.kernel.immutable import replace
from register.kernel.message import Message
from register.section.model.state import section_stream

logger = logging.getLogger(__name__)
_decode = msgspec.json.Decoder(list[tuple[Row | None, Passage | None]]).decode
# A row's details have no declared types, so these bear their names.
_TYPES: dict[str, Any] = {"Message": Message, "Written": Written[str | None], "datetime": datetime}


def part_for(station: str, viewer: Viewer) -> str:
    return f"{station} {'*' if viewer.sees_all else viewer.station or '-'}"


def stored_rows(scope: Scope) -> Iterator[Row]:
    period, record = scope.period, scope.period.record
    record.index.catch_up()
    part, stream = part_for(scope.station, scope.viewer), section_stream(scope.layout.id)
    keys = {day: Key(part, str(day), stream) for day in period.days}
    found: dict[str, list[Row]] = {}

    def fold(watched: Record, key: Key) -> Content:
        found[key.day] = rows_of(watched, key)
        return Content(encoded(found[key.day]))

    if not record.archive.database.read_only:
        try:
            found |= _read(record, keys[period.first], period.last)
            store(record, [key for key in keys.values() if key.day not in found and is_kept(record, key)], fold)
        except (Unavailable, Unreadable) as error:  # a fault in the events is met again below
            logger.warning("A register's rows were not stored: %s", error)
    for key in keys.values():
        yield from found[key.day] if key.day in found else rows_of(record, key)


def is_kept(record: Record, key: Key) -> bool:
    """Today's rows change with each entry, and a day with no entry costs nothing to fold."""
    bounds = record.bounds(key.date)
    return record.has_passed(bounds[1]) and record.index.span("section", key.name, *bounds) is not None


def _read(record: Record, first: Key, last: date) -> dict[str, list[Row]]:
    sql = f"""SELECT day, body FROM folded_days JOIN folded_bodies USING (part, day, stream)
        WHERE part = ? AND day >= ? AND stream = ? AND day <= ? AND {HOLDS}"""
    found = {}
    for day, body in record.archive.database.query(sql, [*first, str(last), *holding(record)]):
        with suppress(Unreadable, ValueError, TypeError, KeyError):  # what is damaged is folded again
            found[day] = decoded(unpacked(first, body))
    return found


def rows_of(record: Record, key: Key) -> list[Row]:
    station, seen_from = key.part.split()
    viewer = AUDITOR if seen_from == "*" else Viewer(None if seen_from == "-" else seen_from)
    period = Period(record, key.date, key.date)
    scope = Scope(period, record.archive.section(key.name, 1).layout, station, viewer)
    return entered_rows(scope, record.span(key.name, *period.bounds))


def fold_rows(record: Record, key: Key) -> Content:
    return Content(encoded(rows_of(record, key)))


def encoded(rows: list[Row]) -> bytes:
    plain = (replace(row, details=_named(row.details), flags=sorted(row.flags)) for row in rows)  # type: ignore[arg-type]
    return msgspec.json.encode([(None, row) if isinstance(row, Passage) else (row, None) for row in plain])


def decoded(body: bytes) -> list[Row]:
    rows = [row for pair in _decode(body) for row in pair if row]
    for row in rows:
        row.details = row.details and _typed(row.details)
    return rows


def _named(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _named(each) for name, each in value.items()}
    if isinstance(value, list):
        return list(map(_named, value))
    return {"$": [type(value).__name__, value]} if type(value).__name__ in _TYPES else value


def _typed(value: Any) -> Any:
    if isinstance(value, dict):
        if "$" in value:
            return msgspec.convert(value["$"][1], _TYPES[value["$"][0]])
        return {name: _typed(each) for name, each in value.items()}
    return list(map(_typed, value)) if isinstance(value, list) else value
