"""Neale's ball and tablet token instruments, single line (BWM A 1.2, 1.3, 3.2, 3.3)."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from register.instruments import handles
from register.instruments.manuals import PART_A
from register.rules import bells, keys, moves, tokens
from register.rules.case import Case
from register.rules.instrument import Instrument
from register.rules.moves import X, Y, move
from register.rules.precondition import precondition
from register.rules.step import Facts, step
from register.rules.subjects import ANY_SENT
from register.rules.suspension import no_token_out
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Movement
from register.section.state import Section


@precondition("wrong_token", rule="BWM A 3.2")
def token_in_this_instrument(c: Case[do.TurnHandle]) -> str | None:
    """The token that comes out was in this instrument."""
    if not c.end.tokens:
        return "There is no token in this instrument. Suspend block working with the cause `no_token_left`."
    if c.action.token is None:
        return "A token comes out at Train Going To. Give its number as `token`."
    if c.action.token not in c.end.tokens:
        return f"Token {c.action.token} is not in this instrument. Read the number on the token again."
    return None


@precondition("wrong_deflection", rule="BWM A 3.13")
def needle_not_right(c: Case[do.TurnHandle]) -> str | None:
    """No token is drawn while the galvanometer's needle points to the right."""
    if c.action.galvanometer == "right":
        return "The needle points to the right. Draw no token; send 'Signal given in error' and try again."
    return None


@precondition("key_locked", rule="BWM A 1.2(k)")
def at_tgt(c: Case[Any]) -> str | None:
    """The Last Stop Signal control key comes out only at Train Going To."""
    return None if c.end.handle == "tgt" else "The key is locked until the handle is at Train Going To."


def _draw_token(c: Case[do.TurnHandle]) -> Facts:
    token, token_class = c.action.token, c.section.layout.token_class
    assert token is not None and token_class is not None
    yield f.TokenDrawn(c.movement.id, c.movement.train, token, token_class, len(c.end.tokens) - 1)


def _turn_to_tgt(section: Section, movement: Movement, station: str) -> do.Action | None:
    held = section.end(station).tokens
    return do.TurnHandle("tgt", held[0]) if held else None


def _no_token_to_draw(section: Section, movement: Movement) -> bool:
    waiting = movement.is_live and "is_line_clear" in movement.signalled and not movement.obtained
    return waiting and not section.end(movement.sender).tokens


def _indications(section: Section, station: str, clock: datetime) -> dict[str, str]:
    """The galvanometer's swing on a beat (the note to A 3.2), and whether the windows show a token."""
    turned = sum(end.handle != "line_closed" for end in section.ends)
    return {
        "galvanometer": ("clockwise", "opposite", "anticlockwise")[turned],
        "token_window": "token" if section.end(station).tokens else "empty",
    }


_STEPS = keys.with_sidings(
    handles.STEPS
    | tokens.STEPS
    | {
        "handle tgt": handles.to_tgt.needing(token_in_this_instrument, needle_not_right)
        .then(_draw_token)
        .then(handles.obtained),
        "key lss_control out": step(ANY_SENT, at_tgt)(keys.move_key),
        "key lss_control in": step(ANY_SENT)(keys.move_key),
        "bell train_out": bells.train_out.needing(no_token_out.citing("BWM A 3.19")),
        "bell cancel_last": bells.cancel_last.needing(no_token_out.citing("cancellation")),
    }
)

_PROCEDURE = (
    # Despatch, A 3.2
    *moves.AGREE,
    *handles.OFFER,
    moves.Move(X, _turn_to_tgt),
    move(X, do.Suspend("no_token_left", moves.BLANK), _no_token_to_draw),
    *moves.PREPARE,
    moves.LSS_OFF,
    move(X, lambda m: do.DeliverToken(m.train, m.token or 0), lambda s, m: m.token),
    *moves.LEAVE,
    moves.SIGNAL_ENTRY,
    *moves.RECEIVE,
    moves.insert_token(Y),
    # Cancellation and push back, A 3.3
    *moves.RECEIVE_BACK,
    *moves.ASK_TO_CANCEL,
    moves.REPORT_RETURN,
    *moves.CONSENT_BY_REPEATING,
    moves.insert_token(X),
    move(
        X,
        do.MoveKey("lss_control", "in"),
        lambda s, m: "lss_control" in s.end(m.sender).keys_out and not m.is_live,
    ),
    *handles.CLOSE,
)

NEALE_BALL = Instrument(
    name="neale_ball",
    title="Neale's ball token instrument",
    manual=PART_A,
    steps=_STEPS,
    procedure=_PROCEDURE,
    has_closed=handles.both_at_line_closed,
    indications=_indications,
    block_procedure=moves.SHUNT_BY_TELEPHONE,
)

NEALE_TABLET = replace(
    NEALE_BALL,
    name="neale_tablet",
    title="Neale's tablet token instrument",
    manual=replace(PART_A, parts="BWM A 1.3"),
)
