"""Recording a change of duty, at the station and in each of its registers."""

from datetime import datetime

from register.application import access
from register.application.actions import close_timers
from register.application.answers import Receipt, Refusal
from register.application.draft import Draft
from register.application.timing import out_of_range
from register.kernel.errors import Forbidden, Invalid
from register.kernel.event import ActionRefused
from register.kernel.immutable import replace
from register.kernel.message import say
from register.section.decide import elapse
from register.section.failure.facts import BlockWorkingSuspended
from register.section.model.state import section_stream
from register.staff import Staff, staff_stream
from register.station.case import StationCase
from register.station.decide import decide
from register.station.duty.commands import DutyAction, HandOver, ReliefAction, TakeOver
from register.station.duty.facts import ChargeTaken, HandoverOffered
from register.station.duty.rules import unnamed_trains
from register.station.duty.ruling import in_charge, open_blocks, ruled
from register.station.state import Station, station_stream


def change_duty(draft: Draft, staff: Staff, code: str, action: DutyAction) -> Receipt | Refusal:
    station, now, at = draft.station(code), draft.now, action.at or draft.now
    _authorise(draft, staff, station, action)
    _check_time(draft, station, action)
    incoming = _relief(draft, station, action) if isinstance(action, ReliefAction) else staff
    sections = tuple(elapse(draft.section(section_id), min(at, now)) for section_id in station.sections)
    elsewhere = access.duty_station(draft, incoming, tuple(each for each in incoming.stations if each != code))

    decision = decide(StationCase(station, sections, action, incoming, elsewhere))
    if decision.violations:
        refused = ActionRefused(action.TITLE, action.as_json(), decision.violations)
        draft.record(station_stream(code), refused, staff.id, at=at, station=code)
        for section in sections:  # a train's own register shows the handover that it held up
            if isinstance(action, HandOver) and (trains := unnamed_trains([section], action)):
                draft.record(
                    section_stream(section.id), replace(refused, train=trains[0]), staff.id, at=at, station=code
                )
        return Refusal(action.TITLE, decision.violations)

    [fact] = decision.facts
    version = draft.record(station_stream(code), fact, staff.id, at=at, station=code).originator_version
    outgoing = draft.staff(station.on_duty) if station.on_duty else None
    for section in () if isinstance(fact, HandoverOffered) else sections:
        line = ruled(in_charge(section, draft.station(code), incoming), fact, section.id, station, outgoing)
        draft.record(section_stream(section.id), line, staff.id, at=at, station=code)
    for section_id in fact.failed_sections if isinstance(fact, ChargeTaken) else ():
        _suspend(draft, staff, code, section_id, at)
    blocks = tuple(f"{section.id}: {block}" for section in sections for block in open_blocks(section))
    return Receipt(version, version, at, now, open_blocks=blocks)


def _authorise(draft: Draft, staff: Staff, station: Station, action: DutyAction) -> None:
    access.require_role(staff, *action.ROLES)
    if action.BY == "incoming":
        access.require_posting(staff, station.code)
        access.require_competency(draft, staff)
    elif action.BY == "outgoing" and station.on_duty != staff.id:
        access.require_posting(staff, station.code)
        raise Forbidden(
            "not_on_duty", say("{staff} is not on duty at {station}.", staff=staff.id, station=station.code)
        )


def _check_time(draft: Draft, station: Station, action: DutyAction) -> None:
    """It goes in the register of each of the station's sections, so each one's limits hold."""
    if action.at is None:
        return
    now = draft.now
    latest = max(filter(None, (draft.section(each).last_at for each in station.sections)), default=None)
    if fault := out_of_range(action.at, now, latest):
        raise Invalid("at", fault)
    if isinstance(action, TakeOver) and station.handover and out_of_range(action.at, now, station.handover.at):
        raise Invalid(
            "at",
            say("It is more than 60 seconds before the handover, at {time}.", time=station.handover.at.isoformat()),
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


def _suspend(draft: Draft, staff: Staff, code: str, section_id: str, at: datetime) -> None:
    close_timers(draft, section_id, min(at, draft.now))
    lines, reason = (
        draft.section(section_id).layout.stations,
        say("The instrument failed its test at the change of duty"),
    )
    fact = BlockWorkingSuspended(lines, "instrument_failure", reason, needs_certificate=True)
    draft.record(section_stream(section_id), fact, staff.id, at=at, station=code)
