"""What the common rules need to know of a block instrument. Each instrument's module supplies one."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from register.kernel.vocabulary import BlockKind
from register.rules.step import Step
from register.section.movement import Block, Movement
from register.section.state import Section

if TYPE_CHECKING:
    from register.rules.moves import BlockMove, Move


@dataclass(frozen=True)
class Manual:
    """Where this instrument's part of the Block Working Manual deals with each topic."""

    parts: str
    sm_key: str
    last_train_out: str  # the Line Clear preconditions, (a) to (e)
    no_other_line_clear: str
    nothing_opposing: str
    pn_obtained: str
    normal_to_ask: str
    giving: str
    private_numbers: str
    despatch: str
    authority: str
    closing: str
    cancellation: str
    push_back: str
    refusal: str
    obstruction: str
    stop_and_examine: str
    no_tail_lamp: str
    runaway: str
    testing: str
    shunting: str
    suspension: str
    paper_line_clear: str
    blocked_section: str
    resumption: str
    register: str
    sidings: str = "BWM B 3.4"  # double line has none

    def paragraph(self, rule: str) -> str:
        return str(getattr(self, rule)) if rule.isidentifier() else rule


def given_back(section: Section, block: Block) -> bool:
    return block.has_repeated("block_clear")


@dataclass(frozen=True, kw_only=True, eq=False)
class Instrument:
    name: str
    title: str
    manual: Manual
    steps: Mapping[str, Step]  # by `Action.step`; an action with no row here is not fitted
    procedure: tuple[Move, ...]  # the manual's order, from which the next step is offered
    # Whether the instruments have come back to Line Closed behind this movement.
    has_closed: Callable[[Section, Movement, datetime], bool]
    # Every lamp, dial and buzzer at one end.
    indications: Callable[[Section, str, datetime], dict[str, str]]
    double_line: bool = False
    counters: tuple[str, ...] = ()
    time_release_seconds: int = 0
    has_one_evaluator: bool = False
    ticket_after_cancellation: bool = False
    block_kinds: tuple[BlockKind, ...] = ("shunting", "line_block")
    shunts_behind_train: bool = False
    block_procedure: tuple[BlockMove, ...] = ()
    block_has_ended: Callable[[Section, Block], bool] = given_back

    @property
    def has_tokens(self) -> bool:
        return "insert_token" in self.steps

    @property
    def has_sidings(self) -> bool:
        return "points slip set" in self.steps

    @property
    def has_handle(self) -> bool:
        return "handle line_closed" in self.steps

    def parts(self, kind: str) -> list[str]:
        """The names of its keys, switches or buttons, say."""
        return list(dict.fromkeys(step.split()[1] for step in self.steps if step.startswith(kind + " ")))
