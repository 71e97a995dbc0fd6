"""What the common rules need to know of a block instrument. Each instrument's module supplies one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, get_args

from register.engine.step import Step, check_names
from register.kernel.citation import Manual, Topic
from register.kernel.message import Message
from register.kernel.vocabulary import BlockKind, Cause
from register.section.model.movement import Block, Movement
from register.section.model.moves import BlockMove, Move
from register.section.model.state import Section

NEEDS_CERTIFICATE = frozenset[Cause]({"instrument_failure", "token_lost", "maintenance", "handle_locked"})


def given_back(section: Section, block: Block) -> bool:
    return block.has_repeated("block_clear")


@dataclass(frozen=True, kw_only=True, eq=False)
class Instrument:
    name: str
    title: Message
    manual: Manual
    steps: Mapping[str, Step[Any]]  # by `Action.step`; an action with no row here is not fitted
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
    # From any other cause, the station masters resume by themselves.
    needs_certificate: frozenset[Cause] = NEEDS_CERTIFICATE
    block_kinds: tuple[BlockKind, ...] = ("shunting", "line_block")
    shunts_behind_train: bool = False
    block_procedure: tuple[BlockMove, ...] = ()
    block_has_ended: Callable[[Section, Block], bool] = given_back

    def __post_init__(self) -> None:
        check_names(self.steps)
        if missing := set(get_args(Topic)) - self.manual.keys():
            raise TypeError(f"The manual of {self.name} has no paragraph on {sorted(missing)}")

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
