"""A finding as its reader gets it: in their language, with its reviews."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import date, datetime, tzinfo
from typing import cast

from projections.findings.finding import SEVERITIES, Finding, Severity
from projections.printing.spreadsheets import spreadsheet
from register.kernel.event import Event
from register.kernel.message import say
from register.reviews import FindingReviewed, Status


@dataclass(frozen=True)
class Review:
    status: Status
    remark: str | None
    by: str | None
    by_name: str
    at: datetime


@dataclass(frozen=True)
class Listed:
    """Its fields are the JSON's, and the CSV's columns. Those up to `events` are as in the first release."""

    severity: Severity
    code: str
    section: str | None
    station: str | None
    train: str | None
    at: datetime
    message: str
    rule: str
    by: str | None
    events: tuple[int, ...]
    id: str
    day: date
    by_name: str | None
    status: Status
    withdrawn: bool  # the record no longer gives it, and it is shown as it was last reviewed
    changed: bool  # it has gained entries, or become more serious, since it was last reviewed
    reviews: tuple[Review, ...]  # the oldest first


def listed(f: Finding, reviews: Sequence[Event], withdrawn: bool, zone: tzinfo) -> Listed:
    facts = [cast(FindingReviewed, event.fact) for event in reviews]
    told = tuple(
        Review(fact.status, fact.remark, event.by, fact.name, event.at.astimezone(zone))
        for fact, event in zip(facts, reviews, strict=True)
    )
    status, changed = (facts[-1].status, _has_grown(facts[-1].finding, f)) if facts else ("open", False)
    released = f.severity, f.code, f.section, f.station, f.train, f.at.astimezone(zone), str(f.message), f.rule, f.by
    return Listed(*released, f.events, f.id, f.day, f.by_name, status, withdrawn, changed, told)


def _has_grown(seen: Finding, now: Finding) -> bool:
    """What happened to a station has other versions in each of its sections."""
    more = set(now.events) - set(seen.events) if now.section == seen.section else now.events[len(seen.events) :]
    return bool(more) or SEVERITIES.index(now.severity) < SEVERITIES.index(seen.severity)


def findings_csv(findings: Iterable[Listed], more_after: str | None = None) -> bytes:
    """A file has no `next`, so one that is not the whole report says so in its last row."""
    rows = [vars(each) | {"at": each.at.isoformat(), "reviews": _in_one_cell(each.reviews)} for each in findings]
    if more_after is not None:
        rows.append({"message": say("More findings follow. Ask again with after={after}", after=more_after)})
    return spreadsheet([field.name for field in fields(Listed)], rows)


def _in_one_cell(reviews: Iterable[Review]) -> str:
    lines = ((f"{each.at:%Y-%m-%d %H:%M} {each.by_name}", each.status, each.remark) for each in reviews)
    return "\n".join(": ".join(filter(None, line)) for line in lines)
