"""Neale's ball and tablet token instruments, single line (BWM A 1.2, 1.3, 3.2, 3.3)."""

from dataclasses import replace
from datetime import datetime

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import BWM_A, GR, OWN_RULE
from register.kernel.message import Message, say
from register.kernel.vocabulary import UNREAD
from register.section.bells import rules as bells
from register.section.blocks.moves import SHUNT_BY_TELEPHONE
from register.section.cancellation.moves import ASK_TO_CANCEL, CONSENT_BY_REPEATING, REPORT_RETURN
from register.section.controls.commands import MoveKey, TurnHandle
from register.section.controls.rules import move_key
from register.section.failure.commands import Suspend
from register.section.instruments import handles
from register.section.instruments.manuals import PART_A
from register.section.line_clear.moves import AGREE
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.in_hand import ANY_SENT
from register.section.model.instrument import Instrument
from register.section.model.movement import Movement
from register.section.model.moves import BLANK, Move, X, Y, move
from register.section.model.state import Section
from register.section.model.step import step
from register.section.running.moves import LEAVE, LSS_OFF, PREPARE, RECEIVE, RECEIVE_BACK, SIGNAL_ENTRY
from register.section.sidings.rules import with_sidings
from register.section.tokens import rules as tokens
from register.section.tokens.commands import DeliverToken
from register.section.tokens.facts import TokenDrawn
from register.section.tokens.guards import no_token_out
from register.section.tokens.moves import insert_token


@precondition(
    "wrong_token",
    rule={
        lambda c: not c.end.tokens: BWM_A("8.1(g)"),
        lambda c: c.action.token is None: GR("14.12(2)(a)"),
        otherwise: OWN_RULE,
    },
)
def token_in_this_instrument(c: Case[TurnHandle]) -> Message | None:
    """The token that comes out was in this instrument."""
    if not c.end.tokens:
        return say("There is no token in this instrument. Suspend block working with the cause `no_token_left`.")
    if c.action.token is None:
        return say("A token comes out at Train Going To. Give its number as `token`.")
    if c.action.token not in (*c.end.tokens, UNREAD):
        return say("Token {token} is not in this instrument. Read the number on the token again.", token=c.action.token)
    return None


@precondition("token_not_inserted", rule=OWN_RULE, when=lambda c: c.found and c.found.token is None)
def one_token_at_a_time(c: Case[Action]) -> Message | None:
    """No token is drawn, even for a test, while another is out."""
    return no_token_out.check(c)


@precondition("wrong_deflection", rule=BWM_A("3.13"))
def needle_not_right(c: Case[TurnHandle]) -> Message | None:
    """No token is drawn while the galvanometer's needle points to the right."""
    if c.action.galvanometer == "right":
        return say("The needle points to the right. Draw no token; send 'Signal given in error' and try again.")
    return None


@precondition("key_locked", rule=BWM_A("1.2(k)"))
def at_tgt(c: Case[Action]) -> Message | None:
    """The Last Stop Signal control key comes out only at Train Going To."""
    return None if c.end.handle == "tgt" else say("The key is locked until the handle is at Train Going To.")


def _draw_token(c: Case[TurnHandle]) -> Facts:
    token, token_class = c.action.token, c.section.layout.token_class
    assert token is not None and token_class is not None
    yield TokenDrawn(c.movement.id, c.movement.train, token, token_class, len(c.end.tokens) - 1)


def _turn_to_tgt(section: Section, movement: Movement, station: str) -> Action | None:
    held = section.end(station).tokens
    return TurnHandle("tgt", held[0]) if held else None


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


_STEPS: Steps = with_sidings(
    {
        **handles.STEPS,
        **tokens.STEPS,
        "handle tgt": handles.to_tgt.needing(token_in_this_instrument, needle_not_right, one_token_at_a_time)
        .then(_draw_token)
        .then(handles.obtained),
        "key lss_control out": step(MoveKey, ANY_SENT).needing(at_tgt).then(move_key),
        "key lss_control in": step(MoveKey, ANY_SENT).then(move_key),
        "bell train_out": bells.train_out.needing(no_token_out.citing(BWM_A("3.19(b)"))),
        "bell cancel_last": bells.cancel_last.needing(no_token_out.citing("cancellation")),
    }
)

_PROCEDURE = (
    # Despatch, A 3.2
    *AGREE,
    *handles.OFFER,
    Move(X, _turn_to_tgt),
    move(X, Suspend("no_token_left", BLANK), _no_token_to_draw),
    *PREPARE,
    LSS_OFF,
    move(X, lambda m: DeliverToken(m.train, m.token or UNREAD), lambda s, m: m.token is not None),
    *LEAVE,
    SIGNAL_ENTRY,
    *RECEIVE,
    insert_token(Y),
    # Cancellation and push back, A 3.3
    *RECEIVE_BACK,
    *ASK_TO_CANCEL,
    REPORT_RETURN,
    *CONSENT_BY_REPEATING,
    insert_token(X),
    move(
        X,
        MoveKey("lss_control", "in"),
        lambda s, m: "lss_control" in s.end(m.sender).keys_out and not m.is_live,
    ),
    *handles.CLOSE,
)

NEALE_BALL = Instrument(
    name="neale_ball",
    title=say("Neale's ball token instrument"),
    manual=PART_A,
    steps=_STEPS,
    procedure=_PROCEDURE,
    has_closed=handles.both_at_line_closed,
    indications=_indications,
    shunts_behind_train=True,
    block_procedure=SHUNT_BY_TELEPHONE,
)

NEALE_TABLET = replace(
    NEALE_BALL,
    name="neale_tablet",
    title=say("Neale's tablet token instrument"),
    manual=PART_A | {"parts": BWM_A("1.2, 1.3")},
)
