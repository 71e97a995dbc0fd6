"""One action set against one station: all that a rule may look at."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from register.engine.step import Step
from register.kernel.citation import Manual
from register.kernel.command import Command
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
    incoming: Staff  # who is to take charge
    on_duty_elsewhere: str | None  # another station that this person is in charge of

    @property
    def manual(self) -> Manual:
        """The part of the manual for its first section's instrument."""
        return instrument_of(self.sections[0]).manual if self.sections else PART_A


def station_step(command: type[A]) -> Step[StationCase[A]]:
    return Step(command)
