"""What a section has in hand: trains, and blocks for shunting or engineering work."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from register.kernel.vocabulary import BlockKind, BlockStage, Category, PnPurpose

Stage = Literal["closed", "asked", "line_clear", "occupied", "closing"]
Place = Literal["waiting", "inside", "arrived", "returned"]


@dataclass(frozen=True)
class PrivateNumber:
    purpose: PnPurpose
    giver: str
    number: int
    repeated: bool = False


@dataclass(frozen=True)
class InHand:
    """One row of the register, from its first entry until it is closed."""

    id: int  # counts trains and blocks alike, from 1 on each section
    sender: str  # the station that asked
    receiver: str
    place: Place = "waiting"
    numbers: tuple[PrivateNumber, ...] = ()  # the latest for each purpose, oldest first
    signalled: frozenset[str] = frozenset()  # the bell codes acknowledged for it
    in_doubt: str | None = None  # the last of those, while 'Signal given in error' lets it be sent again
    spoken_for: frozenset[str] = frozenset()  # the stations whose latest step for it was heard, and not their own entry
    heard_between: tuple[datetime, datetime] | None = None  # the times of its first and latest heard steps

    def pn(self, purpose: PnPurpose) -> PrivateNumber | None:
        for number in self.numbers:
            if number.purpose == purpose:
                return number
        return None

    def has_repeated(self, purpose: PnPurpose) -> bool:
        number = self.pn(purpose)
        return number is not None and number.repeated

    def pn_given_to(self, station: str) -> PrivateNumber | None:
        return next((number for number in reversed(self.numbers) if number.giver != station), None)

    def awaits_repeat_by(self, station: str) -> bool:
        number = self.pn_given_to(station)
        return number is not None and not number.repeated


@dataclass(frozen=True, kw_only=True)
class Movement(InHand):
    """One train's passage, on Line Clear, on a written authority, or on nothing at all."""

    train: str
    aliases: tuple[str, ...] = ()  # the numbers that it had before they were corrected
    line: str  # its sender's, unless it runs on the wrong line
    category: Category | None
    basis: Literal["line_clear", "authority", "irregular"] = "line_clear"
    form: str | None = None  # of its written authority
    # The instruments
    worked: bool = False  # a handle has turned, or Train Going To was pressed
    on_trial: bool = False  # a test, made on instruments that are suspended
    obtained: bool = False  # they show Line Clear
    line_closed_by: frozenset[str] = frozenset()  # the stations that have pressed Line Closed for it
    # The driver's authority
    lss_off: bool = False
    token: int | None = None  # the one drawn for it, wherever that now is
    token_delivered: bool = False
    ticket: int | None = None  # the ticket or written authority that the driver holds
    awaits_signal: bool = False  # its ticket is an authority only together with the Last Stop Signal
    warned_of: frozenset[int] = frozenset()  # the ids of the cautions on its latest caution order
    advised_by: frozenset[str] = frozenset()  # for relief, the stations that have given their Private Numbers
    may_pass_starter_of: str | None = None  # the running line for which the driver holds a T/369(3b)
    # On the line
    admitted_to: tuple[str, str] | None = None  # the station and running line of its authority to pass the signal at on
    gates_asked: frozenset[str] = frozenset()
    gates_closed: frozenset[str] = frozenset()
    entered_at: datetime | None = None
    stopped: bool = False  # at the First Stop Signal
    incomplete_at: str | None = None  # the station that has only part of it
    portions_at: frozenset[str] = frozenset()  # every station that a part has come into
    portions_vouched_by: frozenset[str] = frozenset()
    # Undoing it
    void: bool = False
    cancelling: bool = False
    pushing_back: bool = False
    consented: bool = False
    counted: bool = False  # a counter has stepped for its cancellation or push back
    release_ends_at: datetime | None = None
    cooperation_until: datetime | None = None

    @property
    def stage(self) -> Stage:
        if self.place == "inside":
            return "occupied"
        if self.place != "waiting" or self.cancelling:
            return "closing"
        return "asked" if self.basis == "line_clear" and not self.pn("line_clear") else "line_clear"

    @property
    def is_unused_line_clear(self) -> bool:
        return self.basis == "line_clear" and self.place == "waiting" and self.pn("line_clear") is not None

    @property
    def is_live(self) -> bool:
        """Whether its Line Clear can still take it into the section."""
        return self.is_unused_line_clear and not self.void and not self.cancelling

    @property
    def is_stranded(self) -> bool:
        """It entered without authority, and must stand in the section until it is sent one."""
        return self.basis == "irregular" and self.place == "inside" and not (self.incomplete_at or self.pushing_back)

    @property
    def is_going_away(self) -> bool:
        """It left on an authority, is not coming back, and is not known to have left vehicles behind."""
        left = self.place in ("inside", "arrived") and self.basis != "irregular"
        return left and not (self.pushing_back or self.incomplete_at)

    @property
    def has_come_out(self) -> bool:
        return self.place in ("arrived", "returned")

    @property
    def closing_signal_done(self) -> bool:
        return "train_out" in self.signalled or "cancel_last" in self.signalled


@dataclass(frozen=True, kw_only=True)
class Block(InHand):
    """A line taken out of traffic by agreement. For shunting, `place` follows the vehicles."""

    kind: BlockKind
    lines: tuple[str, ...]
    train: str | None
    reason: str
    confirmed: bool = False  # the other end has answered its giving back with a PN of its own

    @property
    def stage(self) -> BlockStage:
        if self.pn("block_clear"):
            return "given_back"
        if self.has_repeated("block"):
            return "in_force"
        return "granted" if self.pn("block") else "asked"

    def enters_section(self, double_line: bool) -> bool:
        """Plain shunting on a double line stays inside the Last Stop Signal (BWM Ax1 3.9)."""
        return self.kind != "shunting" or not double_line
