"""What a slip or catch siding forbids until its points and key are right."""

from register.engine.precondition import precondition
from register.kernel.message import Message, say
from register.kernel.vocabulary import PART_NAMES
from register.section.controls.rules import advise
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.state import Section

SIDING_KEYS = frozenset({"slip_siding", "catch_siding"})


def has_siding(section: Section, station: str, siding: str) -> bool:
    return station in (section.layout.slip_sidings if siding == "slip" else section.layout.catch_sidings)


@precondition("points_not_set", rule="siding_points")
def slip_points_set(c: Case[Action]) -> Message | None:
    """Where there is a slip siding, its points are set before a driver is given any authority."""
    leaving = c.found is None or c.found.place == "waiting"
    if leaving and has_siding(c.section, c.station, "slip") and "slip" not in c.end.points_set:
        return say("The slip siding points are not set. Take out the key and set them first.")
    return None


@precondition("points_not_set", rule="siding_points")
def catch_points_set(c: Case[Action]) -> Message | None:
    """Where there is a catch siding, its points are set before an arriving train is signalled in."""
    arriving = c.found is None or c.found.receiver == c.station
    if arriving and has_siding(c.section, c.station, "catch") and "catch" not in c.end.points_set:
        return say("The catch siding points are not set. Set them once the train has stopped at the signal.")
    return None


@precondition("siding_key_out", rule="siding_order")
def siding_keys_in(c: Case[Action]) -> Message | None:
    """Both ends' siding keys are in."""
    out = [
        say("the {part} at {station} is out", part=PART_NAMES[key], station=end.station)
        for end in c.section.ends
        for key in sorted(end.keys_out & SIDING_KEYS)
    ]
    return advise(out, say("Put the points to normal and restore the key first."))
