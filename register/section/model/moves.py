"""The moves from which each instrument spells out its procedure.

A move only says whose turn a step is and when it is due. Whether it is lawful is for the step's
preconditions alone: the first move that is due and that `decide` accepts is what comes next.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from register.section.model.commands import Action
from register.section.model.movement import Block, InHand, Movement
from register.section.model.state import Section

H = TypeVar("H", bound=InHand)
Side = Literal["sender", "receiver"]
X: Side = "sender"
Y: Side = "receiver"
BLANK = "-"  # stands for a reason, which the station master types


@dataclass(frozen=True)
class Turn(Generic[H]):
    by: Side
    due: Callable[[Section, H, str], Action | None]  # the action, if it is due from that station


Move = Turn[Movement]
BlockMove = Turn[Block]
When = Callable[[Section, Movement], object]


def move(by: Side, action: Action | Callable[[Movement], Action], when: When = lambda s, m: True) -> Move:
    def due(s: Section, m: Movement, station: str) -> Action | None:
        if not when(s, m):
            return None
        return action if isinstance(action, Action) else action(m)

    return Turn(by, due)


def block_move(
    by: Side,
    action: Callable[[Block], Action],
    when: Callable[[Section, Block], object] = lambda s, b: True,
) -> BlockMove:
    return Turn(by, lambda s, b, station: action(b) if when(s, b) else None)


def is_finished(s: Section, m: Movement) -> bool:
    """Whether the train has left, or will not now."""
    return not m.is_live and m.basis != "authority" if m.place == "waiting" else True


def is_ready(s: Section, m: Movement) -> bool:
    return m.is_live and m.category != "testing" and (m.obtained or s.by_telephone(m))


def is_coming(m: Movement) -> bool:
    return m.place == "inside" and not is_going_back(m)


def is_going_back(m: Movement) -> bool:
    return m.place == "inside" and (m.pushing_back or m.incomplete_at == m.sender)
