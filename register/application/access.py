"""Who may read and do what."""

from collections.abc import Sequence
from dataclasses import dataclass

from register.application.draft import Draft
from register.kernel.command import Command
from register.kernel.errors import Forbidden
from register.kernel.message import Message, either, say
from register.kernel.vocabulary import ROLE_NAMES, Role
from register.section.model.layout import Layout
from register.staff import Staff
from register.station.state import Station

AUDITORS: tuple[Role, ...] = ("supervisor", "investigator")


@dataclass(frozen=True)
class Viewer:
    """Whose eyes a section is shown to, which decides the Private Numbers that they see."""

    station: str | None = None  # the end at which they are on duty
    sees_all: bool = False


AUDITOR = Viewer(sees_all=True)


def require_role(staff: Staff, *roles: Role) -> None:
    if staff.role not in roles:
        wanted = either(ROLE_NAMES[role] for role in roles)
        raise Forbidden(
            "forbidden", say("This is for the role {wanted}, and {id} does not hold it.", wanted=wanted, id=staff.id)
        )


def require_posting(staff: Staff, *stations: str) -> None:
    if not any(station in staff.stations for station in stations):
        raise Forbidden("forbidden", say("{id} is not posted at {stations}.", id=staff.id, stations=either(stations)))


def lapsed_competency(draft: Draft, staff: Staff) -> Message | None:
    """Judged by the server's date, so that an earlier `at` revives no certificate (GR 14.04)."""
    if staff.is_competent(draft.today):
        return None
    return say("The competency certificate of {id} expired on {day}.", id=staff.id, day=str(staff.competency_expires))


def require_competency(draft: Draft, staff: Staff) -> None:
    if lapsed := lapsed_competency(draft, staff):
        raise Forbidden("competency_expired", lapsed)


def may_read(staff: Staff, layout: Layout) -> bool:
    if staff.role in AUDITORS:
        return True
    return staff.role != "admin" and any(station in staff.stations for station in layout.stations)


def duty_station(draft: Draft, staff: Staff, stations: tuple[str, ...]) -> str | None:
    """Which of these stations the person is in charge of."""
    for code in stations:
        if code in staff.stations and draft.station(code).on_duty == staff.id:
            return code
    return None


def viewer(draft: Draft, staff: Staff, layout: Layout) -> Viewer:
    """How this person sees the section. Raises Forbidden if they may not read it."""
    if not may_read(staff, layout):
        raise Forbidden("forbidden", say("{id} may not read section {other_id}.", id=staff.id, other_id=layout.id))
    return AUDITOR if staff.role in AUDITORS else Viewer(duty_station(draft, staff, layout.stations))


def acting_station(draft: Draft, staff: Staff, layout: Layout, commands: list[Command]) -> str | None:
    """The end from which this person may take these actions; None for a maintainer, who has no end."""
    for command in commands:
        require_role(staff, *command.ROLES)
    require_posting(staff, *layout.stations)
    station = None
    if staff.role == "station_master":
        station = duty_station(draft, staff, layout.stations)
        if station is None:
            raise Forbidden("not_on_duty", say("{id} is not on duty at either end. Sign on or take over.", id=staff.id))
    if not all(command.protective for command in commands):
        require_competency(draft, staff)
    return station


def require_charge(draft: Draft, staff: Staff, code: str, commands: Sequence[Command]) -> None:
    """For actions at a station: its station master on duty, or a maintainer who is posted there."""
    for command in commands:
        require_role(staff, *command.ROLES)
    station = draft.station(code)
    require_posting(staff, code)
    if staff.role == "station_master" and station.on_duty != staff.id:
        raise Forbidden("not_on_duty", say("{staff} is not on duty at {station}.", staff=staff.id, station=code))
    if not all(command.protective for command in commands):
        require_competency(draft, staff)


def station_viewer(staff: Staff, station: Station) -> Viewer:
    """How this person sees the station. Raises Forbidden if they may not read it."""
    if staff.role in AUDITORS:
        return AUDITOR
    if staff.role == "admin" or station.code not in staff.stations:
        raise Forbidden("forbidden", say("{id} may not read station {station}.", id=staff.id, station=station.code))
    return Viewer(station.code if station.on_duty == staff.id else None)
