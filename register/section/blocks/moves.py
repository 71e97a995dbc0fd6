"""When a block's steps are due, for `next`."""

from register.section.blocks.commands import (
    GiveBackBlock,
    GrantBlock,
    LogShuntEntry,
    LogShuntReturn,
    RefuseBlock,
    RepeatBlockPn,
)
from register.section.controls.commands import MoveKey
from register.section.model.commands import Action
from register.section.model.movement import Block
from register.section.model.moves import BLANK, Turn, X, Y, block_move, move
from register.section.model.state import Section


def _repeat_block_pn(s: Section, b: Block, station: str) -> Action | None:
    number = b.pn_given_to(station)
    wanted = number and not number.repeated and number.purpose != "consent"
    return RepeatBlockPn(number.number, b.id) if number and wanted else None


def shunt_is_due(s: Section, b: Block) -> bool:
    turned_back = any(m.pushing_back or m.place == "returned" for m in s.on_track(b.lines[0]))
    fouled = any(m.incomplete_at for m in s.movements) or any(x.code == "stop_and_examine" for x in s.warnings)
    held_up = turned_back or fouled or s.obstructions
    return b.kind != "line_block" and b.stage == "in_force" and b.place == "waiting" and not held_up


AGREE_BLOCK = (
    block_move(Y, lambda b: GrantBlock(block=b.id)),
    block_move(Y, lambda b: RefuseBlock(BLANK, b.id)),
    Turn(X, _repeat_block_pn),
)


SHUNT_ENTERS = block_move(X, lambda b: LogShuntEntry(b.id))


SHUNT_RETURNS = block_move(X, lambda b: LogShuntReturn(b.id))


GIVE_BACK = (
    block_move(
        X,
        lambda b: MoveKey("shunt", "in"),
        lambda s, b: "shunt" in s.end(b.sender).keys_out and b.kind != "block_back",
    ),
    block_move(X, lambda b: GiveBackBlock(block=b.id), lambda s, b: b.stage == "in_force"),
    Turn(Y, _repeat_block_pn),
)


TAKE_SHUNT_KEY = block_move(
    X,
    lambda b: MoveKey("shunt", "out"),
    lambda s, b: shunt_is_due(s, b) and "shunt" not in s.end(b.sender).keys_out,
)


SHUNT_BY_TELEPHONE = (*AGREE_BLOCK, SHUNT_ENTERS, SHUNT_RETURNS, *GIVE_BACK)


SHUNT_WITH_KEY = (*AGREE_BLOCK, TAKE_SHUNT_KEY, SHUNT_ENTERS, SHUNT_RETURNS, *GIVE_BACK)


RESTORE_SHUNT_KEY = move(
    X,
    MoveKey("shunt", "in"),
    lambda s, m: "shunt" in s.end(m.sender).keys_out and not s.blocks_on(m.line) and m.stage == "closing",
)
