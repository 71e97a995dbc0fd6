"""A station as it stands, and how it comes to be set up."""

from dataclasses import dataclass
from datetime import datetime

from register.kernel.event import Event, Fact
from register.kernel.immutable import replace


@dataclass(frozen=True)
class Handover:
    to: str
    at: datetime
    occupied_by: tuple[str, ...] = ()
    reason: str | None = None


@dataclass(frozen=True)
class Station:
    code: str
    name: str
    local_name: str | None = None
    on_paper: bool = False  # it keeps a paper register, and its neighbours work it by heard steps
    sections: tuple[str, ...] = ()
    on_duty: str | None = None
    duty_since: datetime | None = None
    handover: Handover | None = None
    last_pn: int | None = None
    sheet_lines_used: int = 0
    version: int = 0


class StationFact(Fact):
    def apply(self, station: Station, at: datetime) -> Station:
        """The station after this fact. It judges nothing."""
        return station


@dataclass(frozen=True)
class StationOpened(StationFact, topic="station_opened"):
    code: str
    name: str
    local_name: str | None = None


@dataclass(frozen=True)
class StationAmended(StationFact, topic="station_amended"):
    name: str
    local_name: str | None
    on_paper: bool

    def apply(self, station: Station, at: datetime) -> Station:
        return replace(station, name=self.name, local_name=self.local_name, on_paper=self.on_paper)


@dataclass(frozen=True)
class SectionAttached(StationFact, topic="section_attached"):
    section: str

    def apply(self, station: Station, at: datetime) -> Station:
        return replace(station, sections=(*station.sections, self.section))


def station_stream(code: str) -> str:
    return f"station/{code}"


def evolve(station: Station | None, event: Event) -> Station:
    if isinstance(event.fact, StationOpened):
        station = Station(event.fact.code, event.fact.name, event.fact.local_name)
    elif station is None:
        raise ValueError(f"{event.originator_id} does not begin with its opening")
    if isinstance(event.fact, StationFact):
        station = event.fact.apply(station, event.at)
    return replace(station, version=event.originator_version)
