"""What Neale's and Daido instruments share: a handle turns only on the other end's prolonged beat.

The end that receives the signal turns first and then acknowledges. The end that sent it turns last.
"""

from datetime import datetime

from register.engine.precondition import Cases, otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE
from register.kernel.message import Message, say
from register.kernel.vocabulary import PART_NAMES
from register.section.bells import rules as bells
from register.section.bells.commands import Acknowledge
from register.section.bells.moves import bell
from register.section.controls.commands import TurnHandle
from register.section.controls.facts import HandleTurned
from register.section.controls.rules import ON_THE_INSTRUMENT, all_signals_on, keys_back, own_instrument_normal
from register.section.instruments.common import COMMON
from register.section.line_clear.facts import LineClearObtained
from register.section.line_clear.rules import LINE_FREE, line_clear_live
from register.section.model.case import Case, has_returned, has_train, is_cancelling
from register.section.model.commands import Action
from register.section.model.in_hand import EITHER, RECEIVED, SENT
from register.section.model.movement import Movement
from register.section.model.moves import X, Y, move
from register.section.model.state import Section
from register.section.model.step import step
from register.section.sidings.guards import siding_keys_in


def is_ringing(c: Case[Action], sender: str, *codes: str) -> bool:
    """Whether that end has sent one of these signals for the row in hand, and awaits its answer."""
    return any(b.sender == sender and b.code in codes and b.row == c.row for b in c.section.bells if c.held)


# A step that is also taken to cancel, or after a push back, is then in that procedure.
UNLESS_UNDONE: Cases = {is_cancelling: "cancellation", has_returned: "push_back"}


@precondition("no_cooperation", rule="despatch")
def is_line_clear_ringing(c: Case[Action]) -> Message | None:
    """Y turns its handle on X's 'Is line clear'."""
    if is_ringing(c, c.other, "is_line_clear"):
        return None
    return say("The handle is locked until {other} sends 'Is line clear'.", other=c.other)


@precondition("no_cooperation", rule="despatch")
def is_line_clear_acknowledged(c: Case[Action]) -> Message | None:
    """X turns to Train Going To on Y's acknowledgement of 'Is line clear'."""
    if c.found and "is_line_clear" in c.found.signalled and not c.found.closing_signal_done:
        return None
    return say(
        "The handle is locked until {other} turns to Train Coming From and acknowledges 'Is line clear'.", other=c.other
    )


@precondition(
    "no_cooperation", rule={lambda c: c.end.handle == "line_closed": OWN_RULE, **UNLESS_UNDONE, otherwise: "closing"}
)
def closing_beat_received(c: Case[Action]) -> Message | None:
    """A handle goes back to Line Closed on the other end's closing signal, or its acknowledgement."""
    if c.end.handle == "line_closed":
        return say("The handle is already at Line Closed.")
    if c.found and (c.found.closing_signal_done or is_ringing(c, c.other, "train_out", "cancel_last")):
        return None
    return say(
        "The handle is locked until {other} sends or acknowledges 'Train out' or 'Cancel last signal'.", other=c.other
    )


@precondition("out_of_sequence", rule={**UNLESS_UNDONE, otherwise: "despatch"}, when=has_train)
def handle_turned_first(c: Case[Acknowledge]) -> Message | None:
    """The end that receives the signal turns its handle before it acknowledges."""
    wanted = "tcf" if c.action.code == "is_line_clear" else "line_closed"
    if not c.by_telephone and c.end.handle != wanted:
        return say("Turn the handle to {part} first, then acknowledge.", part=PART_NAMES[wanted])
    return None


@precondition("not_fitted", rule=OWN_RULE)
def no_token_comes_out(c: Case[TurnHandle]) -> Message | None:
    """A token is named only when one comes out."""
    return None if c.action.token is None else say("No token comes out on this turn. Leave `token` out.")


def turn(c: Case[TurnHandle]) -> Facts:
    yield HandleTurned(c.row, c.train, c.action.position, c.action.galvanometer)


def obtained(c: Case[Action]) -> Facts:
    yield LineClearObtained(c.movement.id, c.movement.train)


def both_at_line_closed(section: Section, movement: Movement, clock: datetime) -> bool:
    return movement.closing_signal_done and all(end.handle == "line_closed" for end in section.ends)


TO_GIVE = (*ON_THE_INSTRUMENT, line_clear_live, *LINE_FREE)
to_tgt = step(TurnHandle, SENT).needing(*TO_GIVE, is_line_clear_acknowledged, own_instrument_normal).then(turn)
to_line_closed = (
    step(TurnHandle, EITHER)
    .needing(*ON_THE_INSTRUMENT, closing_beat_received, all_signals_on, siding_keys_in, keys_back, no_token_comes_out)
    .then(turn)
)

STEPS: Steps = {
    **COMMON,
    "handle tcf": step(TurnHandle, RECEIVED)
    .needing(*TO_GIVE, is_line_clear_ringing, own_instrument_normal.citing("giving"), no_token_comes_out)
    .then(turn),
    "acknowledge is_line_clear": bells.acknowledge_is_line_clear.needing(handle_turned_first),
    "handle line_closed": to_line_closed,
    "acknowledge train_out": bells.acknowledge.needing(handle_turned_first),
    "acknowledge cancel_last": bells.acknowledge.needing(handle_turned_first),
}

OFFER = (bell(X, "is_line_clear"), move(Y, TurnHandle("tcf")))
CLOSE = (
    bell(Y, "train_out"),
    bell(X, "train_out"),
    bell(X, "cancel_last"),
    move(X, TurnHandle("line_closed")),
    move(Y, TurnHandle("line_closed")),
)
