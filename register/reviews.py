"""Supervisors' reviews of findings.

Each section and each station has a stream for them beside its own, so a review never races with an entry.
"""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from register.kernel.event import Event, Fact
from register.kernel.message import Message

Severity = Literal["critical", "high", "medium", "low"]
Status = Literal["open", "acknowledged", "closed"]


@dataclass(frozen=True)
class Finding:
    """Something that a supervisor should look into, in no particular language."""

    id: str
    severity: Severity
    code: str
    section: str | None  # None for a station's own
    station: str | None
    train: str | None  # the first concerned
    at: datetime  # when it began, in the register's zone
    message: Message
    rule: str
    by: str | None  # the author of its first entry
    by_name: str | None
    events: tuple[int, ...]  # versions in the section's stream or, if it has none, in the station's
    trains: tuple[str, ...]  # every number by which a search finds it
    day: date  # on whose report it stands so. It is later than `at` if the finding is brought forward


@dataclass(frozen=True)
class FindingReviewed(Fact, topic="finding_reviewed"):
    """It holds the finding as its reviewer saw it, which stays on view even if the record no longer gives it."""

    IS_ACTION = False

    finding: Finding
    days: tuple[date, ...]  # those whose reports had it
    status: Status
    remark: str | None
    name: str  # the reviewer's


@dataclass(frozen=True)
class Reviews:
    version: int = 0


def review_stream(place: str) -> str:
    return f"review/{place}"


def evolve(reviews: Reviews | None, event: Event) -> Reviews:
    return Reviews(event.originator_version)
