"""When a siding's steps are due, for `next`."""

from typing import Literal

from register.section.controls.commands import MoveKey
from register.section.model.commands import Action
from register.section.model.movement import Movement
from register.section.model.moves import Move, Side, Turn, When, is_coming, is_ready
from register.section.model.state import Section
from register.section.running.commands import LogStop
from register.section.sidings.commands import WorkPoints
from register.section.sidings.guards import has_siding


def restore_siding(by: Side, siding: Literal["slip", "catch"], when: When) -> Move:
    """Puts a siding's points to normal, and then its key back."""
    key: Literal["slip_siding", "catch_siding"] = "slip_siding" if siding == "slip" else "catch_siding"

    def due(s: Section, m: Movement, station: str) -> Action | None:
        if key not in s.end(station).keys_out or not when(s, m):
            return None
        return WorkPoints(siding, "normal") if siding in s.end(station).points_set else MoveKey(key, "in")

    return Turn(by, due)


def set_slip_points(s: Section, m: Movement, station: str) -> Action | None:
    end = s.end(station)
    if not (has_siding(s, station, "slip") and is_ready(s, m)) or "slip" in end.points_set:
        return None
    return WorkPoints("slip", "set") if "slip_siding" in end.keys_out else MoveKey("slip_siding", "out")


def set_catch_points(s: Section, m: Movement, station: str) -> Action | None:
    end = s.end(station)
    if not (has_siding(s, station, "catch") and is_coming(m)) or "catch" in end.points_set:
        return None
    if "catch_siding" not in end.keys_out:
        return MoveKey("catch_siding", "out")
    return WorkPoints("catch", "set") if m.stopped else LogStop(m.train)
