"""The rows of a Train Signal Register."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal, NamedTuple, Self

from projections.registers.entries import MARKS, NOTHING, Entry, Strike, Written
from projections.wording.times import clock
from register.kernel.message import Message, Words, joined, say
from register.kernel.vocabulary import BELL_NAMES, BellCode, PnPurpose
from register.section.model.layout import Layout

Kind = Literal[
    "train",
    "block",
    "signal",
    "note",
    "duty",
    "failure",
    "tokens",
    "occurrence",
    "running_line",
    "unreconciled",
    "retracted",
    "brought_forward",
    "day_end",
    "signature",
    "inspection",
]
Time = Written[datetime]
WITHHELD = say("withheld")
LAPSES = {
    "given_in_error": say("given in error"),
    "superseded": say("superseded by a danger signal"),
    "overtaken": say("lapsed"),
}
_WHOSE = {"heard": say("(heard)"), "presumed": say("(presumed)")}


class Retracted(NamedTuple):
    """An entry that was struck through whole."""

    entry: int | None
    time: datetime
    text: Message
    reason: Words | None
    by: str | None
    name: str | None
    at: datetime
    version: int
    heard_by: str | None


@dataclass
class Number:
    """A Private Number. `pn` stays None for as long as the reader may not see it."""

    purpose: PnPurpose
    giver: str | None
    time: Time
    pn: int | None
    repeated: Time | None = None

    @property
    def shown(self) -> Words:
        return WITHHELD if self.pn is None else str(self.pn)


@dataclass
class Signal:
    code: BellCode
    sender: str | None
    sent: Time
    acknowledged: Time | None = None
    lapsed: str | None = None

    def answer(self, day: date) -> Message:
        if self.acknowledged:
            return say("acknowledged {time}", time=clock(self.acknowledged.value, day))
        return LAPSES[self.lapsed] if self.lapsed else say("not acknowledged")

    @property
    def lead(self) -> Message:
        return say("‘{code}’ from {sender}", code=BELL_NAMES[self.code], sender=self.sender)  # noqa: RUF001


@dataclass
class Remark:
    """Our words for what happened, then what its author typed."""

    lead: Message
    time: Time | None = None
    said: Written[Words | None] = NOTHING
    number: Number | None = None
    signal: Signal | None = None

    def text(self, day: date, marked: bool = False) -> str:
        """In print, a time that was recorded late is `marked`."""
        late = MARKS["late"] if marked and self.time and "late" in self.time.flags else ""
        words = say(
            "[{time} ]{lead}[, PN {pn}][, {answer}][: {said}]",
            lead=self.lead,
            said=self.said.value,
            time=f"{clock(self.time.value, day)}{late}" if self.time else None,
            pn=self.number.shown if self.number else None,
            answer=self.signal.answer(day) if self.signal else None,
        )
        whose = next((_WHOSE[flag] for flag in (self.time.flags if self.time else ()) if flag in _WHOSE), None)
        return str(joined([words, whose]))


@dataclass
class Row:
    kind: Kind
    day: date
    time: Time
    red: bool = False
    line: str | None = None  # up or down; None where it concerns both
    remarks: list[Remark] = field(default_factory=list)
    signals: list[Signal] = field(default_factory=list)
    events: list[int] = field(default_factory=list)
    struck: dict[int, Strike] = field(default_factory=dict)  # by the correction's version
    flags: set[str] = field(default_factory=set)
    retracted: list[Retracted] = field(default_factory=list)
    unconfirmed: bool = False  # it holds a heard step that the other end has not confirmed
    details: dict[str, Any] = field(default_factory=dict)  # what only its kind has
    layout: Layout | None = None  # the section's settings when it was begun, if it is of the section
    filed_at: datetime | None = None  # of its first entry, to the second

    def begin(self, entry: Entry) -> Self:
        self.layout, self.filed_at = entry.layout, entry.event.filed_at
        return self

    def cite(self, entry: Entry) -> None:
        """Counts the entry among those that make this row."""
        self.events += entry.versions
        self.flags.update(entry.flags)
        if entry.cited and entry.corrections.touch(entry.cited):
            self.note_strikes(entry.time, entry.said)

    def note_strikes(self, *values: Written[Any]) -> None:
        self.struck.update((strike.version, strike) for value in values for strike in value.struck)

    @property
    def corrections(self) -> list[Strike]:
        return [self.struck[version] for version in sorted(self.struck)]

    @property
    def text(self) -> str:
        return "; ".join(remark.text(self.day) for remark in self.remarks)


@dataclass(kw_only=True)
class Passage(Row):
    """One enquiry for a train or a block, from asking to closing."""

    id: int
    sender: str
    receiver: str
    train: Written[str | None]
    category: str | None = None  # a train's category, or a block's kind
    basis: str | None = None  # on what a train's row was opened: line_clear, authority or irregular
    description: Written[str | None] = NOTHING
    times: dict[str, Time] = field(default_factory=dict)
    numbers: list[Number] = field(default_factory=list)
    token: int | None = None
    ticket: int | None = None
    form: str | None = None
    running_line: str | None = None  # on which it came into this station
    outcome: str = "open"

    @property
    def number(self) -> Number | None:
        """The one that gave Line Clear, or granted the block."""
        return next((number for number in self.numbers if number.purpose in ("line_clear", "block")), None)
