"""Shunting into the section, block forward, block back and engineering line blocks.

Each is asked, granted with a Private Number, and given back with another.
"""

from collections.abc import Callable
from typing import Any

from register.kernel.errors import Invalid
from register.kernel.vocabulary import BLOCK_NAMES, BlockKind
from register.rules.case import Case
from register.rules.controls import advise, is_closed_to_traffic, pn_differs_from_last
from register.rules.precondition import precondition
from register.rules.private_numbers import HEARD_RIGHT, repeated
from register.rules.step import THE_SECTION, About, Facts, step
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Block, Movement


def a_block(prefer: Callable[[Case[Any], Block], bool]) -> About:
    """The block numbered in the action or, if none is, the first that awaits this step."""

    def find(c: Case[Any]) -> Block | None:
        named = [block for block in c.section.blocks if c.action.block in (None, block.id)]
        return next((block for block in named if prefer(c, block)), named[0] if named else None)

    return About(find)


def _wanted(c: Case[Any]) -> tuple[BlockKind, tuple[str, ...], str]:
    """The kind, lines and asking station of the block being asked or granted."""
    if not isinstance(c.action, do.AskBlock):
        return c.block.kind, c.block.lines, c.block.sender
    kind = c.action.kind
    if kind == "line_block":
        return kind, c.lines, c.station
    if c.action.train is None:
        raise Invalid("train", "Name the train or engine that is to shunt.")
    return kind, c.section.layout.track(c.other if kind == "block_back" else c.station), c.station


def _in_the_way(c: Case[Any]) -> list[Movement]:
    kind, lines, asker = _wanted(c)
    behind = kind == "shunting" and c.instrument.shunts_behind_train
    return [m for m in c.section.movements if m.line in lines and not (behind and _is_going_away(m, asker))]


def _is_going_away(movement: Movement, station: str) -> bool:
    left = movement.sender == station and movement.basis == "line_clear" and movement.place in ("inside", "arrived")
    return left and not movement.pushing_back


@precondition("not_fitted", rule="shunting")
def kind_suits_instrument(c: Case[do.AskBlock]) -> str | None:
    """This kind of block is used with this instrument."""
    if c.action.kind not in c.instrument.block_kinds:
        kinds = ", ".join(c.instrument.block_kinds)
        return f"The {c.instrument.title} has no {BLOCK_NAMES[c.action.kind]}. Its kinds are: {kinds}."
    return None


@precondition("previous_train_not_out", rule="shunting")
def line_not_occupied(c: Case[Any]) -> str | None:
    """No block is taken on an occupied line, except to shunt behind a train that is going away."""
    for movement in _in_the_way(c):
        if movement.place != "waiting":
            return f"{movement.train} has not been signalled out. Wait until the line is closed."
    return None


@precondition("line_clear_outstanding", rule="shunting")
def no_train_about_to_enter(c: Case[Any]) -> str | None:
    """No block is taken while a train holds Line Clear or a written authority on the line."""
    for movement in _in_the_way(c):
        if movement.place == "waiting" and movement.stage != "asked":
            return f"{movement.train} may leave {movement.sender}. Wait for it to pass, or cancel that first."
    return None


@precondition("enquiry_open", rule="shunting")
def no_enquiry_for_the_line(c: Case[Any]) -> str | None:
    """No enquiry for the line is unanswered."""
    for movement in _in_the_way(c):
        if movement.stage == "asked":
            return f"The enquiry for {movement.train} is unanswered. Refuse or withdraw it first."
    return None


@precondition("line_blocked", rule="shunting")
def one_block_to_a_line(c: Case[Any]) -> str | None:
    """No other block is in hand on the line."""
    lines = _wanted(c)[1]
    for block in c.section.blocks:
        if block is not c.held and set(block.lines) & set(lines):
            return f"{block.sender}'s {BLOCK_NAMES[block.kind]} is in hand on this line. Finish with it first."
    return None


@precondition("section_obstructed", rule="obstruction")
def safe_to_shunt(c: Case[Any]) -> str | None:
    """Nothing is shunted into an obstructed or blocked line."""
    kind, lines, _ = _wanted(c)
    if kind == "line_block":
        return None
    if c.section.obstructions or any(is_closed_to_traffic(c.section, line) for line in lines):
        return "The line is obstructed or blocked. Shunt into it only once it is free."
    return None


@precondition("wrong_station", rule="shunting")
def asked_by_caller(c: Case[Any]) -> str | None:
    """The step belongs to the station that asked for the block."""
    return None if c.block.sender == c.station else f"{c.other} asked for this block. Leave it to that station."


@precondition("wrong_station", rule="shunting")
def asked_of_caller(c: Case[Any]) -> str | None:
    """The step belongs to the station that was asked."""
    return None if c.block.receiver == c.station else f"You asked for this block. {c.other} must answer."


@precondition("no_enquiry", rule="shunting")
def request_unanswered(c: Case[Any]) -> str | None:
    """A block has been asked, and not yet answered."""
    if isinstance(c.held, Block) and c.held.stage == "asked":
        return None
    return "No request for a block awaits an answer. One that was granted must be given back."


@precondition("no_private_number", rule="shunting")
def block_in_force(c: Case[Any]) -> str | None:
    """The block has been granted with a Private Number, which has been repeated."""
    if c.block.stage in ("asked", "granted"):
        return "The block's Private Number has not been given and repeated. Do that first."
    return None


@precondition("out_of_sequence", rule="shunting")
def shunt_yet_to_enter(c: Case[Any]) -> str | None:
    """A shunt enters once, and before its block is given back."""
    if c.block.kind == "line_block":
        return "Nothing is shunted under a line block. A material train needs its written authority."
    if c.block.place != "waiting" or c.block.stage == "given_back":
        return "This block has been used. Give it back, and ask afresh."
    return None


@precondition("train_not_entered", rule="shunting")
def shunt_inside(c: Case[Any]) -> str | None:
    """The shunt has been logged as entered, and not yet as returned."""
    return None if c.block.place == "inside" else "No vehicles are out under this block."


@precondition("out_of_sequence", rule="shunting")
def was_granted(c: Case[Any]) -> str | None:
    """A block is given back only after it was granted."""
    return "The block has not been granted. Withdraw the request instead." if c.block.stage == "asked" else None


@precondition("train_in_section", rule="shunting")
def nothing_left_inside(c: Case[Any]) -> str | None:
    """Everything that went in under the block has come out."""
    inside = [f"{c.block.train} is still shunting"] if c.block.place == "inside" else []
    inside += [
        f"{m.train} has not been counted out"
        for m in c.section.movements
        if m.basis == "authority" and m.line in c.block.lines
    ]
    return advise(inside, "The line must be clear before it is given back.")


@precondition("instrument_not_normal", rule="shunting")
def shunt_key_recovered(c: Case[Any]) -> str | None:
    """The shunt key that the driver held is back."""
    if c.block.kind in ("shunting", "block_forward") and "shunt" in c.end.keys_out:
        return "The shunt key is out. Recover it from the driver and put it in first."
    return None


@precondition("shunt_not_protected", rule="shunting")
def shunt_key_taken(c: Case[Any]) -> str | None:
    """The shunt key is out; or the other end's, if this one is stuck (BWM B 3.7.7)."""
    if c.suspended or any("shunt" in end.keys_out for end in c.section.ends):
        return None
    return "The shunt key is in the instrument. Take it out, and hand it to the driver."


LINE_EMPTY = (line_not_occupied, no_train_about_to_enter, no_enquiry_for_the_line, one_block_to_a_line)
TO_ANSWER = a_block(lambda c, b: b.receiver == c.station and b.stage == "asked")


@step(THE_SECTION, kind_suits_instrument, *LINE_EMPTY, safe_to_shunt)
def ask(c: Case[do.AskBlock]) -> Facts:
    kind, lines, _ = _wanted(c)
    yield f.BlockAsked(c.section.rows_opened + 1, kind, lines, c.action.reason, c.action.train)


@step(TO_ANSWER, asked_of_caller, request_unanswered, *LINE_EMPTY, safe_to_shunt, pn_differs_from_last)
def grant(c: Case[do.GrantBlock]) -> Facts:
    yield f.BlockGranted(c.block.id, c.block.kind, c.pn)


@step(TO_ANSWER, asked_of_caller, request_unanswered)
def refuse(c: Case[do.RefuseBlock]) -> Facts:
    yield f.BlockEnded(c.block.id, c.block.kind, "refused", c.action.reason)


@step(a_block(lambda c, b: b.sender == c.station and b.stage == "asked"), asked_by_caller, request_unanswered)
def withdraw(c: Case[do.WithdrawBlock]) -> Facts:
    yield f.BlockEnded(c.block.id, c.block.kind, "withdrawn")


@step(
    a_block(lambda c, b: b.sender == c.station and b.kind != "line_block" and b.place == "waiting"),
    asked_by_caller,
    block_in_force,
    shunt_yet_to_enter,
    *LINE_EMPTY,
    safe_to_shunt,
)
def shunt_entered(c: Case[do.LogShuntEntry]) -> Facts:
    yield f.ShuntEntered(c.block.id, c.block.kind)


@step(a_block(lambda c, b: b.sender == c.station and b.place == "inside"), asked_by_caller, shunt_inside)
def shunt_returned(c: Case[do.LogShuntReturn]) -> Facts:
    yield f.ShuntReturned(c.block.id, c.block.kind)


@step(
    a_block(lambda c, b: b.sender == c.station and b.stage in ("granted", "in_force")),
    asked_by_caller,
    was_granted,
    nothing_left_inside,
    shunt_key_recovered,
    pn_differs_from_last,
)
def give_back(c: Case[do.GiveBackBlock]) -> Facts:
    yield f.BlockGivenBack(c.block.id, c.block.kind, c.pn)


STEPS = {
    "ask_block": ask,
    "grant_block": grant,
    "refuse_block": refuse,
    "withdraw_block": withdraw,
    "repeat_block_pn": step(a_block(lambda c, b: b.awaits_repeat_by(c.station)), *HEARD_RIGHT)(repeated),
    "shunt_entered": shunt_entered,
    "shunt_returned": shunt_returned,
    "give_back_block": give_back,
}
