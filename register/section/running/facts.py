"""Signals, and a train's progress through the section: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar, Literal

from register.kernel.immutable import replace
from register.section.interruption.facts import after_coming_out, after_entry
from register.section.model.changes import (
    Source,
    parted,
    set_off,
    sound_buzzers,
    toggled,
    token_reaches,
    with_end,
    with_held,
    with_train,
)
from register.section.model.facts import ActuallyTimed, ControlFact, TrainFact
from register.section.model.movement import Place
from register.section.model.state import PastTrain, Section
from register.section.running_lines.claims import road_in


@dataclass(frozen=True)
class SignalWorked(ControlFact, topic="signal_worked"):
    signal: Literal["lss", "reception"]
    position: Literal["on", "off"]

    def apply(self, s: Section, by: Source) -> Section:
        off = self.position == "off"
        s = with_end(s, by.station, signals_off=toggled(s.end(by.station).signals_off, self.signal, off))
        if self.signal == "lss":
            return with_train(s, self.row, lambda m: replace(m, lss_off=off))
        return with_end(s, by.station, reception=None) if s.end(by.station).reception and not off else s


@dataclass(frozen=True)
class TrainEntered(TrainFact, ActuallyTimed, topic="train_entered"):
    actual_time: datetime | None = None

    def apply(self, s: Section, by: Source) -> Section:
        movement = s.movement(self.row)
        s = with_train(
            s, self.row, lambda m: replace(m, place="inside", entered_at=self.actual_time or by.at, lss_off=False)
        )
        if movement is None:
            return s
        return after_entry(set_off(sound_buzzers(s, movement.line), movement, by.at), movement)


@dataclass(frozen=True)
class TrainStopped(TrainFact, topic="train_stopped"):
    """At the First Stop Signal."""

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, stopped=True))


@dataclass(frozen=True)
class CameOut(TrainFact, ActuallyTimed):
    PLACE: ClassVar[Place]

    complete: bool
    actual_time: datetime | None = None

    def apply(self, s: Section, by: Source) -> Section:
        movement = s.movement(self.row)
        if movement is None:
            return s
        road = road_in(s, movement, by.station)
        if (held := s.end(by.station).reception) and (held.row == self.row or (road and road.kind == "signalled")):
            s = with_end(s, by.station, reception=None)
        movement = replace(movement, admitted_to=None) if movement.admitted_to else movement
        if not movement.portions_at:  # otherwise the token came in with the first portion
            s = token_reaches(s, self.row, by.station)
        if not self.complete:
            s = s if movement.incomplete_at else parted(s)
            return with_held(
                s, replace(movement, incomplete_at=by.station, portions_at=movement.portions_at | {by.station})
            )
        s = after_coming_out(s, movement, by.station)
        pn = movement.pn("line_clear")
        number = pn.number if pn and pn.repeated else None
        returned = self.PLACE == "returned"
        past = PastTrain(
            self.row, self.train, movement.sender, number, movement.entered_at, by.at, returned, movement.category, road
        )
        s = replace(sound_buzzers(s, movement.line), last_trains=(*s.last_trains[-2:], past))
        return with_held(
            s,
            replace(
                movement, place=self.PLACE, incomplete_at=None, portions_at=frozenset(), portions_vouched_by=frozenset()
            ),
        )


@dataclass(frozen=True)
class TrainArrived(CameOut, topic="train_arrived"):
    PLACE = "arrived"


@dataclass(frozen=True)
class TrainReturned(CameOut, topic="train_returned"):
    PLACE = "returned"


@dataclass(frozen=True)
class TimeAdvised(TrainFact, topic="time_advised"):
    """On a panel, its row may already have ended."""

    STANDS_ALONE = True
    of: Literal["departure", "arrival"]


@dataclass(frozen=True)
class GuardVouched(TrainFact, topic="guard_vouched"):
    """For the arrival that this follows."""

    guard: str | None
    pn: int | None  # the Guard's
