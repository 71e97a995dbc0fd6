"""Shunting and line blocks."""

from register.kernel.immutable import replace
from register.section import facts as f
from register.section.evolve.changes import Source, line_in_use, on, sound_buzzers, with_row
from register.section.movement import Block
from register.section.state import (
    Section,
)


@on
def _block_asked(s: Section, fact: f.BlockAsked, by: Source) -> Section:
    other = s.layout.other(by.station)
    block = Block(fact.row, by.station, other, kind=fact.kind, lines=fact.lines, train=fact.train, reason=fact.reason)
    return replace(s, blocks=(*s.blocks, block), rows_opened=fact.row)


@on
def _shunt_moved(s: Section, fact: f.ShuntEntered | f.ShuntReturned, by: Source) -> Section:
    block = s.block(fact.row)
    if block and block.enters_section(s.layout.double_line):
        line = by.station if by.station in block.lines else block.lines[0]
        s = line_in_use(sound_buzzers(s, line), line)
    return with_row(s, fact.row, place="inside" if isinstance(fact, f.ShuntEntered) else "returned")


@on
def _block_clear_confirmed(s: Section, fact: f.BlockClearConfirmed, by: Source) -> Section:
    return with_row(s, fact.row, confirmed=True)


@on
def _block_ended(s: Section, fact: f.BlockEnded, by: Source) -> Section:
    return replace(s, blocks=tuple(block for block in s.blocks if block.id != fact.row))
