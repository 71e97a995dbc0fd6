"""Searching the findings of the whole railway, most serious first."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Literal, NamedTuple

import msgspec

from projections.findings.finding import SEVERITIES, Finding, Severity, origin
from projections.findings.listed import Listed, listed
from projections.findings.stored import Extent, extent_of, freshen
from projections.findings.table import HAS_GROWN
from projections.reading.days import DAMAGED, marks
from projections.reading.record import Record
from register.kernel.errors import Invalid, NotFound, Unreadable
from register.kernel.event import Event
from register.kernel.message import say
from register.reviews import Status, review_stream
from register.section.model.state import section_stream
from register.station.state import station_stream
from register.store.cache import can_be_stored
from register.store.mapper import decode_event

MOST_DAYS = 366
AFTER_A_FINDING = "~"  # how such a cursor begins, as no section's id does
_CURSOR = re.compile(r"~([0-9]{1,3})\.(-?[0-9]{1,18})\.([A-Za-z0-9_.-]{1,110})")
_decode = msgspec.json.Decoder(Finding).decode
# Whether a row `g` with the same id is to be shown in place of `f`.
OUTRANKED = """EXISTS (SELECT 1 FROM findings g WHERE g.id = f.id
    AND (g.precedence > f.precedence OR (g.precedence = f.precedence AND g.stream < f.stream)) AND {among})"""


@dataclass(frozen=True)
class Search:
    """Each field narrows it. With no days, it covers the whole record."""

    first: date | None = None
    last: date | None = None
    station: str | None = None  # its own findings, and all those of its sections
    section: str | None = None
    at_station: str | None = None  # only those whose `station` it is
    code: str | None = None
    severity: Severity = "low"  # the least serious to show
    train: str | None = None
    by: tuple[str, ...] = ()
    status: tuple[Status | Literal["changed"], ...] = ()  # any of these

    def __post_init__(self) -> None:
        if self.first and self.last and self.last < self.first:
            raise Invalid("to", say("The last day is before the first."))
        if self.first and self.last and (self.last - self.first).days >= MOST_DAYS:
            raise Invalid("to", say("A search covers at most {most} days. Ask for a shorter range.", most=MOST_DAYS))


class Page(NamedTuple):
    findings: list[Listed]
    next: str | None  # the `after` of the next page
    sections: int  # how many the search covers
    total: int  # on all pages, as are the next two
    severities: Counter[Severity]
    statuses: Counter[Status]


class _Row(NamedTuple):
    ranking: int
    at: int
    tie: str
    day: str
    stream: str
    id: str
    review: int
    body: str
    changed: bool


_CHANGED = f"(f.status <> 'open' AND {HAS_GROWN})"
_COLUMNS = ", ".join([*_Row._fields[:-1], _CHANGED])


def fresh_extent(record: Record, wanted: Search) -> Extent:
    """What the search covers, brought up to date. Raises NotFound for a station or section that is not there."""
    streams: list[str] | None = None
    if code := wanted.station or wanted.at_station:
        if not can_be_stored(code):
            raise NotFound(say("There is no station {station}.", station=code))
        streams = [station_stream(code), *map(section_stream, record.station(code).sections)]
    if wanted.section:
        stream = section_stream(wanted.section)
        if not (can_be_stored(stream) and record.archive.database.versions([stream])[stream]):
            raise record.archive.no_such_section(wanted.section)
        streams = [stream] if streams is None or stream in streams else []
    extent = extent_of(record, streams, wanted.first, wanted.last)
    freshen(record, extent)
    return extent


def filters(wanted: Search, extent: Extent) -> tuple[str, list[Any]]:
    """The condition on the rows `f`, with its parameters."""
    among, names = extent.among("f.stream")
    sql, parameters = f"f.day BETWEEN ? AND ?{among}", [str(extent.first), str(extent.last), *names]
    if wanted.severity != "low":
        sql += f" AND f.ranking < {100 * (SEVERITIES.index(wanted.severity) + 1)}"
    chosen = {"code": [wanted.code], "station": [wanted.at_station], "person": wanted.by}
    for column, given in chosen.items():
        if values := [each if can_be_stored(each) else "" for each in given if each]:
            sql, parameters = f"{sql} AND f.{column} IN ({marks(values)})", [*parameters, *values]
    if wanted.status:
        grown = f" OR {_CHANGED}" if "changed" in wanted.status else ""
        sql, parameters = f"{sql} AND (f.status IN ({marks(wanted.status)}){grown})", [*parameters, *wanted.status]
    if wanted.train:
        number = re.sub(r"[^A-Z0-9/ -]", "!", wanted.train.upper())  # no train's number has anything else
        # On any of its days, since each day's row has only that day's trains.
        sql += f" AND f.id IN (SELECT id FROM findings WHERE day BETWEEN ? AND ?{extent.among()[0]} AND trains LIKE ?)"
        parameters = [*parameters, str(extent.first), str(extent.last), *names, f"%|{number}|%"]
    return sql, parameters


def search(record: Record, wanted: Search, after: str = "", size: int | None = None) -> Page:
    """A finding that is on several of the days is listed once, as on the last of them."""
    cursor = _CURSOR.fullmatch(after)
    if after and not cursor:
        raise Invalid("after", say("Give the `next` of the page before."))
    place = [int(cursor[1]), int(cursor[2]), cursor[3]] if cursor else []
    return page_of(record, wanted, fresh_extent(record, wanted), place, size)


def page_of(record: Record, wanted: Search, extent: Extent, after: Sequence[Any] = (), size: int | None = None) -> Page:
    query, (where, parameters) = record.archive.database.query, filters(wanted, extent)
    among, names = extent.among("g.stream")
    where += " AND NOT " + OUTRANKED.format(among=f"g.day BETWEEN ? AND ?{among}")
    parameters += [str(extent.first), str(extent.last), *names]
    beyond, limit = "AND (f.ranking, f.at, f.tie) > (?, ?, ?)" if after else "", f"LIMIT {size + 1:d}" if size else ""
    sql = f"SELECT {_COLUMNS} FROM findings f WHERE {where} {beyond} ORDER BY f.ranking, f.at, f.tie {limit}"
    rows = list(map(_Row._make, query(sql, [*parameters, *after])))
    findings, more = _listed(record, rows[:size]), bool(size and rows[size:])
    severities, statuses = Counter[Severity](), Counter[Status]()
    if after or more:
        sql = f"SELECT f.ranking / 100, f.status, count(*) FROM findings f WHERE {where} GROUP BY 1, 2"
        counts = [(SEVERITIES[place], status, count) for place, status, count in query(sql, parameters)]
    else:
        counts = [(each.severity, each.status, 1) for each in findings]
    for severity, status, count in counts:
        severities[severity] += count
        statuses[status] += count
    following = "~{}.{}.{}".format(*rows[-2]) if more else None
    sections = sum(stream.startswith("section/") for stream in extent.streams)
    return Page(findings, following, sections, severities.total(), severities, statuses)


def section_findings(record: Record, section_id: str, day: date) -> list[Listed]:
    return search(record, Search(day, day, section=section_id)).findings


def look_up(record: Record, id: str) -> tuple[Finding, tuple[date, ...]]:
    """As it now stands, and the days whose reports have it. Raises NotFound."""
    rows = _copies(record, id)
    days = {date.fromisoformat(row.day) for row in rows if row.review == rows[0].review}
    return _finding(rows[0]), tuple(sorted(days))


def one_finding(record: Record, id: str) -> Listed:
    return _listed(record, _copies(record, id)[:1])[0]


def _copies(record: Record, id: str) -> list[_Row]:
    """Its rows, the best first. The id says which days to bring up to date, so it is found if nothing is stored."""

    def stored() -> list[_Row]:
        sql = f"SELECT {_COLUMNS} FROM findings f WHERE id = ? ORDER BY precedence DESC, stream"
        return list(map(_Row._make, record.archive.database.query(sql, [id])))

    if (named := origin(id)) and named[1] < date.max:
        place, began = named
        streams = [section_stream(place)]
        if record.archive.database.versions([station_stream(place)])[station_stream(place)]:
            streams += [station_stream(place), *map(section_stream, record.station(place).sections)]
        days = {began, began + timedelta(days=1), *(date.fromisoformat(row.day) for row in stored())}
        for day in sorted(days):
            freshen(record, extent_of(record, streams, day, day))
        if any(row.day == str(max(days)) for row in stored()):  # it lasts
            freshen(record, extent_of(record, streams, max(days), None))
        if rows := stored():
            return rows
    raise NotFound(say("There is no finding {id}.", id=id))


def _finding(row: _Row) -> Finding:
    try:
        return _decode(row.body)
    except msgspec.MsgspecError as error:
        raise Unreadable(DAMAGED.format(day=row.day, stream=row.stream)) from error


def _listed(record: Record, rows: Sequence[_Row]) -> list[Listed]:
    """Reviews are read from their events."""
    reviews: dict[str, list[Event]] = defaultdict(list)
    for start in range(0, len(rows), 500):
        ids = [row.id for row in rows[start : start + 500]]
        # An id is its place and then 22 characters.
        sql = f"""SELECT kept.id, originator_id, originator_version, topic, state
            FROM (SELECT DISTINCT id, review FROM findings WHERE id IN ({marks(ids)}) AND review > 0) kept
            JOIN stored_events ON originator_id = ? || substr(kept.id, 1, length(kept.id) - 22)
            AND originator_version = review ORDER BY review"""
        for id, stream, version, topic, state in record.archive.database.query(sql, [*ids, review_stream("")]):
            reviews[id].append(decode_event(stream, version, topic, state.encode()))
    return [
        listed(_finding(row), reviews.get(row.id, ()), row.review > 0, bool(row.changed), record.zone) for row in rows
    ]
