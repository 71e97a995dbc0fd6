"""Notes, corrections, changes of duty and signatures: what is recorded, and what each fact changes."""

from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import Any, Literal, TypeVar, cast

from register.kernel.event import OfRow, Reasoned
from register.kernel.immutable import replace
from register.kernel.message import Message, verbatim
from register.kernel.vocabulary import Category, CorrectableField, Role
from register.section.model.changes import Source, with_block, with_end, with_train
from register.section.model.facts import ControlFact, Paperwork, SectionFact
from register.section.model.state import Bell, HeardStep, PastTrain, Section

T = TypeVar("T", Bell, PastTrain, HeardStep)


@dataclass(frozen=True)
class NoteMade(SectionFact, topic="note_made"):
    STANDS_ALONE = True
    text: str
    red: bool = False


@dataclass(frozen=True)
class EntryCorrected(SectionFact, Reasoned, OfRow, topic="entry_corrected"):
    """Changes what the register shows, and the number or category of a train in hand. Times are ISO 8601."""

    STANDS_ALONE = True
    entry: int  # the version of the event corrected
    entry_filed_at: datetime
    row: int | None
    field: CorrectableField
    was: str | None  # as first recorded
    value: str
    reason: str

    def apply(self, s: Section, by: Source) -> Section:
        if self.field == "category":
            return with_train(s, self.row, lambda m: replace(m, category=cast(Category, self.value)))
        if self.field != "train":
            return s
        s = with_train(s, self.row, lambda m: replace(m, train=self.value, aliases=(*m.aliases[-3:], m.train)))
        return replace(
            with_block(s, self.row, lambda block: replace(block, train=self.value)),
            bells=self._renumbered(s.bells),
            last_trains=self._renumbered(s.last_trains),
            unconfirmed=self._renumbered(tuple(map(self._with_old_number, s.unconfirmed))),
        )

    def _with_old_number(self, step: HeardStep) -> HeardStep:
        return replace(step, aliases=(*step.aliases[-3:], step.train)) if step.row == self.row and step.train else step

    def _renumbered(self, several: tuple[T, ...]) -> tuple[T, ...]:
        return tuple(replace(each, train=self.value) if each.row == self.row else each for each in several)


@dataclass(frozen=True)
class EntryRetracted(ControlFact, Reasoned, topic="entry_retracted"):
    """The section goes on as if those entries had not been made. A `SectionRestated` follows, and says how."""

    STANDS_ALONE = True

    entries: tuple[int, ...]
    entry_filed_at: datetime  # of the first
    reason: str


@dataclass(frozen=True)
class SectionRestated(Paperwork, topic="section_restated"):
    """The state once entries have been written into the past or struck through. `history` says how to read them.

    It holds the state that was worked out, so that the present needs no second reading of the stream.
    """

    first: int  # the events from this version up to this one are what changes the past
    since: int  # the version of the last action before any change
    since_at: datetime | None
    changed_at: datetime  # the time of the first entry that is new or struck through
    state: Section

    def apply(self, s: Section, by: Source) -> Section:
        return self.state


@dataclass(frozen=True)
class PrintedFormUsed(ControlFact, topic="printed_form_used"):
    """The entry that this follows was made out on the railway's printed form with this number."""

    printed_serial: str


@dataclass(frozen=True)
class DutyChanged(Paperwork, Reasoned, topic="duty_changed"):
    """A line ruled across the register. `in_charge` names who was on duty when the section was opened."""

    class_version = 2

    station: str
    how: Literal["in_charge", "sign_on", "take_over", "relieved"]
    incoming: str
    incoming_name: str
    since: datetime
    outgoing: str | None = None
    outgoing_name: str | None = None
    handed_over_at: datetime | None = None
    instrument_test: Literal["ok", "failed"] | None = None
    counters: tuple[tuple[str, int], ...] = ()
    token_balance: int | None = None
    last_pn: int | None = None  # the last that this station gave on this section
    trains_in_hand: tuple[str, ...] = ()
    open_blocks: tuple[Message, ...] = ()
    reason: str | None = None
    at_station: tuple[Message, ...] = ()  # what stands on its running lines, and what is out of order

    @staticmethod
    def upcast_v1_v2(fields: dict[str, Any]) -> None:
        """Version 1 stored each open block as an English sentence, which is shown as it is."""
        fields["open_blocks"] = [asdict(verbatim(block)) for block in fields["open_blocks"]]
        fields["at_station"] = []

    def apply(self, s: Section, by: Source) -> Section:
        return with_end(s, self.station, station_master=self.incoming, duty_since=self.since)


@dataclass(frozen=True)
class RegisterSigned(Paperwork, topic="register_signed"):
    station: str
    day: date
    name: str
    role: Role
    remark: str | None = None


@dataclass(frozen=True)
class InspectionRemarkMade(Paperwork, topic="inspection_remark_made"):
    station: str
    day: date
    name: str
    role: Role
    text: str
