"""A station as it stands, and how it comes to be set up."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import reduce
from typing import Literal

from register.kernel.event import Event, Fact
from register.kernel.immutable import replace
from register.kernel.vocabulary import Category

Passage = tuple[str, int]  # a section, and a row of its register


@dataclass(frozen=True)
class Handover:
    to: str
    at: datetime
    occupied_by: tuple[str, ...] = ()
    reason: str | None = None


@dataclass(frozen=True)
class Standing:
    """A train in the station."""

    train: str
    line: str | None
    category: Category | None
    since: datetime
    set_off_at: datetime  # when it began to come here. A departure from then on is this train's
    came_by: Passage | None = None  # None where it was placed, and was not due on that line
    placed: bool = False  # the station has said where it stands, so it stays if its arrival is taken back


@dataclass(frozen=True)
class Departure:
    """Kept for a while, since its arrival may be logged after it, or it may be retracted."""

    train: str
    at: datetime
    went_by: Passage | None  # None where it was taken off the running lines
    stood: Standing | None


@dataclass(frozen=True)
class Restriction:
    """What keeps running lines out of use until someone ends it."""

    serial: int
    kind: Literal["blocked", "disconnection", "defect"]
    gear: str | None
    lines: tuple[str, ...]
    reason: str
    since: datetime
    stage: Literal["offered", "in_force", "reconnection_offered"] = "in_force"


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
    lines: tuple[str, ...] = ()
    standing: tuple[Standing, ...] = ()
    departures: tuple[Departure, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    restrictions_made: int = 0
    last_at: datetime | None = None  # the latest time of an action on its lines or gear
    filed_until: datetime | None = None  # the latest time under which anything is filed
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
    lines: tuple[str, ...] = ()

    def apply(self, station: Station, at: datetime) -> Station:
        return replace(station, name=self.name, local_name=self.local_name, on_paper=self.on_paper, lines=self.lines)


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
        station = event.fact.apply(station, event.filed_at)
    if event.action and not event.mistimed:
        station = replace(station, last_at=max(station.last_at or event.at, event.at))
    filed_until = max(station.filed_until or event.filed_at, event.filed_at)
    return replace(station, version=event.originator_version, filed_until=filed_until)


def station_as_it_stood(station: Station, later: Sequence[Event], time: datetime) -> Station:
    """Brings an earlier state up to `time`. Settings count from the first live entry that was made under them."""
    live = (x.originator_version for x in later if x.filed_at <= time and not (x.journal or x.heard_by))
    reached = max(live, default=0)
    settings = (x for x in later if isinstance(x.fact, StationAmended | SectionAttached))
    early = {x.originator_version for x in settings if x.originator_version < reached}
    return reduce(evolve, (x for x in later if x.filed_at <= time or x.originator_version in early), station)
