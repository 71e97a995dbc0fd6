"""Bringing the stored findings up to date, for the days that a reader wants."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

import msgspec

from projections.findings import table
from projections.findings.folding import Folded, Traffic, fold_section, fold_station
from projections.reading.days import (
    DAMAGED,
    FINDINGS,
    HOLDS,
    THIS_DAY,
    Content,
    Key,
    calendar,
    holding,
    marks,
    store,
    unpacked,
)
from projections.reading.record import Record
from projections.reading.revisions import OUTDATE
from register.kernel.errors import Unreadable
from register.section.model.state import section_stream
from register.station.state import station_stream
from register.store.database import Database, Row, Transaction

_DAYS_AT_A_TIME = 400  # to keep each statement short
KINDS_COUNTED = "kind IN ('section', 'station', 'person')"
COUNTED_HERE = f"{KINDS_COUNTED} AND day = ? AND stream = ?"


class Extent(NamedTuple):
    """Some streams' days. None is later than the record's last."""

    first: date
    last: date
    streams: dict[str, date]  # each with its own first day
    whole: bool  # they are all the sections and stations that there are

    def among(self, column: str = "stream") -> tuple[str, list[str]]:
        """A condition to add in SQL, with its parameters."""
        names = [*self.streams] or [""]
        return ("", []) if self.whole else (f" AND {column} IN ({marks(names)})", names)


def extent_of(record: Record, streams: Sequence[str] | None, first: date | None, last: date | None) -> Extent:
    record.index.catch_up()
    firsts, latest = calendar(record, streams)
    earliest = min(firsts.values(), default=latest)
    return Extent(max(first or earliest, earliest), min(last or latest, latest), firsts, streams is None)


def freshen(record: Record, extent: Extent) -> None:
    """A station's day is made from its sections' days, which must be in the extent too."""
    if wanted := list(outdated(record, extent)):
        store(record, (key for key in wanted if key.stream.startswith("section/")), fold_day)
        for day in sorted({key.date for key in wanted}):
            again = outdated(record, extent._replace(first=day, last=day))
            store(record, (key for key in again if key.stream.startswith("station/")), fold_day)


def outdated(record: Record, extent: Extent) -> Iterator[Key]:
    """The latest day first. Only where a day's count falls short is it asked which streams are missing."""
    holds, parameters = _holding(record, extent)
    for day in incomplete_days(record, extent):
        rows = record.archive.database.query(f"SELECT stream {holds} AND day = ?", [*parameters, text := str(day)])
        fresh = {stream for (stream,) in rows}
        due = (stream for stream, began in extent.streams.items() if began <= day and stream not in fresh)
        yield from (Key(FINDINGS, text, stream) for stream in due)


def incomplete_days(record: Record, extent: Extent) -> Iterator[date]:
    holds, parameters = _holding(record, extent)
    firsts, day = sorted(extent.streams.values()), extent.last
    while day >= extent.first:
        first = max(day - timedelta(days=_DAYS_AT_A_TIME), extent.first)
        sql = f"SELECT day, count(*) {holds} AND day BETWEEN ? AND ? GROUP BY day"
        counts: dict[str, int] = dict(record.archive.database.query(sql, [*parameters, str(first), str(day)]))
        while day >= first:
            if counts.get(str(day), 0) != bisect_right(firsts, day):
                yield day
            day -= timedelta(days=1)


def _holding(record: Record, extent: Extent) -> tuple[str, list[str | int]]:
    among, names = extent.among()
    return f"FROM folded_days WHERE part = '' AND {HOLDS}{among}", [*holding(record), *names]


class Rows(NamedTuple):
    """A day's findings, as the tables have them."""

    content: Content
    findings: list[table.Row]
    counts: list[Row]


def fold_day(record: Record, key: Key) -> Content:
    rows = rows_of(record, key)
    return rows.content._replace(write=partial(_write, key, rows))


def rows_of(record: Record, key: Key) -> Rows:
    if key.stream.startswith("section/"):
        folded = fold_section(record, key.name, key.date)
        content = Content(msgspec.json.encode(folded.traffic), record.archive.section(key.name, 1).layout.stations)
    else:
        folded, content = _station_day(record, key)
    kind, week = key.stream.partition("/")[0], table.monday_of(key.date)
    counts = [
        ("person" if person else kind, key.day, key.stream, person or key.name, week, trains)
        for person, trains in folded.trains.items()
        if trains
    ]
    return Rows(content, [table.row_for(finding, key.date) for finding in folded.findings], counts)


def _station_day(record: Record, key: Key) -> tuple[Folded, Content]:
    station = record.station(key.name)
    keys = [key._replace(stream=section_stream(each)) for each in sorted(station.sections)]

    def bodies(source: Database | Transaction) -> list[list[Row]]:
        return [source.query(f"SELECT body FROM folded_bodies WHERE {THIS_DAY}", each) for each in keys]

    read = bodies(record.archive.database)
    try:
        found = (unpacked(each, body) for each, rows in zip(keys, read, strict=True) for (body,) in rows)
        traffic = [msgspec.json.decode(each, type=Traffic) for each in found]
    except msgspec.MsgspecError as error:
        raise Unreadable(DAMAGED.format(**key._asdict())) from error
    name = record.station_at(key.name, record.bounds(key.date)[1] - timedelta.resolution).name
    content = Content(name.encode(), still_holds=lambda transaction: bodies(transaction) == read)
    return fold_station(record, station, key.date, traffic), content


def _write(key: Key, rows: Rows, transaction: Transaction) -> None:
    transaction.query("DELETE FROM findings WHERE day = ? AND stream = ? AND review = 0", key[1:])
    transaction.query(f"DELETE FROM train_counts WHERE {COUNTED_HERE}", key[1:])
    if rows.findings:
        table.insert(transaction, rows.findings)
    if rows.counts:
        transaction.many("INSERT INTO train_counts VALUES (?, ?, ?, ?, ?, ?)", rows.counts)
    for code in rows.content.ends:
        transaction.query(OUTDATE + THIS_DAY, key._replace(stream=station_stream(code)))
