"""Notes, corrections, changes of duty and signatures: what is recorded, and what each fact changes."""

from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import Any, Literal

from register.kernel.event import OfRow, Reasoned
from register.kernel.message import Message, verbatim
from register.kernel.vocabulary import CorrectableField, Role
from register.section.model.changes import Source, with_end
from register.section.model.facts import ControlFact, Paperwork, SectionFact
from register.section.model.state import Section


@dataclass(frozen=True)
class NoteMade(SectionFact, topic="note_made"):
    STANDS_ALONE = True
    text: str
    red: bool = False


@dataclass(frozen=True)
class EntryCorrected(SectionFact, Reasoned, OfRow, topic="entry_corrected"):
    """Changes what the register shows, and nothing that the rules decided. Times are ISO 8601."""

    STANDS_ALONE = True
    entry: int  # the version of the event corrected
    entry_filed_at: datetime
    row: int | None
    field: CorrectableField
    was: str | None  # as first recorded
    value: str
    reason: str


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

    @staticmethod
    def upcast_v1_v2(fields: dict[str, Any]) -> None:
        """Version 1 stored each open block as an English sentence, which is shown as it is."""
        fields["open_blocks"] = [asdict(verbatim(block)) for block in fields["open_blocks"]]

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
