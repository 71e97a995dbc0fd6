"""Tokens: delivered, inserted, lost, damaged, added and moved. Each is always somewhere on the record."""

from typing import Any

from register.rules.case import Case
from register.rules.controls import block_working_in_force, own_signals_on
from register.rules.precondition import listed, precondition
from register.rules.running import MAY_START, line_clear_obtained, train_complete
from register.rules.step import THE_SECTION, About, Facts, step
from register.rules.subjects import RECEIVED, SENT
from register.rules.tickets import not_for_testing
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Movement
from register.section.state import Section


def _holder(section: Section, token: int) -> str | None:
    return next((end.station for end in section.ends if token in end.tokens), None)


def _drawn_for(c: Case[Any]) -> Movement | None:
    out = c.section.token_out
    return c.section.movement(out.row) if out else None


@precondition("wrong_token", rule="BWM A 3.16(e), 3.19")
def right_class(c: Case[Any]) -> str | None:
    """The token is of this section's class."""
    own = c.section.layout.token_class
    if c.action.token_class not in (None, own):
        return f"This section's tokens are class {own}. A class {c.action.token_class} token belongs elsewhere."
    return None


@precondition("wrong_token", rule="BWM A 3.16, 3.21")
def drawn_for_this_train(c: Case[Any]) -> str | None:
    """The token is the one that was drawn for this train."""
    movement = c.movement
    if movement.token is None:
        return f"No token has been drawn for {movement.train}. Draw one first."
    if movement.token != c.action.token:
        return f"Token {movement.token} was drawn for {movement.train}, not {c.action.token}. Check the token."
    return None


@precondition("out_of_sequence", rule="BWM A 3.16")
def not_yet_delivered(c: Case[Any]) -> str | None:
    """The token is still with the station master."""
    if c.movement.token_delivered:
        return f"The driver of {c.movement.train} already has the token."
    return None


@precondition("wrong_token", rule="BWM A 3.19")
def token_is_out(c: Case[Any]) -> str | None:
    """The token is the one that is out."""
    out = c.section.token_out
    if out and out.number == c.action.token:
        return None
    if loose := c.section.loose_token(c.action.token):
        return f"Token {loose.number} is recorded as {loose.status}. Keep it for the signal maintainer."
    which = f"Token {out.number} is." if out else "None is."
    return f"Token {c.action.token} is not out on this section. {which} Check the token."


@precondition("train_not_arrived", rule="BWM A 3.19")
def token_is_spent(c: Case[Any]) -> str | None:
    """The token's train has come out, or will not now run on it."""
    movement = c.movement
    if movement.place == "waiting":
        if movement.cancelling or c.suspended or movement.category == "testing":
            return None
        return f"The token is the authority of {movement.train}. Send the train, or ask to cancel first."
    if movement.place == "inside" and not movement.incomplete_at and not _left_behind(c, movement):
        return f"{movement.train} has not been logged as arrived. Wait for it, and log it first."
    return None


def _left_behind(c: Case[Any], movement: Movement) -> bool:
    """The train went without it."""
    return movement.basis == "irregular" and not movement.token_delivered


@precondition("wrong_station", rule="BWM A 3.19")
def token_is_here(c: Case[Any]) -> str | None:
    """The token goes into the instrument of the station that has it."""
    movement = c.movement
    if movement.place == "inside" and not _left_behind(c, movement):
        return None
    carried = movement.place == "arrived" and not _left_behind(c, movement)
    station = movement.receiver if carried else movement.sender
    return None if station == c.station else f"The token is at {station}, and goes into the instrument there."


@precondition("not_suspended", rule="BWM A 8.1(f), (l)")
def token_working_suspended(c: Case[do.AccountForToken]) -> str | None:
    """Token working is suspended, unless a lost token has merely been found."""
    loose = c.section.loose_token(c.action.token)
    if c.section.suspensions or (loose and loose.status == "lost"):
        return None
    return "A token that is lost or damaged suspends token working. Suspend it first."


@precondition("wrong_token", rule="BWM A 8.2")
def token_unaccounted(c: Case[do.AccountForToken]) -> str | None:
    """The token is the one that is out, or one that was lost and is now found."""
    loose = c.section.loose_token(c.action.token)
    if loose and (loose.status == "out" or (loose.status == "lost" and c.action.as_ != "lost")):
        return None
    return f"Token {c.action.token} is neither out nor lost. Check the token."


@precondition("instrument_not_normal", rule="BWM A 7.7(e)")
def instruments_at_rest(c: Case[Any]) -> str | None:
    """The maintainer handles tokens at Line Closed, or while token working is suspended."""
    if not c.section.suspensions and any(end.handle != "line_closed" for end in c.section.ends):
        return "The instruments are not at Line Closed. Wait until the section is closed."
    return None


@precondition("wrong_token", rule="BWM A 7.5, 8.2(f)")
def token_not_in_use(c: Case[do.AddToken]) -> str | None:
    """A token that is added is in neither instrument, and is not out for a train."""
    c.named_station("to")
    if holder := _holder(c.section, c.action.token):
        return f"Token {c.action.token} is already in the instrument at {holder}."
    out = c.section.token_out
    if out and out.number == c.action.token:
        return f"Token {out.number} is out. The station master must insert it, or account for it."
    return None


@precondition("wrong_token", rule="BWM A 7.5")
def token_removable(c: Case[do.RemoveToken]) -> str | None:
    """A token that is removed is in an instrument, or in safe custody."""
    loose = c.section.loose_token(c.action.token)
    if _holder(c.section, c.action.token) or (loose and loose.status not in ("out", c.action.as_)):
        return None
    return f"Token {c.action.token} is in neither instrument, nor in safe custody. Check the token."


@precondition("wrong_token", rule="BWM A 7.7")
def tokens_at_the_other_end(c: Case[do.MoveTokens]) -> str | None:
    """The tokens that are moved are in the other instrument."""
    source = c.section.end(c.section.layout.other(c.named_station("to") or ""))
    if missing := [str(token) for token in c.action.tokens if token not in source.tokens]:
        return f"The instrument at {source.station} does not hold token {listed(missing)}."
    return None


@step(
    SENT,
    block_working_in_force,
    line_clear_obtained,
    not_for_testing,
    *MAY_START,
    drawn_for_this_train,
    right_class,
    not_yet_delivered,
)
def deliver(c: Case[do.DeliverToken]) -> Facts:
    yield f.TokenDelivered(c.movement.id, c.movement.train, c.action.token, c.action.memo)


@step(RECEIVED, drawn_for_this_train, right_class)
def repeat(c: Case[do.RepeatToken]) -> Facts:
    yield f.TokenNumberRepeated(c.movement.id, c.movement.train, c.action.token)


def _row_and_train(c: Case[Any]) -> tuple[int | None, str | None]:
    """Those of the train that the token was drawn for, even if it has been counted out."""
    loose = c.section.loose_token(c.action.token)
    row = loose.row if loose else None
    trains = {past.row: past.train for past in c.section.last_trains} | {m.id: m.train for m in c.section.movements}
    return row, trains.get(row or 0)


DRAWN_FOR = About(_drawn_for, needed=False)


@step(DRAWN_FOR, token_is_out, right_class, token_is_spent, train_complete, token_is_here, own_signals_on)
def insert(c: Case[do.InsertToken]) -> Facts:
    yield f.TokenInserted(*_row_and_train(c), c.action.token, len(c.end.tokens) + 1)


@step(THE_SECTION, token_working_suspended, token_unaccounted)
def account(c: Case[do.AccountForToken]) -> Facts:
    token, status = c.action.token, c.action.as_
    yield f.TokenAccountedFor(*_row_and_train(c), token, status, c.action.reason)
    # Whatever suspended it, a lost or damaged token needs the maintainer (BWM A 8.10(a)).
    awaited = all(suspension.awaits_certificate for suspension in c.section.suspensions)
    if status != "secured" and not awaited and c.section.token_out == c.section.loose_token(token):
        cause = "token_lost" if status == "lost" else "instrument_failure"
        yield f.BlockWorkingSuspended(c.lines, cause, f"Token {token} is {status}", needs_certificate=True)


@step(THE_SECTION, instruments_at_rest, token_not_in_use)
def add(c: Case[do.AddToken]) -> Facts:
    balance = len(c.section.end(c.action.to).tokens) + 1
    yield f.TokenAdded(c.action.token, c.action.to, c.action.reason, balance)


@step(THE_SECTION, instruments_at_rest, token_removable)
def remove(c: Case[do.RemoveToken]) -> Facts:
    holder = _holder(c.section, c.action.token)
    balance = len(c.section.end(holder).tokens) - 1 if holder else None
    yield f.TokenRemoved(c.action.token, c.action.as_, c.action.reason, holder, balance)


@step(THE_SECTION, instruments_at_rest, tokens_at_the_other_end)
def move(c: Case[do.MoveTokens]) -> Facts:
    tokens = tuple(sorted(set(c.action.tokens)))
    yield f.TokensMoved(tokens, c.action.to, c.action.reason, len(c.section.end(c.action.to).tokens) + len(tokens))


STEPS = {
    "deliver_token": deliver,
    "repeat_token": repeat,
    "insert_token": insert,
    "account_for_token": account,
    "add_token": add,
    "remove_token": remove,
    "move_tokens": move,
}
