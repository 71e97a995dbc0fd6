"""Keys, and the slip and catch sidings that two of them release."""

from typing import Any

from register.kernel.vocabulary import PART_NAMES
from register.rules.case import Case
from register.rules.controls import advise, sm_key_in
from register.rules.precondition import precondition
from register.rules.step import THE_SECTION, Facts, Step, step
from register.rules.subjects import ANY_RECEIVED, ANY_SENT
from register.section import commands as do
from register.section import facts as f
from register.section.state import Section


def position(c: Case[Any]) -> str:
    """Where a single-line instrument stands: by its handle or, if it has none, by its lamps."""
    if c.instrument.has_handle:
        return c.end.handle
    return lit(c.section, c.station)


def lit(section: Section, station: str) -> str:
    """What a single-line instrument with no handle shows. The receiving end's button restores both."""
    for movement in section.movements:
        if movement.worked and movement.receiver not in movement.line_closed_by:
            return "tgt" if movement.sender == station else "tcf"
    return "line_closed"


def _siding(c: Case[Any]) -> str:
    return str(c.action.siding if isinstance(c.action, do.WorkPoints) else c.action.key.removesuffix("_siding"))


def has_siding(section: Section, station: str, siding: str) -> bool:
    return station in (section.layout.slip_sidings if siding == "slip" else section.layout.catch_sidings)


@precondition("key_locked", rule="shunting")
def at_line_closed(c: Case[Any]) -> str | None:
    """The shunt key comes out at Line Closed, and on some instruments behind a departed train."""
    behind = c.instrument.shunts_behind_train and c.found and c.found.place == "inside"
    if behind or position(c) == "line_closed":
        return None
    return "The shunt key is locked until the instrument is at Line Closed."


@precondition("train_in_section", rule="shunting")
def shunt_is_back(c: Case[Any]) -> str | None:
    """The key that protects a shunt goes back only when the vehicles have."""
    for block in c.section.blocks_on(c.line):
        if block.place == "inside":
            return f"{block.train} is still shunting. Log its return first."
    return None


@precondition("not_fitted", rule="sidings")
def siding_fitted(c: Case[Any]) -> str | None:
    """This station has that siding."""
    if has_siding(c.section, c.station, _siding(c)):
        return None
    return f"{c.station} has no {_siding(c)} siding on this section."


@precondition("key_locked", rule="sidings")
def siding_key_free(c: Case[Any]) -> str | None:
    """The slip siding key is free at TGT and the catch siding key at TCF; both are while suspended."""
    free_at = "tgt" if _siding(c) == "slip" else "tcf"
    if c.suspended or position(c) == free_at:
        return None
    return f"The {_siding(c)} siding key is locked until the instrument is at {PART_NAMES[free_at]}."


@precondition("points_not_normal", rule="sidings")
def points_normal(c: Case[Any]) -> str | None:
    """A siding key goes back only with its points normal."""
    if _siding(c) in c.end.points_set:
        return f"The {_siding(c)} siding points are set. Put them back to normal first."
    return None


@precondition("out_of_sequence", rule="sidings")
def siding_key_taken(c: Case[Any]) -> str | None:
    """The siding key has been taken out to release the points."""
    if f"{_siding(c)}_siding" not in c.end.keys_out:
        return f"The {_siding(c)} siding key is in the instrument. Take it out first."
    return None


@precondition("train_not_stopped", rule="sidings")
def train_at_a_stand(c: Case[Any]) -> str | None:
    """The catch points are set only once the train stands at the First Stop Signal."""
    if any(m.receiver == c.station and m.place == "inside" and m.stopped for m in c.section.movements):
        return None
    return "No train has stopped at the First Stop Signal. Wait for it, and log the stop first."


@precondition("signals_not_normal", rule="sidings")
def signal_over_points_on(c: Case[Any]) -> str | None:
    """Points are not moved under a signal that is off."""
    signal = "lss" if _siding(c) == "slip" else "reception"
    off = [f"the {PART_NAMES[signal]} is off"] if signal in c.end.signals_off else []
    return advise(off, "Put it back to on first.")


@precondition("points_not_set", rule="sidings")
def slip_points_set(c: Case[Any]) -> str | None:
    """Where there is a slip siding, its points are set before the Last Stop Signal comes off."""
    if has_siding(c.section, c.station, "slip") and "slip" not in c.end.points_set:
        return "The slip siding points are not set. Take out the key and set them first."
    return None


@precondition("points_not_set", rule="sidings")
def catch_points_set(c: Case[Any]) -> str | None:
    """Where there is a catch siding, its points are set before an arriving train is signalled in."""
    arriving = c.found is None or c.found.receiver == c.station
    if arriving and has_siding(c.section, c.station, "catch") and "catch" not in c.end.points_set:
        return "The catch siding points are not set. Set them once the train has stopped at the signal."
    return None


def move_key(c: Case[do.MoveKey]) -> Facts:
    yield f.KeyMoved(c.row, c.train, c.action.key, c.action.position, c.action.reason)


def _work_points(c: Case[do.WorkPoints]) -> Facts:
    yield f.PointsWorked(c.row, c.train, c.action.siding, c.action.position)


free_key = step(THE_SECTION)(move_key)

STEPS = {"key sm in": free_key, "key sm out": free_key}

SHUNT_KEY = {
    "key shunt out": step(ANY_SENT, sm_key_in, at_line_closed)(move_key),
    "key shunt in": free_key.needing(shunt_is_back),
}


def with_sidings(steps: dict[str, Step]) -> dict[str, Step]:
    """An instrument's steps, with those of slip and catch sidings (BWM B 3.4)."""
    points = (siding_fitted, siding_key_taken)
    return steps | {
        "key slip_siding out": step(ANY_SENT, siding_fitted, sm_key_in, siding_key_free)(move_key),
        "points slip set": step(ANY_SENT, *points)(_work_points),
        "signal lss off": steps["signal lss off"].needing(slip_points_set),
        "points slip normal": step(ANY_SENT, siding_fitted, signal_over_points_on)(_work_points),
        "key slip_siding in": step(ANY_SENT, siding_fitted, points_normal)(move_key),
        "key catch_siding out": step(ANY_RECEIVED, siding_fitted, sm_key_in, siding_key_free)(move_key),
        "points catch set": step(ANY_RECEIVED, *points, train_at_a_stand)(_work_points),
        "signal reception off": steps["signal reception off"].needing(catch_points_set),
        "points catch normal": step(ANY_RECEIVED, siding_fitted, signal_over_points_on)(_work_points),
        "key catch_siding in": step(ANY_RECEIVED, siding_fitted, points_normal)(move_key),
    }
