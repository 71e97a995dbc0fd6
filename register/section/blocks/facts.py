"""Shunting and line blocks: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from register.kernel.event import OfRow, OfTrain, Reasoned
from register.kernel.immutable import replace
from register.kernel.vocabulary import BlockKind
from register.section.model.changes import Source, line_in_use, sound_buzzers, with_block
from register.section.model.facts import OfLines, SectionFact
from register.section.model.movement import Block, Place
from register.section.model.state import Section
from register.section.private_numbers.facts import GivesPn


@dataclass(frozen=True)
class BlockFact(SectionFact, OfRow):
    row: int
    kind: BlockKind


@dataclass(frozen=True)
class BlockAsked(BlockFact, Reasoned, OfTrain, OfLines, topic="block_asked"):
    """Opens a row."""

    lines: tuple[str, ...]
    reason: str
    train: str | None = None

    def apply(self, s: Section, by: Source) -> Section:
        other = s.layout.other(by.station)
        block = Block(
            self.row, by.station, other, kind=self.kind, lines=self.lines, train=self.train, reason=self.reason
        )
        return replace(s, blocks=(*s.blocks, block), rows_opened=max(s.rows_opened, self.row))


@dataclass(frozen=True)
class BlockGranted(BlockFact, GivesPn, topic="block_granted"):
    PURPOSE = "block"
    pn: int


class ShuntMoved(BlockFact):
    PLACE: ClassVar[Place]

    def apply(self, s: Section, by: Source) -> Section:
        block = s.block(self.row)
        if block and block.enters_section(s.layout.double_line):
            line = by.station if by.station in block.lines else block.lines[0]
            s = line_in_use(sound_buzzers(s, line), line)
        return with_block(s, self.row, lambda b: replace(b, place=self.PLACE))


@dataclass(frozen=True)
class ShuntEntered(ShuntMoved, topic="shunt_entered"):
    """On form T/806, which bears the Private Number that granted the block."""

    PLACE = "inside"


@dataclass(frozen=True)
class ShuntReturned(ShuntMoved, topic="shunt_returned"):
    """With every vehicle."""

    PLACE = "returned"


@dataclass(frozen=True)
class BlockGivenBack(BlockFact, GivesPn, topic="block_given_back"):
    PURPOSE = "block_clear"
    pn: int


@dataclass(frozen=True)
class BlockClearConfirmed(BlockFact, GivesPn, topic="block_clear_confirmed"):
    PURPOSE = "consent"
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        return with_block(s, self.row, lambda b: replace(b, confirmed=True))


@dataclass(frozen=True)
class BlockEnded(BlockFact, Reasoned, topic="block_ended"):
    """Ends the row."""

    outcome: Literal["completed", "refused", "withdrawn"]
    reason: str | None = None

    def apply(self, s: Section, by: Source) -> Section:
        return replace(s, blocks=tuple(block for block in s.blocks if block.id != self.row))
