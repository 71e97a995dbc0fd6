"""The block panel on double line, with its LCB key (BWM Annexure I)."""

from datetime import datetime

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import AX1, BWM_C, GR, NEVER, OWN_RULE, together
from register.kernel.message import Message, say
from register.section.axle_counters import rules as axle_counters
from register.section.blocks import rules as blocks
from register.section.blocks.commands import ConfirmBlockClear
from register.section.blocks.facts import BlockClearConfirmed
from register.section.blocks.guards import shunt_is_back
from register.section.blocks.moves import AGREE_BLOCK, GIVE_BACK, SHUNT_ENTERS, SHUNT_RETURNS, shunt_is_due
from register.section.controls.commands import MoveKey
from register.section.controls.rules import free_key, move_key
from register.section.instruments import panels
from register.section.instruments.manuals import PART_C
from register.section.instruments.tokenless import lamp
from register.section.model.case import Case, has_block, has_train, is_block_forward_or_back
from register.section.model.commands import Action
from register.section.model.in_hand import ANY_RECEIVED
from register.section.model.instrument import Instrument
from register.section.model.movement import Block, Movement
from register.section.model.moves import BlockMove, Side, X, Y, block_move, move
from register.section.model.state import Section
from register.section.model.step import step
from register.section.private_numbers.rules import pn_differs_from_last


def _lcb_out(section: Section, line: str) -> bool:
    return "lcb" in section.end(section.layout.other(line)).keys_out


@precondition("lcb_key_out", rule=AX1("2.1.2, 3.3"))
def lcb_key_in(c: Case[Action]) -> Message | None:
    """The receiving end's LCB key is in. Waived while suspended."""
    if _lcb_out(c.section, c.line) and not c.by_telephone:
        receiver = c.section.layout.other(c.line)
        return say(
            "The LCB key at {receiver} is out. It goes in once the line is free; until then, refuse Line Clear.",
            receiver=receiver,
        )
    return None


@precondition("lcb_key_out", rule="push_back", when=has_train)
def lcb_key_in_after_push_back(c: Case[Action]) -> Message | None:
    """After a push back, Cancel is pressed with the LCB key in."""
    if c.movement.place == "returned" and _lcb_out(c.section, c.line):
        return say("The LCB key is out. Put it in first.")
    return None


def _sm_key_protects(section: Section, block: Block) -> bool:
    """Up to the Last Stop Signal with no train ahead, it is the sending end's own SM's key that comes out."""
    return block.kind == "shunting" and not section.on_track(block.lines[0])


@precondition("shunt_not_protected", rule=AX1("3.7-3.9"), when=has_block)
def lcb_key_taken(c: Case[Action]) -> Message | None:
    """The LCB key of the line that is shunted on is out or, for shunting up to the Last Stop Signal, the SM's key."""
    line, by_sm_key = c.block.lines[0], _sm_key_protects(c.section, c.block)
    if _lcb_out(c.section, line) or c.by_telephone or (by_sm_key and "sm" in c.end.keys_out):
        return None
    if by_sm_key:
        return say("The SM's key is in. Take it out before shunting up to the Last Stop Signal.")
    return say("The LCB key at {station} is in. It must be taken out first.", station=c.section.layout.other(line))


@precondition("train_in_section", rule=AX1("3.9.1"))
def no_shunt_relies_on_it(c: Case[Action]) -> Message | None:
    """The SM's key that protects a shunt goes back only when the vehicles have."""
    if "sm" in c.end.keys_out and not (c.by_telephone or _lcb_out(c.section, c.line)):
        return shunt_is_back.check(c) if any(b.kind == "shunting" for b in c.section.blocks_on(c.line)) else None
    return None


@precondition("out_of_sequence", rule={is_block_forward_or_back: AX1("3.7, 3.8"), otherwise: OWN_RULE}, when=has_block)
def shunting_reported_complete(c: Case[Action]) -> Message | None:
    """The message that shunting is complete has been given, repeated, and not yet answered."""
    if c.block.has_repeated("block_clear"):
        return None
    return say("The block has not been given back with a Private Number that you have repeated. Wait for that.")


@step(
    ConfirmBlockClear, blocks.a_block(lambda c, b: b.receiver == c.station and b.has_repeated("block_clear"))
).needing(blocks.asked_of_caller, shunting_reported_complete, pn_differs_from_last)
def confirm_block_clear(c: Case[ConfirmBlockClear]) -> Facts:
    yield BlockClearConfirmed(c.block.id, c.block.kind, c.pn)


def _has_closed(section: Section, movement: Movement, clock: datetime) -> bool:
    return panels.is_clear(section, movement, clock) and not _lcb_out(section, movement.line)


def _block_has_ended(section: Section, block: Block) -> bool:
    by_telephone = block.kind == "line_block" or section.suspension(block.lines[0]) is not None
    return block.confirmed or (by_telephone and block.has_repeated("block_clear"))


def _indications(section: Section, station: str, clock: datetime) -> dict[str, str]:
    """The lamps of each line end in `_tgt` for the despatch line and `_tcf` for the receiving line."""
    end, other = section.end(station), section.layout.other(station)
    unheard = panels.unheard(section, station)
    lamps = panels.shared_lamps(section, station, clock)
    for arrow, line, signal in (("tgt", station, "lss"), ("tcf", other, "reception")):
        lamps |= {f"{name}_{arrow}": shows for name, shows in panels.line_lamps(section, line).items()}
        lamps[f"snk_{arrow}"] = lamp("yellow", signal not in end.signals_off)
        lamps[f"ackn_{arrow}"] = lamp("yellow", arrow in unheard)
    return {
        **lamps,
        "snoek": lamp("yellow", "lss" not in section.end(other).signals_off),
        "reset_coop": lamp("yellow", axle_counters.reset_coop_lit(section, station, clock)),
        "section_buzzer": lamp("sounding", unheard),
    }


def _take_lcb_key(by: Side, kinds: tuple[str, ...]) -> BlockMove:
    def is_due(s: Section, b: Block) -> bool:
        may_enter = b.kind in kinds and shunt_is_due(s, b) and all(m.is_going_away for m in s.on_track(b.lines[0]))
        return may_enter and not (_lcb_out(s, b.lines[0]) or _sm_key_protects(s, b))

    return block_move(by, lambda b: MoveKey("lcb", "out"), is_due)


def _lcb_key_keeps_line_open(s: Section, m: Movement) -> bool:
    """It is left out for a shunt, unless that shunt must wait for a push back to be closed."""
    no_shunt = not s.blocks_on(m.line) and (m.has_come_out or m.counted)
    return _lcb_out(s, m.line) and (no_shunt or m.place == "returned")


_STEPS: Steps = panels.STEPS | axle_counters.STEPS

PANEL = Instrument(
    name="panel",
    title=say("double-line block panel"),
    manual=PART_C
    | {
        "parts": AX1("2"),
        "sm_key": AX1("2.1.1"),
        "line_free": AX1("3.1(b)(ii)"),
        "reset": OWN_RULE,
        "trolley": AX1("4.3(1)"),
        "controller": BWM_C("2.6(a), 3.2(a)"),
        "last_train_out": AX1("3.1(b)"),
        "no_other_line_clear": AX1("3.1(b)"),
        "pn_obtained": AX1("3.2 steps 6, 7"),
        "normal_to_ask": AX1("3.1(b)"),
        "giving": AX1("3.1(c)"),
        "despatch": AX1("3.2"),
        "line_clear_shown": AX1("3.1(g)"),
        "line_clear_used": OWN_RULE,
        "times": OWN_RULE,
        "cancellation": AX1("2.2.5, 3.4"),
        "cancellation_pn": OWN_RULE,
        "signals_to_cancel": AX1("3.4 steps 1, 2"),
        "cancel_buttons": AX1("2.2.4, 2.2.5"),
        "push_back": AX1("3.5, 3.6"),
        "return": AX1("3.5, 3.6"),
        "signals_after_return": AX1("3.6 step 4"),
        "shunting": AX1("3.7-3.9"),
        "clear_to_shunt": together(AX1("3.7, 3.8"), GR("8.06")),
        "shunt_holds_line": AX1("3.3"),
        "shunt_pn": AX1("3.7, 3.8"),
        "block_pn_repeated": OWN_RULE,
        "shunt_key": NEVER,
        "obstructed_line": AX1("3.3"),
        "suspension": AX1("4.1"),
        "suspended_for_machines": AX1("4.3(1)"),
        "paper_line_clear": together(AX1("4.2.1(1)"), BWM_C("8.5(a)")),
        "lss_failed": AX1("4.2.1(1)"),
        "resumption": together(AX1("4.1"), BWM_C("8.11")),
        "own_on_panels": OWN_RULE,
    },
    steps={
        **_STEPS,
        # Despatch and refusal, Ax1 3.1-3.3
        "key lcb out": step(MoveKey, ANY_RECEIVED).then(move_key),
        "key lcb in": step(MoveKey, ANY_RECEIVED).needing(shunt_is_back).then(move_key),
        "give_line_clear": panels.give_line_clear.needing(lcb_key_in),
        "button tgt": panels.press_tgt.needing(lcb_key_in),
        # Push back, Ax1 3.6
        "button cancel": panels.cancel.needing(lcb_key_in_after_push_back),
        # Block back, block forward and shunting, Ax1 3.7-3.9
        "shunt_entered": blocks.shunt_entered.needing(lcb_key_taken),
        "key sm in": free_key.needing(no_shunt_relies_on_it),
        "confirm_block_clear": confirm_block_clear,
    },
    procedure=(move(Y, MoveKey("lcb", "in"), _lcb_key_keeps_line_open), *panels.PROCEDURE),
    has_closed=_has_closed,
    indications=_indications,
    double_line=True,
    counters=("cancel", "reset"),
    time_release_seconds=120,
    block_kinds=("shunting", "block_forward", "block_back", "line_block"),
    shunts_behind_train=True,
    block_procedure=(
        *AGREE_BLOCK,
        _take_lcb_key(X, ("block_back",)),
        _take_lcb_key(Y, ("block_forward", "shunting")),
        SHUNT_ENTERS,
        block_move(
            X,
            lambda b: MoveKey("sm", "out"),
            lambda s, b: shunt_is_due(s, b) and _sm_key_protects(s, b) and "sm" not in s.end(b.sender).keys_out,
        ),
        SHUNT_RETURNS,
        *GIVE_BACK,
        block_move(Y, lambda b: ConfirmBlockClear(block=b.id)),
    ),
    block_has_ended=_block_has_ended,
)
