"""A finding as its reader gets it: in their language, with its reviews."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import date, datetime, tzinfo
from typing import cast

from projections.findings.finding import Finding, Severity
from projections.printing.spreadsheets import spreadsheet
from projections.wording.catalogue import COMMAND_WORDS, LABELS, step_in_words
from projections.wording.choices import CHOICES
from register.kernel.event import Event
from register.kernel.message import say
from register.reviews import FindingReviewed, Status

# These quote the rules' advice, which names actions, fields and choices as the API does.
_QUOTING_ADVICE = ("refused_action", "entry_unreconciled")
_CODE = re.compile(r"`(\w[\w ]*)`")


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
    changed: bool  # it has grown since it was last reviewed, or was closed and has gone on
    reviews: tuple[Review, ...]  # the oldest first


def listed(f: Finding, reviews: Sequence[Event], withdrawn: bool, changed: bool, zone: tzinfo) -> Listed:
    facts = ((cast(FindingReviewed, event.fact), event) for event in reviews)
    told = tuple(Review(x.status, x.remark, event.by, x.name, event.at.astimezone(zone)) for x, event in facts)
    message = _CODE.sub(_in_words, str(f.message)) if f.code in _QUOTING_ADVICE else str(f.message)
    released = f.severity, f.code, f.section, f.station, f.train, f.at.astimezone(zone), message, f.rule, f.by, f.events
    return Listed(*released, f.id, f.day, f.by_name, told[-1].status if told else "open", withdrawn, changed, told)


def _in_words(code: re.Match[str]) -> str:
    first, *which = code[1].split()
    if first in COMMAND_WORDS:
        return str(step_in_words(first, *which))
    words = LABELS.get(code[1]) or CHOICES.get(code[1])
    return f"‘{words}’" if words else code[0]  # noqa: RUF001


def findings_csv(findings: Iterable[Listed], more_after: str | None = None) -> bytes:
    """A file has no `next`, so one that is not the whole report says so in its last row."""
    rows = [vars(each) | {"at": each.at.isoformat(), "reviews": _in_one_cell(each.reviews)} for each in findings]
    if more_after is not None:
        rows.append({"message": say("More findings follow. Ask again with after={after}", after=more_after)})
    return spreadsheet([field.name for field in fields(Listed)], rows)


def _in_one_cell(reviews: Iterable[Review]) -> str:
    lines = ((f"{each.at:%Y-%m-%d %H:%M} {each.by_name}", each.status, each.remark) for each in reviews)
    return "\n".join(": ".join(filter(None, line)) for line in lines)
