"""One action set against one section: all that a rule may look at."""

from __future__ import annotations

from datetime import datetime
from math import ceil
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from register.kernel.errors import Invalid
from register.kernel.event import Event
from register.section.commands import Action
from register.section.movement import Block, InHand, Movement
from register.section.state import End, Section

if TYPE_CHECKING:
    from register.rules.instrument import Instrument

A = TypeVar("A", bound=Action, covariant=True)


class Circumstances(NamedTuple):
    station: str | None  # None for a maintainer
    clock: datetime  # the action's time, but never ahead of the server's
    last_pn: int | None = None  # the last that this station gave, on any section
    cited: Event | None = None  # the entry that a correction names


class NothingInHand(Exception):
    """A rule asked about a train or block that is not there, and so does not apply."""


class Case(Generic[A]):
    __slots__ = ("action", "circumstances", "clock", "held", "instrument", "line", "section", "station")

    def __init__(self, section: Section, instrument: Instrument, action: A, circumstances: Circumstances) -> None:
        self.section = section
        self.instrument = instrument
        self.action = action
        self.circumstances = circumstances
        self.station = circumstances.station or ""
        self.clock = circumstances.clock
        self.held: InHand | None = None  # the movement or block that the action is about
        self.line = self.station  # the direction that it is about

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
    def suspended(self) -> bool:
        return self.section.suspension(self.line) is not None

    @property
    def others_on_track(self) -> list[Movement]:
        return [movement for movement in self.section.on_track(self.line) if movement is not self.held]

    @property
    def pn(self) -> int:
        """The Private Number being given. The desk has drawn one if none was typed."""
        number = getattr(self.action, "pn", None)
        assert isinstance(number, int)
        return number

    @property
    def lines(self) -> tuple[str, ...]:
        """The directions that the action's `from` means: by default, both."""
        line = self.named_station("from_")
        return self.section.layout.track(line) if line else self.section.layout.stations

    def seconds_until(self, moment: datetime) -> int:
        return ceil((moment - self.clock).total_seconds())

    def named_station(self, field: str) -> str | None:
        code: str | None = getattr(self.action, field, None)
        if code is not None and code not in self.section.layout.stations:
            raise Invalid(field.rstrip("_"), f"{code} is not at either end of the section.")
        return code
