"""Signing on and changing duty (BWM A 2.6(e), 2.9)."""

from collections.abc import Iterable

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE
from register.kernel.errors import Invalid
from register.kernel.message import Message, joined, say
from register.section.model.state import Section
from register.station.case import StationCase, station_step
from register.station.duty.commands import DutyAction, HandOver, Relieve, SignOn, TakeOver
from register.station.duty.facts import ChargeTaken, HandoverOffered, SignedOn, StationMasterRelieved
from register.station.state import Station


def unnamed_trains(sections: Iterable[Section], action: HandOver) -> list[str]:
    named, in_hand = {train.upper() for train in action.occupied_by}, (m for each in sections for m in each.movements)
    return list(dict.fromkeys(m.train for m in in_hand if named.isdisjoint(map(str.upper, (m.train, *m.aliases)))))


def failed_sections(station: Station, action: TakeOver) -> tuple[str, ...]:
    if strangers := [section for section in action.sections or () if section not in station.sections]:
        raise Invalid(
            "sections", say("{station} has no section {section}.", station=station.code, section=strangers[0])
        )
    if action.instrument_test == "ok":
        if action.sections:
            raise Invalid("sections", say("It names instruments that failed, but `instrument_test` is ok."))
        return ()
    return tuple(dict.fromkeys(action.sections or station.sections))


@precondition("station_manned", rule=OWN_RULE)
def station_unmanned(c: StationCase[SignOn]) -> Message | None:
    """Nobody else is on duty at the station."""
    if c.station.on_duty:
        return say(
            "{staff} is on duty at {station}, and must hand over.", staff=c.station.on_duty, station=c.station.code
        )
    return None


@precondition("on_duty_elsewhere", rule=OWN_RULE)
def free_to_take_charge(c: StationCase[DutyAction]) -> Message | None:
    """A person is in charge of one station at a time."""
    if elsewhere := c.on_duty_elsewhere:
        return say(
            "{staff} is on duty at {station}, and must hand over there first.", staff=c.incoming.id, station=elsewhere
        )
    return None


@precondition("train_entries_open", rule="duty")
def every_train_named(c: StationCase[HandOver]) -> Message | None:
    """A handover names every train still in hand."""
    if trains := unnamed_trains(c.sections, c.action):
        return say(
            "The entries for {trains} are not complete. Stay until they are, or, for a working or "
            "long-delayed train, name it in `occupied_by`.",
            trains=joined(trains, ", "),
        )
    return None


@precondition("no_handover", rule="duty")
def handed_over(c: StationCase[TakeOver]) -> Message | None:
    """The station has been handed over to the person taking over."""
    failed_sections(c.station, c.action)  # a request that cannot be right is told so, and is not stored as refused
    if c.station.handover and c.station.handover.to == c.incoming.id:
        return None
    return say(
        "{station} has not been handed over to {staff}. Ask for that first.",
        station=c.station.code,
        staff=c.incoming.id,
    )


@station_step(SignOn).needing(station_unmanned, free_to_take_charge)
def sign_on(c: StationCase[SignOn]) -> Facts:
    yield SignedOn(c.incoming.id)


@station_step(HandOver).needing(every_train_named)
def hand_over(c: StationCase[HandOver]) -> Facts:
    yield HandoverOffered(c.incoming.id, c.action.occupied_by, c.action.reason)


@station_step(TakeOver).needing(handed_over, free_to_take_charge)
def take_over(c: StationCase[TakeOver]) -> Facts:
    yield ChargeTaken(c.incoming.id, c.action.instrument_test, failed_sections(c.station, c.action))


@station_step(Relieve).needing(free_to_take_charge)
def relieve(c: StationCase[Relieve]) -> Facts:
    yield StationMasterRelieved(c.station.on_duty, c.incoming.id, c.action.reason)


STEPS: Steps = {"sign_on": sign_on, "hand_over": hand_over, "take_over": take_over, "relieve": relieve}
