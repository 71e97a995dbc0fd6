"""Finding the train that an action is about, and saying why there is none."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from register.rules.case import Case
from register.rules.precondition import listed, precondition
from register.rules.step import About
from register.section.movement import Movement


def the_train(c: Case[Any], is_mine: Callable[[Movement], bool]) -> Movement | None:
    """The train named or, if none is, the one that the instruments are being worked for."""
    named = c.action.named_train
    mine = [m for m in c.section.movements if is_mine(m) and named in (None, m.train)]
    return next((m for m in mine if m.basis == "line_clear"), mine[0]) if mine else None


SENT = About(lambda c: the_train(c, lambda m: m.sender == c.station))
RECEIVED = About(lambda c: the_train(c, lambda m: m.receiver == c.station), "incoming")
EITHER = About(lambda c: the_train(c, lambda m: True))
ANY_SENT = replace(SENT, needed=False)
ANY_RECEIVED = replace(RECEIVED, needed=False)
ANY = replace(EITHER, needed=False)


@precondition("wrong_station", rule="despatch")
def callers_own_step(c: Case[Any]) -> str | None:
    """The step belongs to the caller's end."""
    named = c.action.named_train
    candidates = c.section.movements if named else c.section.on_track(c.line)
    for movement in candidates:
        if named in (None, movement.train):
            return f"For {movement.train}, this is {c.other}'s step. Leave it to that station."
    return None


@precondition("wrong_train", rule="despatch")
def train_in_hand(c: Case[Any]) -> str | None:
    """The train named is the one in hand."""
    named, trains = c.action.named_train, [movement.train for movement in c.section.movements]
    if named is None or named in trains:
        return None
    in_hand = f"In hand: {listed(trains)}." if trains else "No train is."
    return f"{named} is not in hand on this section. {in_hand} Check the train number."


@precondition("out_of_sequence", rule="despatch")
def something_in_hand(c: Case[Any]) -> str | None:
    """There is a train or block in hand for the step to belong to."""
    return "Nothing in hand calls for this step. Begin by asking the other end."


@precondition("not_fitted", rule="parts")
def fitted(c: Case[Any]) -> str | None:
    """The instrument has this part."""
    if c.action.step in c.instrument.steps:
        return None
    return f"The {c.instrument.title} has no `{c.action.step}`. Check that this is the right section."
