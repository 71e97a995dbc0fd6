"""Slip and catch sidings, and the keys that release their points."""

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE
from register.kernel.message import Message, say
from register.kernel.vocabulary import PART_NAMES, SIDING_NAMES
from register.section.controls.commands import MoveKey
from register.section.controls.rules import advise, move_key, position, sm_key_in
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.in_hand import ANY_RECEIVED, ANY_SENT
from register.section.model.step import step
from register.section.sidings.commands import WorkPoints
from register.section.sidings.facts import PointsWorked
from register.section.sidings.guards import catch_points_set, has_siding


def _siding(c: Case[WorkPoints | MoveKey]) -> str:
    return str(c.action.siding if isinstance(c.action, WorkPoints) else c.action.key.removesuffix("_siding"))


@precondition("not_fitted", rule=OWN_RULE)
def siding_fitted(c: Case[WorkPoints | MoveKey]) -> Message | None:
    """This station has that siding."""
    if has_siding(c.section, c.station, _siding(c)):
        return None
    return say(
        "{station} has no {_siding} siding on this section.", station=c.station, _siding=SIDING_NAMES[_siding(c)]
    )


@precondition("key_locked", rule="sidings")
def siding_key_free(c: Case[WorkPoints | MoveKey]) -> Message | None:
    """The slip siding key is free at TGT and the catch siding key at TCF. Waived while suspended."""
    free_at = "tgt" if _siding(c) == "slip" else "tcf"
    if c.by_telephone or position(c) == free_at:
        return None
    return say(
        "The {_siding} siding key is locked until the instrument is at {part}.",
        _siding=SIDING_NAMES[_siding(c)],
        part=PART_NAMES[free_at],
    )


@precondition("points_not_normal", rule="siding_order")
def points_normal(c: Case[WorkPoints | MoveKey]) -> Message | None:
    """A siding key goes back only with its points normal."""
    if _siding(c) in c.end.points_set:
        return say(
            "The {_siding} siding points are set. Put them back to normal first.", _siding=SIDING_NAMES[_siding(c)]
        )
    return None


@precondition("out_of_sequence", rule="sidings")
def siding_key_taken(c: Case[WorkPoints | MoveKey]) -> Message | None:
    """The siding key has been taken out to release the points."""
    if f"{_siding(c)}_siding" not in c.end.keys_out:
        return say(
            "The {_siding} siding key is in the instrument. Take it out first.", _siding=SIDING_NAMES[_siding(c)]
        )
    return None


@precondition("train_not_stopped", rule="siding_order")
def train_at_a_stand(c: Case[Action]) -> Message | None:
    """The catch points are set only once the train stands at the First Stop Signal."""
    if any(m.receiver == c.station and m.place == "inside" and m.stopped for m in c.section.movements):
        return None
    return say("No train has stopped at the First Stop Signal. Wait for it, and log the stop first.")


@precondition("signals_not_normal", rule="siding_order")
def signal_over_points_on(c: Case[WorkPoints | MoveKey]) -> Message | None:
    """Points are not moved under a signal that is off."""
    signal = "lss" if _siding(c) == "slip" else "reception"
    off = [say("the {part} is off", part=PART_NAMES[signal])] if signal in c.end.signals_off else []
    return advise(off, say("Put it back to on first."))


def _work_points(c: Case[WorkPoints]) -> Facts:
    yield PointsWorked(c.row, c.train, c.action.siding, c.action.position)


def with_sidings(steps: Steps) -> Steps:
    """An instrument's steps, with those of slip and catch sidings (BWM B 3.4, 3.6)."""
    points = (siding_fitted, siding_key_taken)
    return steps | {
        "key slip_siding out": step(MoveKey, ANY_SENT)
        .needing(siding_fitted, sm_key_in, siding_key_free)
        .then(move_key),
        "points slip set": step(WorkPoints, ANY_SENT).needing(*points).then(_work_points),
        "points slip normal": step(WorkPoints, ANY_SENT)
        .needing(siding_fitted, signal_over_points_on)
        .then(_work_points),
        "key slip_siding in": step(MoveKey, ANY_SENT).needing(siding_fitted, points_normal).then(move_key),
        "key catch_siding out": step(MoveKey, ANY_RECEIVED)
        .needing(siding_fitted, sm_key_in, siding_key_free)
        .then(move_key),
        "points catch set": step(WorkPoints, ANY_RECEIVED).needing(*points, train_at_a_stand).then(_work_points),
        "signal reception off": steps["signal reception off"].needing(catch_points_set),
        "points catch normal": step(WorkPoints, ANY_RECEIVED)
        .needing(siding_fitted, signal_over_points_on)
        .then(_work_points),
        "key catch_siding in": step(MoveKey, ANY_RECEIVED).needing(siding_fitted, points_normal).then(move_key),
    }
