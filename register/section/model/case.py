"""One action set against one section: all that a rule may look at."""

from datetime import UTC, datetime, tzinfo
from math import ceil
from typing import Generic, NamedTuple, TypeVar

from register.kernel.citation import Manual
from register.kernel.errors import Invalid
from register.kernel.event import Event
from register.kernel.message import say
from register.section.model.commands import Action, GivingAction, LineAction
from register.section.model.instrument import Instrument
from register.section.model.layout import Layout
from register.section.model.movement import Block, InHand, Movement
from register.section.model.state import End, Section

A = TypeVar("A", bound=Action, covariant=True)


class Striking(NamedTuple):
    """What a retraction would strike through, and what else has been entered since the first of those."""

    struck: tuple[Event, ...] = ()
    standing: tuple[Event, ...] = ()
    upset: Event | None = None  # the first of those standing that would not have been recorded as it is


class Circumstances(NamedTuple):
    station: str | None  # None for a maintainer
    clock: datetime  # the action's time, but never ahead of the server's
    last_pn: int | None = None  # the last that this station gave, on any section
    cited: Event | None = None  # the entry that a correction or retraction names
    zone: tzinfo = UTC  # the register's, in which a year ends
    striking: Striking = Striking()


class NothingInHand(Exception):
    """A rule read a train or block that is not there. It must say `when=has_train` or `when=has_block`."""


class Case(Generic[A]):
    __slots__ = ("action", "circumstances", "clock", "held", "instrument", "line", "section", "sender", "station")

    def __init__(self, section: Section, instrument: Instrument, action: A, circumstances: Circumstances) -> None:
        self.section = section
        self.instrument = instrument
        self.action = action
        self.circumstances = circumstances
        self.station = circumstances.station or ""
        self.clock = circumstances.clock
        self.held: InHand | None = None  # the movement or block that the action is about
        self.line = self.station  # the direction that it is about
        self.sender = self.station  # and the station that its train would leave from

    @property
    def other(self) -> str:
        return self.section.layout.other(self.station)

    @property
    def end(self) -> End:
        return self.section.end(self.station)

    @property
    def found(self) -> Movement | None:
        """The movement, for a rule that has something to say when there is none."""
        return self.held if isinstance(self.held, Movement) else None

    @property
    def meant(self) -> Movement | None:
        """That or, where the step is the other end's, the train named. Then nothing untrue is said of it."""
        named = self.action.named_train
        return self.found or next((movement for movement in self.section.movements if movement.train == named), None)

    @property
    def movement(self) -> Movement:
        if not isinstance(self.held, Movement):
            raise NothingInHand
        return self.held

    @property
    def block(self) -> Block:
        if not isinstance(self.held, Block):
            raise NothingInHand
        return self.held

    @property
    def row(self) -> int | None:
        return self.held.id if self.held else None

    @property
    def train(self) -> str | None:
        return self.held.train if isinstance(self.held, Movement | Block) else self.action.named_train

    @property
    def by_telephone(self) -> bool:
        """Whether the instruments have no part in this: they are suspended, or its train takes the wrong line."""
        if isinstance(self.held, Movement):
            return self.section.by_telephone(self.held)
        return self.section.suspension(self.line) is not None or self.sender != self.line

    @property
    def others_on_track(self) -> list[Movement]:
        return [movement for movement in self.section.on_track(self.line) if movement is not self.held]

    @property
    def manual(self) -> Manual:
        return self.instrument.manual

    @property
    def pn(self: "Case[GivingAction]") -> int:
        """The Private Number being given. One has been drawn if none was typed."""
        assert self.action.pn is not None
        return self.action.pn

    @property
    def lines(self: "Case[LineAction]") -> tuple[str, ...]:
        return lines_meant(self.section.layout, self.action)

    def seconds_until(self, moment: datetime) -> int:
        return ceil((moment - self.clock).total_seconds())


def at_an_end(layout: Layout, field: str, code: str) -> str:
    """The station that this field of the request names, which must be one of the two."""
    if code not in layout.stations:
        raise Invalid(field, say("{code} is not at either end of the section.", code=code))
    return code


def lines_meant(layout: Layout, action: LineAction) -> tuple[str, ...]:
    """The directions that the action's `from` means: by default, both."""
    return layout.track(at_an_end(layout, "from", action.from_)) if action.from_ else layout.stations


def has_train(c: Case[Action]) -> bool:
    return isinstance(c.held, Movement)


def has_block(c: Case[Action]) -> bool:
    return isinstance(c.held, Block)


def is_cancelling(c: Case[Action]) -> bool:
    return c.found is not None and c.found.cancelling


def has_returned(c: Case[Action]) -> bool:
    return c.found is not None and c.found.place == "returned"


def is_waiting(c: Case[Action]) -> bool:
    return c.found is not None and c.found.place == "waiting"


def is_line_block(c: Case[Action]) -> bool:
    return isinstance(c.held, Block) and c.held.kind == "line_block"


def is_block_forward_or_back(c: Case[Action]) -> bool:
    return isinstance(c.held, Block) and c.held.kind in ("block_forward", "block_back")
