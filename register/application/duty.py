"""Signing on and changing duty (BWM A 2.6(e), 2.9)."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal

from register.application import access
from register.application.actions import close_timers
from register.application.answers import Receipt, Refusal
from register.application.draft import Draft
from register.application.timing import out_of_range
from register.kernel.command import Command
from register.kernel.errors import Forbidden, Invalid
from register.kernel.event import ActionRefused, Fact, Violation
from register.kernel.immutable import replace
from register.kernel.vocabulary import BLOCK_NAMES, Limits, SectionId, StaffId, Text, TrainNumber
from register.rules.case import Circumstances
from register.section.commands import Suspend
from register.section.facts import DutyChanged
from register.section.state import Section, section_stream
from register.staff import Staff, staff_stream
from register.station import (
    ChargeTaken,
    HandoverOffered,
    SignedOn,
    Station,
    StationMasterRelieved,
    station_stream,
)
from register.working.decide import decide, elapse

DUTY_ACTIONS: dict[str, type["DutyAction"]] = {}

# Each refusal's code, with its paragraph and meaning.
DUTY_RULES = {
    "station_manned": ("BWM A 2.9(b)", "Nobody else is on duty at the station."),
    "on_duty_elsewhere": ("BWM A 3.1", "A person is in charge of one station at a time."),
    "train_entries_open": ("BWM A 2.9(a), (c)", "A handover names every train still in hand."),
    "no_handover": ("BWM A 2.9(b)", "The station has been handed over to the person taking over."),
}


@dataclass(frozen=True)
class DutyAction(Command):
    def __init_subclass__(cls, type: str, title: str) -> None:
        cls.TYPE, cls.TITLE = type, title
        DUTY_ACTIONS[type] = cls


@dataclass(frozen=True)
class SignOn(DutyAction, type="sign_on", title="You cannot sign on"):
    """Takes charge of an unmanned station."""


@dataclass(frozen=True)
class HandOver(DutyAction, type="hand_over", title="The station cannot be handed over"):
    """Offers the station to the relief. The outgoing station master stays on duty until it is taken."""

    to: StaffId
    occupied_by: Annotated[tuple[TrainNumber, ...], Limits(0, 100)] = ()
    reason: Text | None = None


@dataclass(frozen=True)
class TakeOver(DutyAction, type="take_over", title="The station cannot be taken over"):
    """Takes charge, with the result of the instrument test. `sections` says which failed; by default all."""

    instrument_test: Literal["ok", "failed"]
    sections: Annotated[tuple[SectionId, ...], Limits(0, 100)] | None = None


@dataclass(frozen=True)
class Relieve(DutyAction, type="relieve", title="The station master cannot be relieved"):
    """A supervisor puts `to` on duty at once, in place of someone who cannot hand over."""

    ROLES = ("supervisor",)
    to: StaffId
    reason: Text


def change_duty(draft: Draft, staff: Staff, code: str, action: DutyAction) -> Receipt | Refusal:
    station, now = draft.station(code), draft.now
    _authorise(draft, staff, station, action)
    at = action.at or now
    _check_time(draft, station, action)
    incoming = _relief(draft, station, action.to) if isinstance(action, HandOver | Relieve) else staff
    if isinstance(action, Relieve) and (lapsed := access.lapsed_competency(draft, incoming)):
        raise Invalid("to", lapsed)
    failed = _failed_sections(station, action)
    sections = [elapse(draft.section(section_id), min(at, now)) for section_id in station.sections]

    if violations := _violations(draft, station, sections, action, incoming):
        refused = ActionRefused(action.TITLE, action.as_json(), violations)
        draft.record(station_stream(code), refused, staff.id, at=at, station=code)
        if isinstance(action, HandOver):
            for section in sections:
                if trains := _unnamed_trains([section], action):
                    fact = replace(refused, train=trains[0])
                    draft.record(section_stream(section.id), fact, staff.id, at=at, station=code)
        return Refusal(action.TITLE, violations)

    event = draft.record(station_stream(code), _fact(station, action, incoming, failed), staff.id, at=at, station=code)
    if not isinstance(action, HandOver):
        for section in sections:
            ruled = _ruled(draft, station, section, action, incoming, failed)
            draft.record(section_stream(section.id), ruled, staff.id, at=at, station=code)
    for section_id in failed:
        _suspend(draft, staff, code, section_id, at)
    blocks = tuple(f"{section.id}: {block}" for section in sections for block in _open_blocks(section))
    return Receipt(event.originator_version, event.originator_version, at, now, open_blocks=blocks)


def _authorise(draft: Draft, staff: Staff, station: Station, action: DutyAction) -> None:
    access.require_role(staff, *action.ROLES)
    if isinstance(action, HandOver):
        if station.on_duty != staff.id:
            access.require_posting(staff, station.code)
            raise Forbidden("not_on_duty", f"{staff.id} is not on duty at {station.code}.")
    elif not isinstance(action, Relieve):
        access.require_posting(staff, station.code)
        access.require_competency(draft, staff)


def _check_time(draft: Draft, station: Station, action: DutyAction) -> None:
    """It goes in the register of each of the station's sections, so each one's limits hold."""
    if action.at is None:
        return
    now = draft.now
    latest = max(filter(None, (draft.section(each).last_at for each in station.sections)), default=None)
    if fault := out_of_range(action.at, now, latest):
        raise Invalid("at", fault)
    if isinstance(action, TakeOver) and station.handover and out_of_range(action.at, now, station.handover.at):
        raise Invalid("at", f"It is more than 60 seconds before the handover, at {station.handover.at.isoformat()}.")


def _relief(draft: Draft, station: Station, staff_id: str) -> Staff:
    relief = draft.find(staff_stream(staff_id))
    if not (isinstance(relief, Staff) and relief.role == "station_master" and station.code in relief.stations):
        raise Invalid("to", f"{staff_id} is not a station master posted at {station.code}.")
    if station.on_duty == staff_id:
        raise Invalid("to", f"{staff_id} is already on duty at {station.code}.")
    return relief


def _failed_sections(station: Station, action: DutyAction) -> tuple[str, ...]:
    if not isinstance(action, TakeOver):
        return ()
    if strangers := [section for section in action.sections or () if section not in station.sections]:
        raise Invalid("sections", f"{station.code} has no section {strangers[0]}.")
    if action.instrument_test == "ok":
        if action.sections:
            raise Invalid("sections", "It names instruments that failed, but `instrument_test` is ok.")
        return ()
    return tuple(dict.fromkeys(action.sections or station.sections))


def _unnamed_trains(sections: list[Section], action: HandOver) -> list[str]:
    in_hand = dict.fromkeys(movement.train for section in sections for movement in section.movements)
    return [train for train in in_hand if train not in action.occupied_by]


def _violations(
    draft: Draft, station: Station, sections: list[Section], action: DutyAction, incoming: Staff
) -> tuple[Violation, ...]:
    broken = {}
    if isinstance(action, SignOn) and station.on_duty:
        broken["station_manned"] = f"{station.on_duty} is on duty at {station.code}, and must hand over."
    if isinstance(action, TakeOver) and not (station.handover and station.handover.to == incoming.id):
        broken["no_handover"] = f"{station.code} has not been handed over to {incoming.id}. Ask for that first."
    if isinstance(action, HandOver):
        if trains := ", ".join(_unnamed_trains(sections, action)):
            broken["train_entries_open"] = (
                f"The entries for {trains} are not complete. Stay until they are, or, for a working or "
                "long-delayed train, name it in `occupied_by`."
            )
    elif elsewhere := access.duty_station(
        draft, incoming, tuple(code for code in incoming.stations if code != station.code)
    ):
        broken["on_duty_elsewhere"] = f"{incoming.id} is on duty at {elsewhere}, and must hand over there first."
    return tuple(Violation(code, DUTY_RULES[code][0], message) for code, message in broken.items())


def _fact(station: Station, action: DutyAction, incoming: Staff, failed: tuple[str, ...]) -> Fact:
    match action:
        case HandOver():
            return HandoverOffered(incoming.id, action.occupied_by, action.reason)
        case TakeOver():
            return ChargeTaken(incoming.id, action.instrument_test, failed)
        case Relieve():
            return StationMasterRelieved(station.on_duty, incoming.id, action.reason)
    return SignedOn(incoming.id)


def _ruled(
    draft: Draft,
    before: Station,
    section: Section,
    action: DutyAction,
    incoming: Staff,
    failed: tuple[str, ...],
) -> DutyChanged:
    ruled = in_charge(section, draft.station(before.code), incoming)
    if isinstance(action, SignOn):
        return replace(ruled, how="sign_on")
    if before.on_duty and before.on_duty != incoming.id:
        ruled = replace(ruled, outgoing=before.on_duty, outgoing_name=draft.staff(before.on_duty).name)
    if isinstance(action, Relieve):
        return replace(ruled, how="relieved", reason=action.reason)
    assert before.handover is not None
    return replace(
        ruled,
        how="take_over",
        handed_over_at=before.handover.at,
        instrument_test="failed" if section.id in failed else "ok",
        reason=before.handover.reason,
    )


def in_charge(section: Section, station: Station, staff: Staff) -> DutyChanged:
    """Who is in charge of one end, with the readings that they take on."""
    assert station.duty_since is not None
    end = section.end(station.code)
    return DutyChanged(
        station.code,
        "in_charge",
        staff.id,
        staff.name,
        station.duty_since,
        counters=end.counters,
        token_balance=len(end.tokens) if section.layout.token_class else None,
        last_pn=end.last_pn,
        trains_in_hand=tuple(movement.train for movement in section.movements),
        open_blocks=_open_blocks(section),
    )


def _open_blocks(section: Section) -> tuple[str, ...]:
    return tuple(
        f"{BLOCK_NAMES[block.kind]} {block.id} by {block.sender}, {block.stage.replace('_', ' ')}: {block.reason}"
        for block in section.blocks
    )


def _suspend(draft: Draft, staff: Staff, code: str, section_id: str, at: datetime) -> None:
    clock = min(at, draft.now)
    close_timers(draft, section_id, clock)
    action = Suspend("instrument_failure", "The instrument failed its test at the change of duty")
    entry = None
    for fact in decide(draft.section(section_id), action, Circumstances(code, clock)).facts:
        event = draft.record(section_stream(section_id), fact, staff.id, at=at, station=code, follows=entry)
        entry = entry or event.originator_version
