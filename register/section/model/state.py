"""A block section as it stands: both ends, and what is in hand between them. Never its history."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from register.kernel.vocabulary import BellCode, Category, HandlePosition, Means
from register.section.model.abnormal import Caution, CautionSerials, Interruption, SingleLine
from register.section.model.layout import Layout
from register.section.model.movement import Block, InHand, Movement, Stage
from register.section.model.surroundings import NOTHING_KNOWN, Claim, Surroundings


@dataclass(frozen=True)
class Reception:
    """The running line for which the reception signals are off."""

    line: str
    row: int
    train: str


@dataclass(frozen=True)
class End:
    """One station's instrument and controls."""

    station: str
    handle: HandlePosition = "line_closed"
    keys_out: frozenset[str] = frozenset({"sm"})
    signals_off: frozenset[str] = frozenset()
    switches_reversed: frozenset[str] = frozenset()
    points_set: frozenset[str] = frozenset()
    unheard: frozenset[str] = frozenset()  # arrows whose last entry or clearance is not acknowledged
    counters: tuple[tuple[str, int], ...] = ()
    tokens: tuple[int, ...] = ()
    counters_read: frozenset[str] = frozenset()  # those that have been compared with the real ones
    last_pn: int | None = None
    last_pn_secret: bool = False  # the other end has neither repeated it nor heard it
    tickets_issued: int = 0
    authorities_issued: int = 0
    caution_orders_issued: int = 0
    signal_authorities_issued: int = 0  # to pass a signal at on
    reception: Reception | None = None
    last_sent_at: datetime | None = None  # when a train last entered from here
    ticket_due: bool = False  # the next train from here must carry a ticket (BWM C 5.5)
    station_master: str | None = None
    duty_since: datetime | None = None
    on_paper: bool = False  # it keeps a paper register, so all its steps are heard
    spoken_for: bool = False  # its latest step was heard

    def reading(self, counter: str) -> int:
        return dict(self.counters)[counter]


@dataclass(frozen=True)
class Bell:
    """A signal that has not been acknowledged."""

    code: BellCode
    sender: str
    sent_at: datetime  # the latest sending
    row: int | None = None  # the movement or block that it is for
    train: str | None = None


@dataclass(frozen=True)
class Danger:
    """A danger code that has not been lifted."""

    code: BellCode
    sender: str
    since: datetime
    row: int | None = None
    nature: str | None = None  # as its sender gave it. Two of one code are two dangers only if this differs
    line: str | None = None  # the one line of two that was afterwards suspended for it


@dataclass(frozen=True)
class Suspension:
    """Block working suspended in one direction. A single line always has both or neither."""

    line: str
    causes: frozenset[str] = frozenset()
    awaits_certificate: bool = False
    offer: tuple[str, Means] | None = None  # who has proposed which means
    means: Means | None = None
    reported_free: frozenset[str] = frozenset()
    resuming: frozenset[str] = frozenset()
    awaits_ticket: bool = False  # one train is to pass on a ticket, in place of a certificate (BWM C 8.2)
    tested: bool = False  # the instruments have passed a test since they last failed


@dataclass(frozen=True)
class LooseToken:
    """A token that is in neither instrument."""

    number: int
    status: Literal["out", "secured", "damaged", "lost", "withdrawn"]
    row: int | None = None  # the movement that it was drawn for
    at: str | None = None  # the station that has one that is out; None while it is in the section
    reported_lost: bool = False  # working was suspended for its loss, so it goes to the maintainer if it is found


@dataclass(frozen=True)
class AxleCounterFault:
    """A panel shows this direction's track occupied, and no train explains it."""

    line: str
    verified_by: frozenset[str] = frozenset()
    cooperation_until: datetime | None = None


@dataclass(frozen=True)
class PastTrain:
    """One of the last three trains through, which both ends cross-check when the instruments fail."""

    row: int
    train: str
    sender: str
    pn: int | None
    entered_at: datetime | None
    came_out_at: datetime
    returned: bool = False
    category: Category | None = None
    road: Claim | None = None  # the running line that was set for it, which it has again if its arrival is denied


@dataclass(frozen=True)
class HeardStep:
    """A step that awaits the word of the station that is said to have taken it."""

    entry: int
    at: datetime
    station: str
    row: int | None
    train: str | None
    brought_out: bool = False  # it says that the train came complete into that station
    sender: str | None = None  # of that train
    aliases: tuple[str, ...] = ()  # the numbers that it had before they were corrected


@dataclass(frozen=True)
class Section:
    layout: Layout
    ends: tuple[End, End]
    version: int = 0
    last_at: datetime | None = None  # the latest time of an accepted action
    filed_until: datetime | None = None  # the latest time under which anything since its opening is filed
    rows_opened: int = 0
    movements: tuple[Movement, ...] = ()
    blocks: tuple[Block, ...] = ()
    bells: tuple[Bell, ...] = ()
    obstructions: tuple[Danger, ...] = ()
    warnings: tuple[Danger, ...] = ()  # a train is to be examined, or has no tail lamp
    suspensions: tuple[Suspension, ...] = ()
    loose_tokens: tuple[LooseToken, ...] = ()
    faults: tuple[AxleCounterFault, ...] = ()
    last_trains: tuple[PastTrain, ...] = ()
    gate_numbers: tuple[tuple[str, int], ...] = ()  # each gateman's last PN
    under_test: bool = False
    cautions: tuple[Caution, ...] = ()
    caution_serials: CautionSerials = field(default_factory=CautionSerials)
    single_line: SingleLine | None = None
    interruption: Interruption | None = None
    unconfirmed: tuple[HeardStep, ...] = ()
    tokens_installed: tuple[tuple[int, ...], ...] = ()  # in each instrument, when the tokens were last set
    closed: bool = False  # to all traffic, by the administrator
    surroundings: tuple[Surroundings, ...] = ()  # always empty as it is stored: see `register.junction`

    @property
    def id(self) -> str:
        return self.layout.id

    def end(self, station: str) -> End:
        first, second = self.ends
        return first if first.station == station else second

    def around(self, station: str) -> Surroundings:
        for each in self.surroundings:
            if each.station == station:
                return each
        return NOTHING_KNOWN

    def movement(self, row: int | None) -> Movement | None:
        for movement in self.movements:
            if movement.id == row:
                return movement
        return None

    def block(self, row: int | None) -> Block | None:
        return next((block for block in self.blocks if block.id == row), None)

    def is_spoken_for(self, station: str, held: InHand | None) -> bool:
        """Whether that end is being worked by heard steps: for this train or block or, with None, at all."""
        end = self.end(station)
        return end.on_paper or (station in held.spoken_for if held else end.spoken_for)

    def on_track(self, line: str) -> tuple[Movement, ...]:
        """The movements in hand on the rails that this direction uses."""
        if self.layout.double_line:
            return tuple([movement for movement in self.movements if movement.line == line])
        return self.movements

    def blocks_on(self, line: str) -> tuple[Block, ...]:
        return tuple([block for block in self.blocks if line in block.lines])

    def suspension(self, line: str) -> Suspension | None:
        for suspension in self.suspensions:
            if suspension.line == line:
                return suspension
        return None

    def by_telephone(self, movement: Movement) -> bool:
        """Whether the instruments have no part in working it."""
        suspended = bool(self.suspensions) and self.suspension(movement.line) is not None
        return (suspended and not movement.on_trial) or movement.line != movement.sender

    @property
    def shared_line(self) -> str | None:
        """The one line of a double line that both directions use, during temporary single line working."""
        return self.single_line.line if self.single_line and self.single_line.in_force else None

    def cautions_on(self, line: str) -> tuple[Caution, ...]:
        return tuple([caution for caution in self.cautions if line in caution.lines])

    def fault(self, line: str) -> AxleCounterFault | None:
        return next((fault for fault in self.faults if fault.line == line), None)

    def unanswered(self, sender: str, code: str) -> Bell | None:
        for bell in self.bells:
            if bell.sender == sender and bell.code == code:
                return bell
        return None

    def loose_token(self, number: int) -> LooseToken | None:
        return next((token for token in self.loose_tokens if token.number == number), None)

    @property
    def token_out(self) -> LooseToken | None:
        """The token that was drawn, and is neither back nor accounted for."""
        for token in self.loose_tokens:
            if token.status == "out":
                return token
        return None

    def stage(self, line: str) -> Stage:
        """The state of one direction. With several trains in hand, the most restrictive."""
        stages = {movement.stage for movement in self.movements if movement.line == line}
        order: tuple[Stage, ...] = ("occupied", "line_clear", "closing", "asked")
        return next((stage for stage in order if stage in stages), "closed")


def section_stream(section_id: str) -> str:
    return f"section/{section_id}"
