"""Finding the train that an action is about, and saying why there is none."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from register.engine.precondition import otherwise, precondition
from register.kernel.citation import OWN_RULE
from register.kernel.message import Message, listed, say
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.movement import InHand, Movement

A = TypeVar("A", bound=Action, contravariant=True)


@dataclass(frozen=True)
class About(Generic[A]):
    """How a step finds its movement or block, and which line it concerns when there is none."""

    find: Callable[[Case[A]], InHand | None]
    line: Callable[[Case[A]], tuple[str, str]] | None = None  # the line and its sender; by default, the caller's
    needed: bool = True
    is_a_train: bool = True


def incoming(c: Case[Action]) -> tuple[str, str]:
    return c.other, c.other


THE_SECTION = About[Action](lambda c: None, needed=False)


def the_train(c: Case[Action], is_mine: Callable[[Movement], bool]) -> Movement | None:
    """The train named or, if none is, the one that the instruments are being worked for."""
    named = c.action.named_train
    mine = [m for m in c.section.movements if is_mine(m) and named in (None, m.train)]
    return next((m for m in mine if m.basis == "line_clear"), mine[0]) if mine else None


SENT = About[Action](lambda c: the_train(c, lambda m: m.sender == c.station))
RECEIVED = About[Action](lambda c: the_train(c, lambda m: m.receiver == c.station), incoming)
EITHER = About[Action](lambda c: the_train(c, lambda m: True))
ANY_SENT = replace(SENT, needed=False)
ANY_RECEIVED = replace(RECEIVED, needed=False)
ANY = replace(EITHER, needed=False)


@precondition("wrong_station", rule=OWN_RULE)
def callers_own_step(c: Case[Action]) -> Message | None:
    """The step belongs to the caller's end."""
    named = c.action.named_train
    candidates = c.section.movements if named else c.section.on_track(c.line)
    for movement in candidates:
        if named in (None, movement.train):
            return say(
                "For {train}, this is {other}'s step. Leave it to that station.", train=movement.train, other=c.other
            )
    return None


@precondition("wrong_train", rule=OWN_RULE)
def train_in_hand(c: Case[Action]) -> Message | None:
    """The train named is the one in hand."""
    named, trains = c.action.named_train, [movement.train for movement in c.section.movements]
    if named is None or named in trains:
        return None
    in_hand = say("In hand: {trains}.", trains=listed(trains)) if trains else say("No train is.")
    return say(
        "{named} is not in hand on this section. {in_hand} Check the train number.", named=named, in_hand=in_hand
    )


@precondition("out_of_sequence", rule=OWN_RULE)
def something_in_hand(c: Case[Action]) -> Message | None:
    """There is a train or block in hand for the step to belong to."""
    return say("Nothing in hand calls for this step. Begin by asking the other end.")


def _names_a_part(c: Case[Action]) -> bool:
    return c.action.TYPE in ("button", "handle", "key", "switch")


@precondition("not_fitted", rule={_names_a_part: "parts", otherwise: OWN_RULE})
def fitted(c: Case[Action]) -> Message | None:
    """The instrument has this part."""
    if c.action.step in c.instrument.steps:
        return None
    return say(
        "The {instrument} has no `{step}`. Check that this is the right section.",
        instrument=c.instrument.title,
        step=c.action.step,
    )
