"""Findings counted, and set against the trains that were worked."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal, get_args

from projections.findings.finding import SEVERITIES, STATUSES, Severity
from projections.findings.search import Search, folded, matching
from projections.reading.record import Record
from register.reviews import Status

Grouping = Literal["station", "section", "code", "person", "week"]
GROUPINGS: tuple[Grouping, ...] = get_args(Grouping)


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
    groups, trains = defaultdict(list), Counter()  # type: ignore[var-annotated]
    code = wanted.station or wanted.at_station
    for (kind, name, day), each in folded(record, wanted).items():
        monday = str(day - timedelta(day.weekday()))
        if kind == ("station" if by in ("station", "person") or (code and by != "section") else "section"):
            for person, count in each.trains.items():
                if bool(person) == (by == "person"):
                    key = {"person": person, "week": monday, "code": ""}.get(by, name)
                    trains[key, monday if weekly else None] += count
    for f, shown in matching(record, wanted):
        monday = str(f.at.date() - timedelta(f.at.weekday()))
        if code in (None, f.station):
            of = {"station": f.station, "section": f.section, "code": f.code, "person": f.by, "week": monday}[by]
            groups[of, monday if weekly else None].append(shown)
    rows = []
    for of, week in sorted({*groups, *(() if by == "code" else trains)}, key=str):
        found, worked = groups[of, week], trains["" if by == "code" else of, week]
        severities = {each: sum(x.severity == each for x in found) for each in SEVERITIES}
        statuses = {each: sum(x.status == each for x in found) for each in STATUSES}
        rate = round(100 * len(found) / worked, 1) if worked else None
        rows.append(Trend(of, of, week, len(found), worked, rate, severities, statuses))
    return rows
