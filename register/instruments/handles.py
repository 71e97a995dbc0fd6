"""What Neale's and Daido instruments share: a handle turns only on the other end's prolonged beat.

The end that receives the signal turns first and then acknowledges. The end that sent it turns last.
"""

from datetime import datetime
from typing import Any

from register.kernel.vocabulary import PART_NAMES
from register.rules import bells
from register.rules.case import Case
from register.rules.common import COMMON
from register.rules.controls import (
    LINE_FREE,
    ON_THE_INSTRUMENT,
    all_signals_on,
    keys_back,
    own_instrument_normal,
    siding_keys_in,
)
from register.rules.line_clear import line_clear_live
from register.rules.moves import X, Y, bell, move
from register.rules.precondition import precondition
from register.rules.step import Facts, step
from register.rules.subjects import EITHER, RECEIVED, SENT
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Movement
from register.section.state import Section


def is_ringing(c: Case[Any], sender: str, *codes: str) -> bool:
    """Whether that end has sent one of these signals for the row in hand, and awaits its answer."""
    return any(b.sender == sender and b.code in codes and b.row == c.row for b in c.section.bells if c.held)


@precondition("no_cooperation", rule="despatch")
def is_line_clear_ringing(c: Case[Any]) -> str | None:
    """Y turns its handle on X's 'Is line clear'."""
    if is_ringing(c, c.other, "is_line_clear"):
        return None
    return f"The handle is locked until {c.other} sends 'Is line clear'."


@precondition("no_cooperation", rule="despatch")
def is_line_clear_acknowledged(c: Case[Any]) -> str | None:
    """X turns to Train Going To on Y's acknowledgement of 'Is line clear'."""
    if c.found and "is_line_clear" in c.found.signalled and not c.found.closing_signal_done:
        return None
    return f"The handle is locked until {c.other} turns to Train Coming From and acknowledges 'Is line clear'."


@precondition("no_cooperation", rule="closing")
def closing_beat_received(c: Case[Any]) -> str | None:
    """A handle goes back to Line Closed on the other end's closing signal, or its acknowledgement."""
    if c.end.handle == "line_closed":
        return "The handle is already at Line Closed."
    if c.found and (c.found.closing_signal_done or is_ringing(c, c.other, "train_out", "cancel_last")):
        return None
    return f"The handle is locked until {c.other} sends or acknowledges 'Train out' or 'Cancel last signal'."


@precondition("out_of_sequence", rule="despatch")
def handle_turned_first(c: Case[do.Acknowledge]) -> str | None:
    """The end that receives the signal turns its handle before it acknowledges."""
    wanted = "tcf" if c.action.code == "is_line_clear" else "line_closed"
    if c.movement and not c.suspended and c.end.handle != wanted:
        return f"Turn the handle to {PART_NAMES[wanted]} first, then acknowledge."
    return None


@precondition("not_fitted", rule="parts")
def no_token_comes_out(c: Case[do.TurnHandle]) -> str | None:
    """A token is named only when one comes out."""
    return None if c.action.token is None else "No token comes out on this turn. Leave `token` out."


def turn(c: Case[do.TurnHandle]) -> Facts:
    yield f.HandleTurned(c.row, c.train, c.action.position, c.action.galvanometer)


def obtained(c: Case[Any]) -> Facts:
    yield f.LineClearObtained(c.movement.id, c.movement.train)


def both_at_line_closed(section: Section, movement: Movement, clock: datetime) -> bool:
    return movement.closing_signal_done and all(end.handle == "line_closed" for end in section.ends)


TO_GIVE = (*ON_THE_INSTRUMENT, line_clear_live, *LINE_FREE)
to_tgt = step(SENT, *TO_GIVE, is_line_clear_acknowledged, own_instrument_normal)(turn)
to_line_closed = step(
    EITHER,
    *ON_THE_INSTRUMENT,
    closing_beat_received,
    all_signals_on,
    siding_keys_in,
    keys_back,
    no_token_comes_out,
)(turn)

STEPS = COMMON | {
    "handle tcf": step(
        RECEIVED, *TO_GIVE, is_line_clear_ringing, own_instrument_normal.citing("giving"), no_token_comes_out
    )(turn),
    "acknowledge is_line_clear": bells.acknowledge_is_line_clear.needing(handle_turned_first),
    "handle line_closed": to_line_closed,
    "acknowledge train_out": bells.acknowledge.needing(handle_turned_first),
    "acknowledge cancel_last": bells.acknowledge.needing(handle_turned_first),
}

OFFER = (bell(X, "is_line_clear"), move(Y, do.TurnHandle("tcf")))
CLOSE = (
    bell(Y, "train_out"),
    bell(X, "train_out"),
    bell(X, "cancel_last"),
    move(X, do.TurnHandle("line_closed")),
    move(Y, do.TurnHandle("line_closed")),
)
