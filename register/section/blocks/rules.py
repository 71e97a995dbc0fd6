"""Shunting into the section, block forward, block back and engineering line blocks.

Each is asked, granted with a Private Number, and given back with another.
"""

from collections.abc import Callable

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import BWM_B, OWN_RULE, SR, together
from register.kernel.errors import Invalid
from register.kernel.message import Message, joined, say
from register.kernel.vocabulary import BLOCK_NAMES, BlockKind
from register.section.blocks.commands import (
    AskBlock,
    BlockAction,
    GiveBackBlock,
    GrantBlock,
    LogShuntEntry,
    LogShuntReturn,
    RefuseBlock,
    RepeatBlockPn,
    WithdrawBlock,
)
from register.section.blocks.facts import (
    BlockAsked,
    BlockEnded,
    BlockGivenBack,
    BlockGranted,
    ShuntEntered,
    ShuntReturned,
)
from register.section.controls.rules import advise
from register.section.emergencies.guards import (
    MAY_BE_FOULED,
    is_obstructed,
    no_parting_alongside,
    no_train_to_examine,
    vehicles_are_loose,
)
from register.section.failure.guards import is_closed_to_traffic
from register.section.interruption.guards import communication_open
from register.section.model.case import Case, has_block, is_block_forward_or_back, is_line_block, lines_meant
from register.section.model.commands import Action
from register.section.model.in_hand import About
from register.section.model.movement import Block, Movement
from register.section.model.step import step
from register.section.private_numbers.rules import HEARD_RIGHT, pn_differs_from_last, repeated
from register.section.running_lines.guards import section_open


def a_block(prefer: Callable[[Case[Action], Block], bool]) -> About[BlockAction]:
    """The block numbered in the action or, if none is, the first that awaits this step."""

    def find(c: Case[BlockAction]) -> Block | None:
        named = [block for block in c.section.blocks if c.action.block in (None, block.id)]
        return next((block for block in named if prefer(c, block)), named[0] if named else None)

    return About(find, is_a_train=False)


def _wanted(c: Case[Action]) -> tuple[BlockKind, tuple[str, ...], str]:
    """The kind, lines and asking station of the block being asked or granted."""
    if not isinstance(c.action, AskBlock):
        return c.block.kind, c.block.lines, c.block.sender
    kind = c.action.kind
    if kind == "line_block":
        return kind, lines_meant(c.section.layout, c.action), c.station
    if c.action.train is None:
        raise Invalid("train", say("Name the train or engine that is to shunt."))
    return kind, c.section.layout.track(c.other if kind == "block_back" else c.station), c.station


def _in_the_way(c: Case[Action]) -> list[Movement]:
    kind, lines, asker = _wanted(c)
    behind = kind == "shunting" and c.instrument.shunts_behind_train
    return [m for m in c.section.movements if m.line in lines and not (behind and _is_going_away(m, asker))]


def _is_going_away(movement: Movement, station: str) -> bool:
    return movement.sender == station and movement.basis == "line_clear" and movement.is_going_away


@precondition("not_fitted", rule="own_on_single_line")
def kind_suits_instrument(c: Case[AskBlock]) -> Message | None:
    """This kind of block is used with this instrument."""
    if c.action.kind not in c.instrument.block_kinds:
        kinds = joined(c.instrument.block_kinds, ", ")
        return say(
            "The {instrument} has no {kind}. Its kinds are: {kinds}.",
            instrument=c.instrument.title,
            kind=BLOCK_NAMES[c.action.kind],
            kinds=kinds,
        )
    return None


def _has_block_in_view(c: Case[Action]) -> bool:
    return has_block(c) or isinstance(c.action, AskBlock)


def _wants_a_line_block(c: Case[Action]) -> bool:
    return _wanted(c)[0] == "line_block"


@precondition(
    "previous_train_not_out",
    rule={_wants_a_line_block: together(SR("15.06.2.4 para 6"), SR("15.06.2.5")), otherwise: "clear_to_shunt"},
    when=_has_block_in_view,
)
def line_not_occupied(c: Case[Action]) -> Message | None:
    """No block is taken on an occupied line, except to shunt behind a train that is going away."""
    for movement in _in_the_way(c):
        if movement.place != "waiting":
            return say("{train} has not been signalled out. Wait until the line is closed.", train=movement.train)
    return None


@precondition(
    "line_clear_outstanding",
    rule={_wants_a_line_block: SR("15.06.2.6 para 1"), otherwise: "clear_to_shunt"},
    when=_has_block_in_view,
)
def no_train_about_to_enter(c: Case[Action]) -> Message | None:
    """No block is taken while a train holds Line Clear or a written authority on the line."""
    for movement in _in_the_way(c):
        if movement.place == "waiting" and movement.stage != "asked":
            return say(
                "{train} may leave {sender}. Wait for it to pass, or cancel that first.",
                train=movement.train,
                sender=movement.sender,
            )
    return None


@precondition("enquiry_open", rule=OWN_RULE, when=_has_block_in_view)
def no_enquiry_for_the_line(c: Case[Action]) -> Message | None:
    """No enquiry for the line is unanswered."""
    for movement in _in_the_way(c):
        if movement.stage == "asked":
            return say("The enquiry for {train} is unanswered. Refuse or withdraw it first.", train=movement.train)
    return None


@precondition("line_blocked", rule=OWN_RULE, when=_has_block_in_view)
def one_block_to_a_line(c: Case[Action]) -> Message | None:
    """No other block is in hand on the line, except that on single line each end may shunt at its own."""
    kind, lines, asker = _wanted(c)
    for block in c.section.blocks:
        at_the_far_end = kind == block.kind == "shunting" and block.sender != asker
        if block is not c.held and set(block.lines) & set(lines) and not at_the_far_end:
            return say(
                "{sender}'s {kind} is in hand on this line. Finish with it first.",
                sender=block.sender,
                kind=BLOCK_NAMES[block.kind],
            )
    return None


def _wants_a_closed_line(c: Case[Action]) -> bool:
    return any(is_closed_to_traffic(c.section, line) for line in _wanted(c)[1])


def _wants_the_engineers_line(c: Case[Action]) -> bool:
    return any(x.line in _wanted(c)[1] and "line_block" in x.causes for x in c.section.suspensions)


@precondition(
    "section_obstructed",
    rule={
        vehicles_are_loose: "runaway",
        _wants_the_engineers_line: together(SR("15.06.1 para 1"), SR("15.06.9")),
        is_obstructed: "shunt_into_danger",
        _wants_a_closed_line: "shunt_into_danger",
        **MAY_BE_FOULED,
    },
    when=_has_block_in_view,
)
def safe_to_shunt(c: Case[Action]) -> Message | None:
    """Nothing is shunted into an obstructed or blocked line, or while a train may have fouled it."""
    kind, lines, _ = _wanted(c)
    if kind == "line_block":
        return None
    if c.section.obstructions or any(is_closed_to_traffic(c.section, line) for line in lines):
        return say("The line is obstructed or blocked. Shunt into it only once it is free.")
    return no_train_to_examine.check(c) or no_parting_alongside.check(c)


@precondition("wrong_station", rule=OWN_RULE, when=has_block)
def asked_by_caller(c: Case[Action]) -> Message | None:
    """The step belongs to the station that asked for the block."""
    return (
        None
        if c.block.sender == c.station
        else say("{other} asked for this block. Leave it to that station.", other=c.other)
    )


def _may_give_back(block: Block, station: str) -> bool:
    return block.sender == station or block.kind == "line_block"


@precondition("wrong_station", rule=OWN_RULE, when=has_block)
def callers_to_give_back(c: Case[Action]) -> Message | None:
    """A shunt is given back by the station that asked for it, and a line block by whichever end sees the line clear."""
    return None if _may_give_back(c.block, c.station) else asked_by_caller.check(c)


@precondition("wrong_station", rule=OWN_RULE, when=has_block)
def asked_of_caller(c: Case[Action]) -> Message | None:
    """The step belongs to the station that was asked."""
    return (
        None if c.block.receiver == c.station else say("You asked for this block. {other} must answer.", other=c.other)
    )


@precondition("no_enquiry", rule=OWN_RULE)
def request_unanswered(c: Case[Action]) -> Message | None:
    """A block has been asked, and not yet answered."""
    if isinstance(c.held, Block) and c.held.stage == "asked":
        return None
    return say("No request for a block awaits an answer. One that was granted must be given back.")


def _shunt_awaits_its_pn(c: Case[Action]) -> bool:
    return c.block.stage == "asked" and not is_line_block(c) and c.block.enters_section(c.section.layout.double_line)


@precondition(
    "no_private_number",
    rule={_shunt_awaits_its_pn: "shunt_pn", is_block_forward_or_back: "block_pn_repeated", otherwise: OWN_RULE},
    when=has_block,
)
def block_in_force(c: Case[Action]) -> Message | None:
    """The block has been granted with a Private Number, which has been repeated."""
    if c.block.stage in ("asked", "granted"):
        return say("The block's Private Number has not been given and repeated. Do that first.")
    return None


@precondition("out_of_sequence", rule=OWN_RULE, when=has_block)
def shunt_yet_to_enter(c: Case[Action]) -> Message | None:
    """A shunt enters once, and before its block is given back."""
    if c.block.kind == "line_block":
        return say("Nothing is shunted under a line block. A material train needs its written authority.")
    if c.block.place != "waiting" or c.block.stage == "given_back":
        return say("This block has been used. Give it back, and ask afresh.")
    return None


@precondition("train_not_entered", rule=OWN_RULE, when=has_block)
def shunt_inside(c: Case[Action]) -> Message | None:
    """The shunt has been logged as entered, and not yet as returned."""
    return None if c.block.place == "inside" else say("No vehicles are out under this block.")


@precondition("out_of_sequence", rule=OWN_RULE, when=has_block)
def was_granted(c: Case[Action]) -> Message | None:
    """A block is given back only after it was granted."""
    return say("The block has not been granted. Withdraw the request instead.") if c.block.stage == "asked" else None


@precondition(
    "train_in_section",
    rule={is_line_block: SR("15.06.11"), lambda c: c.block.place == "inside": "shunting", otherwise: OWN_RULE},
    when=has_block,
)
def nothing_left_inside(c: Case[Action]) -> Message | None:
    """Everything that went in under the block has come out."""
    inside = [say("{train} is still shunting", train=c.block.train)] if c.block.place == "inside" else []
    inside += [
        say("{train} has not been counted out", train=m.train)
        for m in c.section.movements
        if m.basis == "authority" and m.line in c.block.lines
    ]
    return advise(inside, say("The line must be clear before it is given back."))


@precondition("instrument_not_normal", rule="shunt_key", when=has_block)
def shunt_key_recovered(c: Case[Action]) -> Message | None:
    """The shunt key that the driver held is back."""
    if c.block.kind in ("shunting", "block_forward") and "shunt" in c.end.keys_out:
        return say("The shunt key is out. Recover it from the driver and put it in first.")
    return None


@precondition("shunt_not_protected", rule=together("shunt_key", BWM_B("3.7.7")))
def shunt_key_taken(c: Case[Action]) -> Message | None:
    """The shunt key is out; or the other end's, if this one is stuck (BWM B 3.7.7)."""
    both_shunt = any(block.sender == c.other for block in c.section.blocks_on(c.line))
    if c.by_telephone or any("shunt" in end.keys_out for end in ([c.end] if both_shunt else c.section.ends)):
        return None
    return say("The shunt key is in the instrument. Take it out, and hand it to the driver.")


LINE_EMPTY = (line_not_occupied, no_train_about_to_enter, no_enquiry_for_the_line, one_block_to_a_line)
TO_ANSWER = a_block(lambda c, b: b.receiver == c.station and b.stage == "asked")


TO_BE_BLOCKED = About[AskBlock](lambda c: None, lambda c: (_wanted(c)[1][0],) * 2, needed=False)


@step(AskBlock, TO_BE_BLOCKED).needing(
    section_open, communication_open, kind_suits_instrument, *LINE_EMPTY, safe_to_shunt
)
def ask(c: Case[AskBlock]) -> Facts:
    kind, lines, _ = _wanted(c)
    yield BlockAsked(c.section.rows_opened + 1, kind, lines, c.action.reason, c.action.train)


@step(GrantBlock, TO_ANSWER).needing(
    asked_of_caller, request_unanswered, communication_open, *LINE_EMPTY, safe_to_shunt, pn_differs_from_last
)
def grant(c: Case[GrantBlock]) -> Facts:
    yield BlockGranted(c.block.id, c.block.kind, c.pn)


@step(RefuseBlock, TO_ANSWER).needing(asked_of_caller, request_unanswered)
def refuse(c: Case[RefuseBlock]) -> Facts:
    yield BlockEnded(c.block.id, c.block.kind, "refused", c.action.reason)


@step(WithdrawBlock, a_block(lambda c, b: b.sender == c.station and b.stage == "asked")).needing(
    asked_by_caller, request_unanswered
)
def withdraw(c: Case[WithdrawBlock]) -> Facts:
    yield BlockEnded(c.block.id, c.block.kind, "withdrawn")


@step(
    LogShuntEntry, a_block(lambda c, b: b.sender == c.station and b.kind != "line_block" and b.place == "waiting")
).needing(asked_by_caller, block_in_force, shunt_yet_to_enter, *LINE_EMPTY, safe_to_shunt)
def shunt_entered(c: Case[LogShuntEntry]) -> Facts:
    yield ShuntEntered(c.block.id, c.block.kind)


@step(LogShuntReturn, a_block(lambda c, b: b.sender == c.station and b.place == "inside")).needing(
    asked_by_caller, shunt_inside
)
def shunt_returned(c: Case[LogShuntReturn]) -> Facts:
    yield ShuntReturned(c.block.id, c.block.kind)


@step(GiveBackBlock, a_block(lambda c, b: _may_give_back(b, c.station) and b.stage in ("granted", "in_force"))).needing(
    callers_to_give_back, was_granted, nothing_left_inside, shunt_key_recovered, pn_differs_from_last
)
def give_back(c: Case[GiveBackBlock]) -> Facts:
    yield BlockGivenBack(c.block.id, c.block.kind, c.pn)


STEPS: Steps = {
    "ask_block": ask,
    "grant_block": grant,
    "refuse_block": refuse,
    "withdraw_block": withdraw,
    "repeat_block_pn": step(RepeatBlockPn, a_block(lambda c, b: b.awaits_repeat_by(c.station)))
    .needing(*HEARD_RIGHT)
    .then(repeated),
    "shunt_entered": shunt_entered,
    "shunt_returned": shunt_returned,
    "give_back_block": give_back,
}
