"""Receiving a train on a running line, and starting it from one: what is recorded, and what each fact changes."""

from dataclasses import dataclass

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.kernel.message import Message
from register.kernel.vocabulary import ReceptionForm
from register.section.model.changes import Source, with_end, with_train
from register.section.model.facts import ControlFact, TrainFact
from register.section.model.state import Reception, Section
from register.section.model.surroundings import Claim


def with_road(s: Section, row: int, station: str, road: Claim) -> Section:
    """A train that has not come in after all keeps the line that was set for it."""
    if road.kind == "authorised":
        return with_train(s, row, lambda m: replace(m, admitted_to=(station, road.line)))
    return with_end(s, station, reception=s.end(station).reception or Reception(road.line, row, road.name))


@dataclass(frozen=True)
class LineSet(TrainFact, topic="line_set"):
    """For the reception signal that this follows."""

    line: str

    def apply(self, s: Section, by: Source) -> Section:
        return with_end(s, by.station, reception=Reception(self.line, self.row, self.train))


@dataclass(frozen=True)
class ReceivedOnLine(TrainFact, topic="received_on_line"):
    """For the arrival or return that this follows."""

    line: str
    obstructed_by: Message | None = None  # what had the line, where the driver had no authority to come in on it


@dataclass(frozen=True)
class ReceptionAuthorised(TrainFact, Reasoned, topic="reception_authorised"):
    serial: int | None  # a calling-on signal needs no form
    form: ReceptionForm
    line: str | None
    reason: str

    def apply(self, s: Section, by: Source) -> Section:
        s = with_end(s, by.station, signal_authorities_issued=self.serial) if self.serial else s
        return with_train(s, self.row, lambda m: replace(m, admitted_to=(by.station, self.line or "")))


@dataclass(frozen=True)
class DepartureAuthorised(TrainFact, Reasoned, topic="departure_authorised"):
    serial: int
    line: str
    gear: tuple[str, ...]
    reason: str | None

    def apply(self, s: Section, by: Source) -> Section:
        s = with_end(s, by.station, signal_authorities_issued=self.serial)
        return with_train(s, self.row, lambda m: replace(m, may_pass_starter_of=self.line))


@dataclass(frozen=True)
class GearPassed(TrainFact, topic="gear_passed"):
    """The movement that this follows went over disconnected or defective gear, with no authority to."""

    line: str
    gear: tuple[str, ...]


@dataclass(frozen=True)
class DriverAdvised(ControlFact, topic="driver_advised"):
    """Of the departure signal that was put back (GR 3.36(2))."""

    memo: str
