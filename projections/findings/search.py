"""Searching the findings of the whole railway, most serious first."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from projections.findings.finding import SEVERITIES, Finding, Severity, most_serious_first, origin
from projections.findings.folding import Folded, fold_section, fold_station
from projections.findings.listed import Listed, listed
from projections.reading.record import Record
from register.kernel.errors import Invalid, NotFound
from register.kernel.event import Event
from register.kernel.message import say
from register.reviews import FindingReviewed, Status, review_stream

MOST_DAYS = 366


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
    status: tuple[Status, ...] = ()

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


def folded(record: Record, wanted: Search) -> dict[tuple[str, str, date], Folded]:
    code = wanted.station or wanted.at_station
    stations = [record.station(each) for each in ([code] if code else record.archive.names("station"))]
    if wanted.section:
        record.archive.section(wanted.section, 1)
    today, found = record.day_of(record.clock()), {}
    day = wanted.first or record.day_of(record.archive.decode(next(record.archive.everything())).at) - timedelta(7)
    while day <= min(wanted.last or today, today):
        for station in (each for each in stations if each.sections):
            for id in (id for id in station.sections if wanted.section in (None, id)):
                if ("section", id, day) not in found:
                    found["section", id, day] = fold_section(record, id, day)
            if not wanted.section:
                traffic = [x for id in station.sections if (x := found["section", id, day].traffic)]
                found["station", station.code, day] = fold_station(record, station, day, traffic)
        day += timedelta(1)
    return found


def matching(record: Record, wanted: Search) -> list[tuple[Finding, Listed]]:
    days = folded(record, wanted)
    live = {f.id: f for key in sorted(days, key=lambda key: key[2]) for f in days[key].findings}
    reviews: dict[str, list[Event]] = {}
    kept = {}
    for place in record.archive.names("review"):
        for event in record.archive.stream(review_stream(place)):
            assert isinstance(event.fact, FindingReviewed)
            reviews.setdefault((f := event.fact.finding).id, []).append(event)
            if ("section" if f.section else "station", f.section or f.station, f.day) in days:
                kept[f.id] = f
    both = (
        (f, listed(f, reviews.get(f.id, []), f.id not in live, record.zone))
        for f in most_serious_first((kept | live).values())
    )
    return [
        (f, shown)
        for f, shown in both
        if wanted.code in (None, f.code)
        and wanted.at_station in (None, f.station)
        and SEVERITIES.index(f.severity) <= SEVERITIES.index(wanted.severity)
        and (not wanted.train or wanted.train.upper() in f.trains)
        and (not wanted.by or f.by in wanted.by)
        and (not wanted.status or shown.status in wanted.status)
    ]


def search(record: Record, wanted: Search, after: str = "", size: int | None = None) -> Page:
    """Raises NotFound for a station or section that is not there."""
    found = [shown for _, shown in matching(record, wanted)]
    start = int(after[1:] or 0)
    end = start + (size or len(found))
    sections = len(record.station(wanted.station).sections if wanted.station else [*record.archive.names("section")])
    counts = len(found), Counter(each.severity for each in found), Counter(each.status for each in found)
    return Page(found[start:end], f"~{end}" if end < len(found) else None, sections, *counts)


def section_findings(record: Record, section_id: str, day: date) -> list[Listed]:
    return search(record, Search(day, day, section=section_id)).findings


def look_up(record: Record, id: str) -> tuple[Finding, Listed]:
    """As it now stands: on the latest day that has it. Raises NotFound."""
    began = origin(id)
    for finding, shown in matching(record, Search(began[1])) if began else ():
        if finding.id == id:
            return finding, shown
    raise NotFound(say("There is no finding {id}.", id=id))


def one_finding(record: Record, id: str) -> Listed:
    return look_up(record, id)[1]
