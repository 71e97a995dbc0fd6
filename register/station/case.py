"""One action set against one station: all that a rule may look at."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from register.engine.step import Step
from register.kernel.citation import Manual
from register.kernel.command import Command
from register.kernel.errors import Invalid
from register.kernel.message import listed, say
from register.section.decide import instrument_of
from register.section.instruments.manuals import PART_A
from register.section.model.state import Section
from register.staff import Staff
from register.station.state import Station

A = TypeVar("A", bound=Command, covariant=True)


@dataclass(frozen=True)
class StationCase(Generic[A]):
    station: Station
    sections: tuple[Section, ...]  # with their timers run on
    action: A
    incoming: Staff  # who is to take charge or, for any other action, its author
    on_duty_elsewhere: str | None = None  # another station that this person is in charge of

    @property
    def manual(self) -> Manual:
        """The part of the manual for its first section's instrument."""
        return instrument_of(self.sections[0]).manual if self.sections else PART_A

    def lines_named(self, field: str, lines: Iterable[str]) -> tuple[str, ...]:
        """Each must be one of the station's running lines, if it lists any."""
        known, named = self.station.lines, tuple(dict.fromkeys(lines))
        if known and (strangers := [line for line in named if line not in known]):
            words = say("{station} has no running line {line}. It has {lines}.")
            raise Invalid(field, words.given(station=self.station.code, line=strangers[0], lines=listed(known)))
        return named


def station_step(command: type[A]) -> Step[StationCase[A]]:
    return Step(command)
