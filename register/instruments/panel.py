"""The block panel on double line, with its LCB key (BWM Annexure I)."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from register.instruments import axle_counter, panels
from register.instruments.manuals import PART_C
from register.instruments.tokenless import lamp
from register.rules import blocks, keys, moves
from register.rules.case import Case
from register.rules.controls import pn_differs_from_last
from register.rules.instrument import Instrument
from register.rules.moves import X, Y, block_move, move
from register.rules.precondition import precondition
from register.rules.step import Facts, step
from register.rules.subjects import ANY_RECEIVED
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Block, Movement
from register.section.state import Section


def _lcb_out(section: Section, line: str) -> bool:
    return "lcb" in section.end(section.layout.other(line)).keys_out


@precondition("lcb_key_out", rule="BWM Ax1 2.1.2, 3.3")
def lcb_key_in(c: Case[Any]) -> str | None:
    """The receiving end's LCB key is in. Waived while suspended."""
    if _lcb_out(c.section, c.line) and not c.suspended:
        receiver = c.section.layout.other(c.line)
        return f"The LCB key at {receiver} is out. It goes in once the line is free; until then, refuse Line Clear."
    return None


@precondition("lcb_key_out", rule="push_back")
def lcb_key_in_after_push_back(c: Case[Any]) -> str | None:
    """After a push back, Cancel is pressed with the LCB key in."""
    if c.movement.place == "returned" and _lcb_out(c.section, c.line):
        return "The LCB key is out. Put it in first."
    return None


@precondition("shunt_not_protected", rule="shunting")
def lcb_key_taken(c: Case[Any]) -> str | None:
    """The LCB key of the line that is shunted on is out."""
    line = c.block.lines[0]
    if _lcb_out(c.section, line) or c.suspended:
        return None
    return f"The LCB key at {c.section.layout.other(line)} is in. It must be taken out first."


@precondition("out_of_sequence", rule="shunting")
def shunting_reported_complete(c: Case[Any]) -> str | None:
    """The message that shunting is complete has been given, repeated, and not yet answered."""
    if c.block.has_repeated("block_clear"):
        return None
    return "The block has not been given back with a Private Number that you have repeated. Wait for that."


@step(
    blocks.a_block(lambda c, b: b.receiver == c.station and b.has_repeated("block_clear")),
    blocks.asked_of_caller,
    shunting_reported_complete,
    pn_differs_from_last,
)
def confirm_block_clear(c: Case[do.ConfirmBlockClear]) -> Facts:
    yield f.BlockClearConfirmed(c.block.id, c.block.kind, c.pn)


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
    return lamps | {
        "snoek": lamp("yellow", "lss" not in section.end(other).signals_off),
        "reset_coop": lamp("yellow", axle_counter.reset_coop_lit(section, station, clock)),
        "section_buzzer": lamp("sounding", unheard),
    }


def _take_lcb_key(by: moves.Side, kinds: tuple[str, ...]) -> moves.BlockMove:
    return block_move(
        by,
        lambda b: do.MoveKey("lcb", "out"),
        lambda s, b: b.kind in kinds and moves.shunt_is_due(s, b) and not _lcb_out(s, b.lines[0]),
    )


_STEPS = panels.STEPS | axle_counter.STEPS

PANEL = Instrument(
    name="panel",
    title="double-line block panel",
    manual=replace(
        PART_C,
        parts="BWM Ax1 2",
        sm_key="BWM Ax1 2.1.1",
        last_train_out="BWM Ax1 3.1(b)",
        no_other_line_clear="BWM Ax1 3.1(b)",
        nothing_opposing="BWM Ax1 3.1(b)",
        pn_obtained="BWM Ax1 3.2",
        normal_to_ask="BWM Ax1 3.1(b)",
        giving="BWM Ax1 3.1(c)",
        despatch="BWM Ax1 3.2",
        authority="BWM Ax1 3.1(g)",
        closing="BWM Ax1 3.1(h)",
        cancellation="BWM Ax1 3.4",
        push_back="BWM Ax1 3.5, 3.6",
        refusal="BWM Ax1 3.3",
        shunting="BWM Ax1 3.7-3.9",
        suspension="BWM Ax1 4.1",
        blocked_section="BWM Ax1 4.3",
        resumption="BWM Ax1 4.1; C 8.11",
    ),
    steps=_STEPS
    | {
        # Despatch and refusal, Ax1 3.1-3.3
        "key lcb out": step(ANY_RECEIVED)(keys.move_key),
        "key lcb in": step(ANY_RECEIVED, keys.shunt_is_back)(keys.move_key),
        "give_line_clear": _STEPS["give_line_clear"].needing(lcb_key_in),
        "button tgt": _STEPS["button tgt"].needing(lcb_key_in),
        # Push back, Ax1 3.6
        "button cancel": panels.cancel.needing(lcb_key_in_after_push_back),
        # Block back, block forward and shunting, Ax1 3.7-3.9
        "shunt_entered": blocks.shunt_entered.needing(lcb_key_taken),
        "confirm_block_clear": confirm_block_clear,
    },
    procedure=(
        move(
            Y,
            do.MoveKey("lcb", "in"),
            lambda s, m: _lcb_out(s, m.line) and not s.blocks_on(m.line) and (m.has_come_out or m.counted),
        ),
        *panels.PROCEDURE,
    ),
    has_closed=_has_closed,
    indications=_indications,
    double_line=True,
    counters=("cancel", "reset"),
    time_release_seconds=120,
    block_kinds=("shunting", "block_forward", "block_back", "line_block"),
    shunts_behind_train=True,
    block_procedure=(
        *moves.AGREE_BLOCK,
        _take_lcb_key(X, ("block_back",)),
        _take_lcb_key(Y, ("block_forward", "shunting")),
        moves.SHUNT_ENTERS,
        moves.SHUNT_RETURNS,
        *moves.GIVE_BACK,
        block_move(Y, lambda b: do.ConfirmBlockClear(block=b.id)),
    ),
    block_has_ended=_block_has_ended,
)
