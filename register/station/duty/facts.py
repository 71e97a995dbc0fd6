"""Changes of duty: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.station.state import Handover, Station, StationFact


@dataclass(frozen=True)
class CameOnDuty(StationFact):
    staff: str

    def apply(self, station: Station, at: datetime) -> Station:
        since = station.duty_since if station.on_duty == self.staff else at
        return replace(station, on_duty=self.staff, duty_since=since, handover=None)


@dataclass(frozen=True)
class SignedOn(CameOnDuty, topic="signed_on"):
    """At a station that was unmanned."""


@dataclass(frozen=True)
class HandoverOffered(StationFact, Reasoned, topic="handover_offered"):
    to: str
    occupied_by: tuple[str, ...] = ()
    reason: str | None = None

    def apply(self, station: Station, at: datetime) -> Station:
        return replace(station, handover=Handover(self.to, at, self.occupied_by, self.reason))


@dataclass(frozen=True)
class ChargeTaken(CameOnDuty, topic="charge_taken"):
    instrument_test: Literal["ok", "failed"]
    failed_sections: tuple[str, ...] = ()


@dataclass(frozen=True)
class StationMasterRelieved(StationFact, Reasoned, topic="station_master_relieved"):
    """A supervisor put `to` on duty. The instrument test is still to be recorded, by taking over."""

    outgoing: str | None
    to: str
    reason: str

    def apply(self, station: Station, at: datetime) -> Station:
        return replace(station, on_duty=self.to, duty_since=at, handover=Handover(self.to, at))
