"""Recording a change of duty, at the station and in each of its registers."""

from datetime import datetime
from typing import NamedTuple

from register.application import access
from register.application.actions import close_timers
from register.application.answers import Receipt, Refusal
from register.application.draft import Draft
from register.application.timing import Mistimed, out_of_range
from register.kernel.errors import Forbidden, Invalid
from register.kernel.event import ActionRefused, Fact, Violation
from register.kernel.immutable import replace
from register.kernel.message import Message, joined, say
from register.section.decide import elapse
from register.section.failure.facts import BlockWorkingSuspended
from register.section.model.state import Section, section_stream
from register.staff import Staff, staff_stream
from register.station.case import StationCase
from register.station.decide import decide
from register.station.duty.commands import DutyAction, HandOver, ReliefAction, TakeOver
from register.station.duty.facts import ChargeTaken, HandoverOffered
from register.station.duty.rules import unnamed_trains
from register.station.duty.ruling import in_charge, open_blocks, ruled
from register.station.listing import what_stands
from register.station.state import Station, station_stream


class Changed(NamedTuple):
    receipt: Receipt
    in_registers: dict[str, list[Fact]]  # what is still to be entered on each section


def change_duty(draft: Draft, staff: Staff, code: str, action: DutyAction) -> Receipt | Refusal:
    station, now, at = draft.station(code), draft.now, action.at or draft.now
    authorise(draft, staff, station, action)
    latest = max(filter(None, (draft.section(each).last_at for each in station.sections)), default=None)
    # It goes in the register of each of the station's sections, so each one's limits hold.
    if action.at and (fault := out_of_range(at, now, latest, draft.zone)):
        raise Mistimed(fault)
    if action.at and (fault := before_the_handover(station, action, at, now)):
        raise Invalid("at", fault)
    sections = tuple(elapse(draft.section(section_id), min(at, now)) for section_id in station.sections)
    if isinstance(changed := take_charge(draft, staff, station, sections, action), Changed):
        for section_id, facts in changed.in_registers.items():
            for fact in facts:
                if fact.IS_ACTION:
                    close_timers(draft, section_id, min(at, now))
                draft.record(section_stream(section_id), fact, staff.id, at=at, station=code)
        return changed.receipt
    refused = ActionRefused(action.TITLE, action.as_json(), changed)
    draft.record(station_stream(code), refused, staff.id, at=at, station=code)
    for section in sections:  # a train's own register shows the handover that it held up
        if isinstance(action, HandOver) and (trains := unnamed_trains([section], action)):
            draft.record(section_stream(section.id), replace(refused, train=trains[0]), staff.id, at=at, station=code)
    return Refusal(action.TITLE, changed)


def take_charge(
    draft: Draft, staff: Staff, station: Station, sections: tuple[Section, ...], action: DutyAction
) -> Changed | tuple[Violation, ...]:
    """Judges it against the sections as they stood at its time, and drafts it at the station."""
    code, at = station.code, action.at or draft.now
    incoming = _relief(draft, station, action) if isinstance(action, ReliefAction) else staff
    elsewhere = access.duty_station(draft, incoming, tuple(each for each in incoming.stations if each != code))
    decision = decide(StationCase(station, sections, action, incoming, elsewhere))
    if decision.violations:
        return decision.violations
    [fact] = decision.facts
    version = draft.record(station_stream(code), fact, staff.id, at=at, station=code).originator_version
    outgoing, in_registers = draft.staff(station.on_duty) if station.on_duty else None, dict[str, list[Fact]]()
    for section in () if isinstance(fact, HandoverOffered) else sections:
        in_registers[section.id] = [
            ruled(in_charge(section, draft.station(code), incoming), fact, section.id, station, outgoing)
        ]
        if isinstance(fact, ChargeTaken) and section.id in fact.failed_sections:
            reason = say("The instrument failed its test at the change of duty")
            in_registers[section.id].append(
                BlockWorkingSuspended(section.layout.stations, "instrument_failure", reason, needs_certificate=True)
            )
    blocks = tuple(joined([section.id, block], ": ") for section in sections for block in open_blocks(section))
    return Changed(
        Receipt(version, version, at, draft.now, open_blocks=blocks, at_station=what_stands(station)),
        in_registers,
    )


def before_the_handover(station: Station, action: DutyAction, at: datetime, now: datetime) -> Message | None:
    if isinstance(action, TakeOver) and station.handover and out_of_range(at, now, station.handover.at):
        return say("It is more than 60 seconds before the handover, at {time}.", time=station.handover.at.isoformat())
    return None


def authorise(draft: Draft, staff: Staff, station: Station, action: DutyAction) -> None:
    access.require_role(staff, *action.ROLES)
    if action.BY == "incoming":
        access.require_posting(staff, station.code)
        access.require_competency(draft, staff)
    elif action.BY == "outgoing" and station.on_duty != staff.id:
        access.require_posting(staff, station.code)
        raise Forbidden(
            "not_on_duty", say("{staff} is not on duty at {station}.", staff=staff.id, station=station.code)
        )


def _relief(draft: Draft, station: Station, action: ReliefAction) -> Staff:
    relief, who = draft.find(staff_stream(action.to)), {"staff": action.to, "station": station.code}
    if not (isinstance(relief, Staff) and relief.role == "station_master" and station.code in relief.stations):
        raise Invalid("to", say("{staff} is not a station master posted at {station}.", **who))
    if station.on_duty == action.to:
        raise Invalid("to", say("{staff} is already on duty at {station}.", **who))
    # One who takes over has their certificate checked then. One who is put in charge never takes that step first.
    if action.BY == "outsider" and (lapsed := access.lapsed_competency(draft, relief)):
        raise Invalid("to", lapsed)
    return relief
