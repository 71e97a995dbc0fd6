"""Blocked lines, disconnections and defects: what is recorded, and what each fact changes."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar, Literal

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.station.state import Restriction, Station, StationFact


@dataclass(frozen=True)
class RestrictionFact(StationFact):
    """Each says in full which restriction it is about, so that it can be read alone."""

    restriction: int
    gear: str | None
    lines: tuple[str, ...]


@dataclass(frozen=True)
class RestrictionBegun(RestrictionFact, Reasoned):
    KIND: ClassVar[Literal["blocked", "disconnection", "defect"]]

    reason: str

    def apply(self, station: Station, at: datetime) -> Station:
        if any(each.serial == self.restriction for each in station.restrictions):
            return station
        new = Restriction(self.restriction, self.KIND, self.gear, self.lines, self.reason, at)
        new = replace(new, stage="offered") if self.KIND == "disconnection" else new
        made = max(station.restrictions_made, self.restriction)
        return replace(station, restrictions=(*station.restrictions, new), restrictions_made=made)


class RestrictionEnded(RestrictionFact):
    def apply(self, station: Station, at: datetime) -> Station:
        return replace(station, restrictions=tuple(x for x in station.restrictions if x.serial != self.restriction))


def _changed(station: Station, serial: int, change: Callable[[Restriction], Restriction]) -> Station:
    return replace(station, restrictions=tuple(change(x) if x.serial == serial else x for x in station.restrictions))


@dataclass(frozen=True)
class RunningLineBlocked(RestrictionBegun, topic="running_line_blocked"):
    KIND = "blocked"


@dataclass(frozen=True)
class RunningLineCleared(RestrictionEnded, topic="running_line_cleared"):
    pass


@dataclass(frozen=True)
class DisconnectionOffered(RestrictionBegun, topic="disconnection_offered"):
    KIND = "disconnection"


@dataclass(frozen=True)
class DisconnectionAccepted(RestrictionFact, topic="disconnection_accepted"):
    def apply(self, station: Station, at: datetime) -> Station:
        return _changed(station, self.restriction, lambda x: replace(x, stage="in_force", since=at))


@dataclass(frozen=True)
class DisconnectionDeclined(RestrictionEnded, Reasoned, topic="disconnection_declined"):
    reason: str


@dataclass(frozen=True)
class DefectReported(RestrictionBegun, topic="defect_reported"):
    KIND = "defect"


@dataclass(frozen=True)
class ReconnectionOffered(RestrictionFact, topic="reconnection_offered"):
    def apply(self, station: Station, at: datetime) -> Station:
        return _changed(station, self.restriction, lambda x: replace(x, stage="reconnection_offered"))


@dataclass(frozen=True)
class ReconnectionAccepted(RestrictionEnded, topic="reconnection_accepted"):
    pass


@dataclass(frozen=True)
class RestrictionMerged(RestrictionEnded, topic="restriction_merged"):
    """It was written up late, and the same thing had meanwhile been reported again."""

    into: int
