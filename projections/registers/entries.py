"""A section's events as a register writes them: times rounded, and wrong values struck through."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Generic, TypeVar

import msgspec

from projections.reading.record import Transition
from projections.registers.scope import Period
from register.catalogue.facts import EntryCorrected, LineClearAsked
from register.kernel.event import Event, row_of, train_of
from register.kernel.immutable import built
from register.kernel.message import Message, Words
from register.section.entries.rules import remark_of
from register.section.heard.facts import StepsAnswered
from register.section.model.changes import in_hand
from register.section.model.facts import actual_time_of

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


@dataclass
class Strike:
    """One correction. `was` is what stood until then, which may itself have been a correction."""

    field: str
    entry: int
    was: Any
    value: Any
    reason: str
    by: str | None
    name: str | None
    at: datetime
    version: int

    def __post_init__(self) -> None:
        """JSON, in which rows are stored, gives back a time as text and a message as a dict."""
        if self.field == "time" and isinstance(self.value, str):
            self.was, self.value = datetime.fromisoformat(self.was), datetime.fromisoformat(self.value)
        elif isinstance(self.was, dict):
            self.was = msgspec.convert(self.was, Message)


@dataclass(frozen=True)
class Written(Generic[T_co]):
    """A value as it now stands, over those that were struck through, oldest first."""

    value: T_co
    entry: int | None = None
    struck: tuple[Strike, ...] = ()
    flags: tuple[str, ...] = ()


NOTHING: Written[Any] = Written(None)
MARKS = {"actual_time": "*", "late": "†", "mistimed": "!", "heard": "#", "presumed": "§"}  # each flag, in print


def time_flags(event: Event) -> tuple[str, ...]:
    flags: tuple[str, ...] = ("actual_time",) if actual_time_of(event.fact) else ()
    if event.heard_by:
        flags = (*flags, "presumed" if event.presumed else "heard")
    if event.mistimed:
        return (*flags, "mistimed")
    return (*flags, "late") if event.is_late else flags


class Corrections:
    """A section's corrections, fetched for each day as its entries are met, whenever they were made."""

    def __init__(self, period: Period, section_id: str) -> None:
        self.period = period
        self.section_id = section_id
        self._days: set[date] = set()
        self._by_entry: dict[tuple[int, str], dict[int, Event]] = defaultdict(dict)
        self._by_row: dict[int | None, dict[int, Event]] = defaultdict(dict)
        self.answers: dict[int, Event] = {}  # by a heard entry's version, its confirmation or dispute

    def fetch(self, day: date) -> None:
        if day in self._days:
            return
        self._days.add(day)
        record = self.period.record
        for event in record.amendments(self.section_id, *record.bounds(day)):
            if isinstance(fact := event.fact, EntryCorrected):
                self._by_entry[fact.entry, fact.field][event.originator_version] = event
                if fact.field == "train":
                    self._by_row[fact.row][event.originator_version] = event
            elif isinstance(fact, StepsAnswered):
                self.answers |= dict.fromkeys(fact.entries, event)

    def touch(self, entry: int) -> bool:
        return bool(self._by_entry) and any((entry, name) in self._by_entry for name in ("time", "remark"))

    def renumber(self, row: int | None) -> bool:
        return row in self._by_row

    def field(self, entry: int | None, name: str, value: T, flags: tuple[str, ...] = ()) -> Written[T]:
        return self._written(value, entry, self._by_entry.get((entry or 0, name)), flags)

    def time(self, event: Event, entry: int | None) -> Written[datetime]:
        actual = actual_time_of(event.fact)
        return self.field(entry, "time", self.period.minute(actual or event.at), time_flags(event))

    def train(self, row: int | None, number: T) -> Written[T]:
        """A train's number belongs to its row, whichever of the row's entries the correction named."""
        return self._written(number, None, self._by_row.get(row), ())

    def _written(
        self, value: Any, entry: int | None, corrections: dict[int, Event] | None, flags: tuple[str, ...]
    ) -> Written[Any]:
        if not corrections:
            return built(Written, {"value": value, "entry": entry, "struck": (), "flags": flags})
        struck: list[Strike] = []
        for version, event in sorted(corrections.items()):
            fact = event.fact
            assert isinstance(fact, EntryCorrected)
            right = self.period.minute(datetime.fromisoformat(fact.value)) if fact.field == "time" else fact.value
            author, at = self.period.name_of(event.by), self.period.minute(event.at)
            value = fact.was if fact.field == "train" and not struck else value  # later entries have the right number
            struck.append(Strike(fact.field, fact.entry, value, right, fact.reason, event.by, author, at, version))
            value = right
        return Written(value, entry, tuple(struck), flags)


class Entry:
    """One step of a section, ready to be written down."""

    def __init__(self, step: Transition, corrections: Corrections) -> None:
        self.before, self.event, self.after = step.before, step.event, step.after
        self.fact = step.event.fact
        self.row: int | None = row_of(self.fact)
        self.station = step.event.station
        self.version = step.event.originator_version if step.stored else None
        self.cited = step.event.follows or self.version  # the entry that a correction would name
        self.day = corrections.period.record.day_of(step.event.filed_at)
        self.flags = time_flags(step.event)
        self.corrections = corrections
        self.layout = step.after.layout  # the settings that it was made under
        self.is_explained = False  # the page already has its reason, with the entry that it follows
        self._time: Written[datetime] | None = None
        corrections.fetch(self.day)

    @property
    def versions(self) -> list[int]:
        return [self.version] if self.version else []

    @property
    def opens_row(self) -> bool:
        return (
            self.row is not None
            and in_hand(self.before, self.row) is None
            and in_hand(self.after, self.row) is not None
        )

    @property
    def is_corrected(self) -> bool:
        return self.version is not None and self.corrections.touch(self.version)

    @property
    def time(self) -> Written[datetime]:
        if self._time is None:  # Python 3.11's cached_property takes a lock each time
            self._time = self.corrections.time(self.event, self.cited)
        return self._time

    @property
    def said(self) -> Written[Words | None]:
        """The reason, note or memo that its author typed."""
        return NOTHING if self.is_explained else self.corrections.field(self.version, "remark", remark_of(self.fact))

    @property
    def description(self) -> Written[str | None]:
        described = self.fact.description if isinstance(self.fact, LineClearAsked) else None
        return self.corrections.field(self.version, "description", described)

    @property
    def category(self) -> Written[str | None]:
        movement = self.after.movement(self.row)
        return self.corrections.field(self.version, "category", movement.category if movement else None)

    @property
    def train(self) -> Written[str | None]:
        return self.corrections.train(self.row, train_of(self.fact))

    @property
    def author(self) -> str | None:
        return self.corrections.period.name_of(self.event.by)
