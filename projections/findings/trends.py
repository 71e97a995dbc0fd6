"""Findings counted, and set against the trains that were worked."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal, cast, get_args

from projections.findings.finding import SEVERITIES, STATUSES, Severity
from projections.findings.search import OUTRANKED, Search, filters, fresh_extent
from projections.findings.stored import Extent
from projections.findings.table import ALONE, AMONG_COPIES, monday_of
from projections.reading.days import FINDINGS, Key, marks, unpacked
from projections.reading.record import Record
from projections.wording.choices import choice
from projections.wording.times import short_date
from register.kernel.message import capital, say
from register.reviews import Status
from register.staff import StaffEnrolled, staff_stream
from register.store.mapper import decode_event

Grouping = Literal["station", "section", "code", "person", "week"]
GROUPINGS: tuple[Grouping, ...] = get_args(Grouping)
_Group = tuple[str | None, str | None]  # a key, and a week if keys are divided
_NONE = {"station": say("No one station"), "section": say("The stations’ own"), "person": say("No one person")}


@dataclass(frozen=True)
class Trend:
    key: str | None  # a station's code, a section's id, a finding's code, a staff id, or a week's Monday
    name: str | None
    week: str | None  # its Monday, where each key is also divided by week
    findings: int
    trains: int
    per_hundred_trains: float | None  # None where there were no trains
    severities: dict[Severity, int]
    statuses: dict[Status, int]


def trends(record: Record, wanted: Search, by: Grouping, weekly: bool = False) -> list[Trend]:
    """Weeks come in order, and other keys with the most findings first. A finding counts on the day that it began.

    With a station, only its own findings count.
    """
    wanted = replace(wanted, at_station=wanted.at_station or wanted.station)
    extent = fresh_extent(record, wanted)
    # Within one section, any of its trains could have given a station's or a person's finding.
    shared = by == "code" or bool(wanted.section and by in ("station", "person"))
    found = _findings(record, wanted, extent, by, weekly)
    trains = _trains(record, wanted, extent, "code" if shared else by, weekly)
    days = (extent.first + timedelta(days=n) for n in range((extent.last - extent.first).days + 1))
    weeks = sorted(set(map(monday_of, days)))
    totals = Counter[str | None]({key: 0 for key, _ in (() if shared else trains)})
    for (key, _), counts in found.items():
        totals[key] += counts.total()
    for kind, _, name in (stream.partition("/") for stream in extent.streams):
        totals.update({name: 0} if kind == by else {})
    keys: list[str | None] = [*weeks] if by == "week" else sorted(totals, key=lambda key: (-totals[key], key or ""))
    names = _names(record, extent, by, filter(None, keys))
    rows = []
    for key in keys:
        name = names.get(key, key) if key else str(_NONE[by])
        for week in ([key] if by == "week" else weeks) if weekly else [None]:
            severities, statuses = dict.fromkeys(SEVERITIES, 0), dict.fromkeys(STATUSES, 0)
            for (severity, status), count in found.get((key, week), {}).items():
                severities[severity] += count
                statuses[status] += count
            total, worked = sum(statuses.values()), trains.get((None if shared else key, week), 0)
            rate = round(100 * total / worked, 1) if worked else None
            rows.append(Trend(key, name, week, total, worked, rate, severities, statuses))
    return rows


def _findings(
    record: Record, wanted: Search, extent: Extent, by: Grouping, weekly: bool
) -> dict[_Group, Counter[tuple[Severity, Status]]]:
    (where, parameters), (among, names) = filters(wanted, extent), extent.among("g.stream")
    outranked = OUTRANKED.format(among=f"g.day = f.day{among}")
    groups = f"f.{by}, f.ranking / 100, f.status{', f.week' if weekly else ''}"
    sql = f"""SELECT count(*), {groups} FROM findings f WHERE {where}
        AND CASE f.counting WHEN {AMONG_COPIES} THEN NOT {outranked} ELSE f.counting = {ALONE} END GROUP BY {groups}"""
    found: dict[_Group, Counter[tuple[Severity, Status]]] = defaultdict(Counter)
    for count, key, place, status, *week in record.archive.database.query(sql, [*parameters, *names]):
        found[key, week[0] if week else None][SEVERITIES[place], status] = count
    return found


def _trains(record: Record, wanted: Search, extent: Extent, by: Grouping, weekly: bool) -> dict[_Group, int]:
    """A code or a week is set against the trains of the people or the station chosen, or else of the sections."""
    kind = by if by not in ("code", "week") else "station" if wanted.at_station and not wanted.section else "section"
    among, names = extent.among()
    if wanted.by and not wanted.section and by not in ("station", "section"):
        kind, among, names = "person", f"{among} AND name IN ({marks(wanted.by)})", [*names, *wanted.by]
    key = {"code": [], "week": ["week"]}.get(by, ["name"])
    groups = ", ".join([*key, *["week"] * weekly])
    sql = f"SELECT sum(trains), {groups or 'NULL'} FROM train_counts WHERE kind = ? AND day BETWEEN ? AND ?{among}"
    rows = record.archive.database.query(
        f"{sql} GROUP BY {groups}" if groups else sql, [kind, str(extent.first), str(extent.last), *names]
    )
    return {(row[1] if key else None, row[-1] if weekly else None): row[0] or 0 for row in rows}


def _names(record: Record, extent: Extent, by: Grouping, keys: Iterable[str]) -> dict[str, str]:
    query = record.archive.database.query
    if by == "code":
        return {key: str(capital(choice(key))) for key in keys}
    if by == "week":
        return {key: str(say("Week from {date}", date=short_date(date.fromisoformat(key)))) for key in keys}
    if by == "station" and not any(stream.startswith("station/") for stream in extent.streams):
        return {key: record.station(key).name for key in keys}
    if by == "station":  # as on the last day
        sql = "SELECT stream, body FROM folded_bodies WHERE part = '' AND day = ? AND stream > 'station/'"
        days = {Key(FINDINGS, str(extent.last), stream): body for stream, body in query(sql, [str(extent.last)])}
        return {key.name: unpacked(key, body).decode(errors="replace") for key, body in days.items()}
    names, streams = dict[str, str](), list(map(staff_stream, keys)) if by == "person" else []
    for some in (streams[start : start + 500] for start in range(0, len(streams), 500)):
        sql = (
            f"SELECT topic, state FROM stored_events WHERE originator_version = 1 AND originator_id IN ({marks(some)})"
        )
        enrolled = (cast(StaffEnrolled, decode_event("", 1, topic, x.encode()).fact) for topic, x in query(sql, some))
        names |= {fact.id: fact.name for fact in enrolled}
    return names
