"""The table of what each fact changes, and the small edits from which the changes are made."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple, TypeVar, get_type_hints

from register.kernel.event import Fact
from register.kernel.immutable import replace
from register.section.movement import InHand, Movement
from register.section.state import (
    AxleCounterFault,
    Section,
    Suspension,
)


class Source(NamedTuple):
    """Where and when a fact happened. `station` is empty where no station acted."""

    station: str
    at: datetime


_Change = Callable[[Section, Any, Source], Section]
_C = TypeVar("_C", bound=_Change)
CHANGES: dict[type[Fact], _Change] = {}


def on(change: _C) -> _C:
    """Registers a change for the fact, or each of the facts, that its second argument is annotated with."""
    hint = list(get_type_hints(change).values())[1]
    for fact in getattr(hint, "__args__", (hint,)):
        CHANGES[fact] = change
    return change


def with_end(s: Section, station: str, **changes: Any) -> Section:
    first, second = s.ends
    if first.station == station:
        return replace(s, ends=(replace(first, **changes), second))
    return replace(s, ends=(first, replace(second, **changes)))


def with_row(s: Section, row: int | None, **changes: Any) -> Section:
    """Changes a movement or block, if it is still in hand."""
    if s.movement(row):
        return replace(s, movements=tuple([replace(m, **changes) if m.id == row else m for m in s.movements]))
    if s.blocks:
        return replace(s, blocks=tuple([replace(b, **changes) if b.id == row else b for b in s.blocks]))
    return s


def in_hand(s: Section, row: int | None) -> InHand | None:
    return s.movement(row) or s.block(row)


def toggled(members: frozenset[str], member: str, present: bool) -> frozenset[str]:
    return members | {member} if present else members - {member}


def with_suspensions(s: Section, lines: tuple[str, ...], change: Callable[[Suspension], Suspension]) -> Section:
    if not s.suspensions:
        return s
    return replace(s, suspensions=tuple(change(x) if x.line in lines else x for x in s.suspensions))


def line_in_use(s: Section, line: str) -> Section:
    """What either end said of an empty line no longer holds."""
    track = s.layout.track(line)
    s = with_suspensions(s, track, lambda x: replace(x, resuming=frozenset(), reported_free=frozenset()))
    if s.faults:
        s = replace(s, faults=tuple(AxleCounterFault(x.line) if x.line in track else x for x in s.faults))
    return s


def sound_buzzers(s: Section, line: str) -> Section:
    first, second = (replace(end, unheard=end.unheard | {"tgt" if end.station == line else "tcf"}) for end in s.ends)
    return replace(s, ends=(first, second))


def with_movement(s: Section, movement: Movement) -> Section:
    return replace(s, movements=(*s.movements, movement), rows_opened=movement.id)
