"""A block station: its sections, who is on duty, and its sheet of Private Numbers."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from register.kernel.event import Event, Fact
from register.kernel.immutable import replace
from register.kernel.vocabulary import PnPurpose


@dataclass(frozen=True)
class StationOpened(Fact, topic="station_opened"):
    code: str
    name: str
    local_name: str | None = None


@dataclass(frozen=True)
class SectionAttached(Fact, topic="section_attached"):
    section: str


@dataclass(frozen=True)
class SignedOn(Fact, topic="signed_on"):
    staff: str


@dataclass(frozen=True)
class HandoverOffered(Fact, topic="handover_offered"):
    to: str
    occupied_by: tuple[str, ...] = ()
    reason: str | None = None


@dataclass(frozen=True)
class ChargeTaken(Fact, topic="charge_taken"):
    staff: str
    instrument_test: Literal["ok", "failed"]
    failed_sections: tuple[str, ...] = ()


@dataclass(frozen=True)
class StationMasterRelieved(Fact, topic="station_master_relieved"):
    """A supervisor put `to` on duty. The instrument test is still to be recorded, by taking over."""

    outgoing: str | None
    to: str
    reason: str


@dataclass(frozen=True)
class PrivateNumberGiven(Fact, topic="private_number_given"):
    """One line of the PN sheet struck out, or a number typed from a paper sheet."""

    pn: int
    line: int | None  # its place on the service's sheet, from 1; None where it was typed
    purpose: PnPurpose
    section: str
    entry: int  # the version of the section's event that gave it
    row: int | None
    train: str | None


@dataclass(frozen=True)
class PrivateNumberSkipped(Fact, topic="private_number_skipped"):
    """Cancelled on the sheet as 'same as last PN' (BWM A 3.22(c))."""

    pn: int
    line: int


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
    sections: tuple[str, ...] = ()
    on_duty: str | None = None
    duty_since: datetime | None = None
    handover: Handover | None = None
    last_pn: int | None = None
    sheet_lines_used: int = 0
    version: int = 0


def station_stream(code: str) -> str:
    return f"station/{code}"


def evolve(station: Station | None, event: Event) -> Station:
    if isinstance(event.fact, StationOpened):
        station = Station(event.fact.code, event.fact.name, event.fact.local_name)
    elif station is None:
        raise ValueError(f"{event.originator_id} does not begin with its opening")
    return replace(_apply(station, event.fact, event.at), version=event.originator_version)


def _apply(station: Station, fact: Fact, at: datetime) -> Station:
    match fact:
        case PrivateNumberGiven():
            return replace(station, last_pn=fact.pn, sheet_lines_used=fact.line or station.sheet_lines_used)
        case PrivateNumberSkipped():
            return replace(station, sheet_lines_used=fact.line)
        case SectionAttached():
            return replace(station, sections=(*station.sections, fact.section))
        case SignedOn() | ChargeTaken():
            since = station.duty_since if station.on_duty == fact.staff else at
            return replace(station, on_duty=fact.staff, duty_since=since, handover=None)
        case HandoverOffered():
            return replace(station, handover=Handover(fact.to, at, fact.occupied_by, fact.reason))
        case StationMasterRelieved():
            return replace(station, on_duty=fact.to, duty_since=at, handover=Handover(fact.to, at))
    return station
