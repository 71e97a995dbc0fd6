"""Everything that can happen on a block section.

`row` numbers a movement or block within its section, and ties its facts to one row of the register.
`lines` names directions by their sending stations. The station that acted is on the event.
"""

from dataclasses import dataclass
from datetime import date, datetime
from typing import ClassVar, Literal

from register.kernel.event import Fact
from register.kernel.vocabulary import (
    Arrow,
    AuthorityForm,
    BellCode,
    BlockKind,
    ButtonName,
    Category,
    CorrectableField,
    HandlePosition,
    KeyName,
    Means,
    Outcome,
    PnPurpose,
    Role,
    TokenClass,
)
from register.section.layout import Layout
from register.section.state import PastTrain


@dataclass(frozen=True)
class TrainFact(Fact):
    row: int
    train: str


@dataclass(frozen=True)
class BlockFact(Fact):
    row: int
    kind: BlockKind


@dataclass(frozen=True)
class ControlFact(Fact):
    """Something done to an instrument or signal, for the row named or for none."""

    row: int | None
    train: str | None


class GivesPn:
    """Marks a fact in which the station that acted gives a Private Number."""

    PURPOSE: ClassVar[PnPurpose]
    pn: int


class Paperwork(Fact):
    IS_ACTION = False
    STANDS_ALONE = True


@dataclass(frozen=True)
class SectionOpened(Paperwork, topic="section_opened"):
    layout: Layout
    tokens: tuple[tuple[int, ...], tuple[int, ...]]  # in each station's instrument


# By telephone


@dataclass(frozen=True)
class LineClearAsked(TrainFact, topic="line_clear_asked"):
    category: Category
    description: str | None = None
    controller: str | None = None
    means: Means | None = None


@dataclass(frozen=True)
class LineClearGiven(TrainFact, GivesPn, topic="line_clear_given"):
    PURPOSE = "line_clear"
    pn: int
    means: Means | None = None


@dataclass(frozen=True)
class LineClearRefused(TrainFact, topic="line_clear_refused"):
    """Ends the row. A danger code refuses an open enquiry too."""

    reason: str


@dataclass(frozen=True)
class EnquiryWithdrawn(TrainFact, topic="enquiry_withdrawn"):
    """Ends the row."""


@dataclass(frozen=True)
class PrivateNumberRepeated(Fact, topic="private_number_repeated"):
    row: int
    train: str | None
    purpose: PnPurpose
    pn: int


@dataclass(frozen=True)
class TokenNumberRepeated(TrainFact, topic="token_number_repeated"):
    token: int


@dataclass(frozen=True)
class CancellationAsked(TrainFact, GivesPn, topic="cancellation_asked"):
    PURPOSE = "cancellation"
    reason: str
    pn: int


@dataclass(frozen=True)
class PushBackAdvised(TrainFact, topic="push_back_advised"):
    reason: str


@dataclass(frozen=True)
class ReturnReported(TrainFact, GivesPn, topic="return_reported"):
    PURPOSE = "return"
    pn: int


@dataclass(frozen=True)
class ConsentGiven(TrainFact, topic="consent_given"):
    """Y consented to a cancellation or push back by repeating X's Private Number."""


@dataclass(frozen=True)
class PanelConsentGiven(TrainFact, GivesPn, topic="panel_consent_given"):
    """Y consented with a Private Number of its own."""

    PURPOSE = "consent"
    pn: int


@dataclass(frozen=True)
class TimeAdvised(TrainFact, topic="time_advised"):
    """On a panel, its row may already have ended."""

    STANDS_ALONE = True
    of: Literal["departure", "arrival"]


@dataclass(frozen=True)
class NoteMade(Fact, topic="note_made"):
    STANDS_ALONE = True
    text: str
    red: bool = False


# On the instrument


@dataclass(frozen=True)
class BellSignalSent(ControlFact, topic="bell_signal_sent"):
    code: BellCode
    reason: str | None = None


@dataclass(frozen=True)
class BellSignalAcknowledged(ControlFact, topic="bell_signal_acknowledged"):
    code: BellCode


@dataclass(frozen=True)
class BellSignalLapsed(ControlFact, topic="bell_signal_lapsed"):
    """An unanswered signal no longer awaits an answer."""

    code: BellCode
    sender: str
    why: Literal["given_in_error", "superseded", "overtaken"]


@dataclass(frozen=True)
class HandleTurned(ControlFact, topic="handle_turned"):
    position: HandlePosition
    galvanometer: Literal["left", "right"] | None = None


@dataclass(frozen=True)
class ButtonPressed(ControlFact, topic="button_pressed"):
    button: ButtonName
    arrow: Arrow | None = None
    held_until: datetime | None = None  # for a co-operation button
    lines: tuple[str, ...] = ()  # for a reset button


@dataclass(frozen=True)
class SwitchTurned(ControlFact, topic="switch_turned"):
    switch: Literal["s1", "s2"]
    position: Literal["reversed", "normal"]


@dataclass(frozen=True)
class KeyMoved(ControlFact, topic="key_moved"):
    STANDS_ALONE = True
    key: KeyName
    position: Literal["in", "out"]
    reason: str | None = None


@dataclass(frozen=True)
class PointsWorked(ControlFact, topic="points_worked"):
    siding: Literal["slip", "catch"]
    position: Literal["set", "normal"]


@dataclass(frozen=True)
class LineClearObtained(TrainFact, topic="line_clear_obtained"):
    """The instruments now show Line Clear for this train."""


@dataclass(frozen=True)
class CounterStepped(ControlFact, topic="counter_stepped"):
    station: str
    counter: str
    reading: int


@dataclass(frozen=True)
class TimeReleaseStarted(TrainFact, topic="time_release_started"):
    ends_at: datetime


@dataclass(frozen=True)
class LineClosed(TrainFact, topic="line_closed"):
    """Ends the row. When a panel's timer closed it, the event has no author and `at` is that moment."""

    outcome: Outcome
    ticket_due: bool = False  # the sender's next train must carry a ticket


# Tokens. A balance is the count in the instrument afterwards.


@dataclass(frozen=True)
class TokenDrawn(TrainFact, topic="token_drawn"):
    token: int
    token_class: TokenClass
    balance: int


@dataclass(frozen=True)
class TokenDelivered(TrainFact, topic="token_delivered"):
    token: int
    memo: str | None = None


@dataclass(frozen=True)
class TokenInserted(ControlFact, topic="token_inserted"):
    """Its row may already have been counted out by telephone."""

    token: int
    balance: int


@dataclass(frozen=True)
class TokenAccountedFor(ControlFact, topic="token_accounted_for"):
    token: int
    status: Literal["secured", "damaged", "lost"]
    reason: str | None = None


@dataclass(frozen=True)
class TokenAdded(Fact, topic="token_added"):
    token: int
    station: str
    reason: str
    balance: int


@dataclass(frozen=True)
class TokenRemoved(Fact, topic="token_removed"):
    token: int
    status: Literal["damaged", "lost", "withdrawn"]
    reason: str
    station: str | None  # None where it was in neither instrument
    balance: int | None


@dataclass(frozen=True)
class TokensMoved(Fact, topic="tokens_moved"):
    tokens: tuple[int, ...]
    station: str  # where they went
    reason: str
    balance: int


# On the line


@dataclass(frozen=True)
class SignalWorked(ControlFact, topic="signal_worked"):
    signal: Literal["lss", "reception"]
    position: Literal["on", "off"]


@dataclass(frozen=True)
class TrainEntered(TrainFact, topic="train_entered"):
    actual_time: datetime | None = None


@dataclass(frozen=True)
class TrainStopped(TrainFact, topic="train_stopped"):
    """At the First Stop Signal."""


@dataclass(frozen=True)
class TrainArrived(TrainFact, topic="train_arrived"):
    complete: bool
    actual_time: datetime | None = None


@dataclass(frozen=True)
class TrainReturned(TrainFact, topic="train_returned"):
    complete: bool
    actual_time: datetime | None = None


# Emergencies


@dataclass(frozen=True)
class SectionObstructed(ControlFact, topic="section_obstructed"):
    code: BellCode


@dataclass(frozen=True)
class TrainWarningRaised(ControlFact, topic="train_warning_raised"):
    """Stop and examine, or no tail lamp."""

    code: BellCode


@dataclass(frozen=True)
class DangerLifted(Fact, topic="danger_lifted"):
    """Ends the obstruction or warning that `sender` declared with this code."""

    code: BellCode
    sender: str


@dataclass(frozen=True)
class LineClearVoided(TrainFact, topic="line_clear_voided"):
    reason: str


@dataclass(frozen=True)
class IrregularEntryReported(TrainFact, topic="irregular_entry_reported"):
    """Opens a row, unless the train already had one in this direction."""

    sender: str
    reason: str


# Failure working


@dataclass(frozen=True)
class BlockWorkingSuspended(Fact, topic="block_working_suspended"):
    lines: tuple[str, ...]
    cause: str  # a Cause, or irregular_entry
    reason: str
    needs_certificate: bool


@dataclass(frozen=True)
class MeansOffered(Fact, topic="means_offered"):
    lines: tuple[str, ...]
    means: Means
    last_trains: tuple[PastTrain, ...]


@dataclass(frozen=True)
class MeansAgreed(Fact, topic="means_agreed"):
    lines: tuple[str, ...]
    means: Means
    last_trains: tuple[PastTrain, ...]


@dataclass(frozen=True)
class TicketIssued(TrainFact, topic="ticket_issued"):
    ticket: int  # counts from 1 at each end of each section
    form: Literal["T/C 1425", "T/D 1425"]
    pn: int
    lss_failed: bool = False  # Line Clear was obtained on the instrument


@dataclass(frozen=True)
class AuthorityIssued(TrainFact, topic="authority_issued"):
    """Opens a row."""

    serial: int
    form: AuthorityForm
    category: Category
    line: str
    reason: str


@dataclass(frozen=True)
class TicketWithdrawn(TrainFact, topic="ticket_withdrawn"):
    """A ticket, or a written authority."""

    ticket: int


@dataclass(frozen=True)
class ArrivalReported(TrainFact, GivesPn, topic="arrival_reported"):
    PURPOSE = "arrival"
    pn: int


@dataclass(frozen=True)
class LineReportedFree(Fact, topic="line_reported_free"):
    lines: tuple[str, ...]


@dataclass(frozen=True)
class SuspensionEased(Fact, topic="suspension_eased"):
    """These causes have ended, and the suspension goes on for the others."""

    lines: tuple[str, ...]
    causes: tuple[str, ...]


@dataclass(frozen=True)
class InstrumentsCertified(Fact, topic="instruments_certified"):
    lines: tuple[str, ...]
    reason: str


@dataclass(frozen=True)
class ResumptionAgreed(Fact, topic="resumption_agreed"):
    """One end's word."""

    lines: tuple[str, ...]


@dataclass(frozen=True)
class BlockWorkingResumed(Fact, topic="block_working_resumed"):
    """Both ends have given their word, and the instruments stand at Line Closed."""

    lines: tuple[str, ...]


# Maintenance


@dataclass(frozen=True)
class InstrumentsTested(Fact, topic="instruments_tested"):
    result: Literal["ok", "failed"]
    reason: str


@dataclass(frozen=True)
class AxleCounterFaultReported(Fact, topic="axle_counter_fault_reported"):
    lines: tuple[str, ...]
    reason: str


@dataclass(frozen=True)
class SectionVerifiedClear(Fact, GivesPn, topic="section_verified_clear"):
    PURPOSE = "reset"
    lines: tuple[str, ...]
    pn: int
    last_train: str | None


@dataclass(frozen=True)
class AxleCounterReset(Fact, topic="axle_counter_reset"):
    lines: tuple[str, ...]


# Shunting and blocks


@dataclass(frozen=True)
class BlockAsked(BlockFact, topic="block_asked"):
    """Opens a row."""

    lines: tuple[str, ...]
    reason: str
    train: str | None = None


@dataclass(frozen=True)
class BlockGranted(BlockFact, GivesPn, topic="block_granted"):
    PURPOSE = "block"
    pn: int


@dataclass(frozen=True)
class ShuntEntered(BlockFact, topic="shunt_entered"):
    """On form T/806, which bears the Private Number that granted the block."""


@dataclass(frozen=True)
class ShuntReturned(BlockFact, topic="shunt_returned"):
    """With every vehicle."""


@dataclass(frozen=True)
class BlockGivenBack(BlockFact, GivesPn, topic="block_given_back"):
    PURPOSE = "block_clear"
    pn: int


@dataclass(frozen=True)
class BlockClearConfirmed(BlockFact, GivesPn, topic="block_clear_confirmed"):
    PURPOSE = "consent"
    pn: int


@dataclass(frozen=True)
class BlockEnded(BlockFact, topic="block_ended"):
    """Ends the row."""

    outcome: Literal["completed", "refused", "withdrawn"]
    reason: str | None = None


# Level crossing gates


@dataclass(frozen=True)
class GateAsked(TrainFact, topic="gate_asked"):
    gate: str


@dataclass(frozen=True)
class GateClosed(TrainFact, topic="gate_closed"):
    gate: str
    pn: int  # the gateman's


@dataclass(frozen=True)
class GateOpened(Fact, topic="gate_opened"):
    gate: str
    reason: str | None = None


# The register itself


@dataclass(frozen=True)
class DutyChanged(Paperwork, topic="duty_changed"):
    """A line ruled across the register. `in_charge` names who was on duty when the section was opened."""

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
    open_blocks: tuple[str, ...] = ()  # each in words
    reason: str | None = None


@dataclass(frozen=True)
class EntryCorrected(Fact, topic="entry_corrected"):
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
