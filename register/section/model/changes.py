"""The small edits from which each fact's change to a section is made."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, Concatenate, NamedTuple, ParamSpec, cast

from register.kernel.immutable import replace
from register.section.model.movement import Block, InHand, Movement
from register.section.model.state import (
    AxleCounterFault,
    End,
    Section,
    Suspension,
)


class Source(NamedTuple):
    """Where and when a fact happened. `station` is empty where no station acted."""

    station: str
    at: datetime


P = ParamSpec("P")


def _changing(fields: Callable[P, End]) -> Callable[Concatenate[Section, P], Section]:
    """Takes the signature of `End` itself, so that mypy checks each field's name and type."""

    def with_end(s: Section, station: str, **changes: Any) -> Section:
        first, second = s.ends
        if first.station == station:
            return replace(s, ends=(replace(first, **changes), second))
        return replace(s, ends=(first, replace(second, **changes)))

    return cast(Callable[Concatenate[Section, P], Section], with_end)


with_end = _changing(End)


def with_train(s: Section, row: int | None, change: Callable[[Movement], Movement]) -> Section:
    """Changes a movement, if it is still in hand."""
    return replace(s, movements=tuple([change(m) if m.id == row else m for m in s.movements]))


def with_block(s: Section, row: int | None, change: Callable[[Block], Block]) -> Section:
    return replace(s, blocks=tuple([change(b) if b.id == row else b for b in s.blocks]))


def with_held(s: Section, held: InHand) -> Section:
    """Puts a changed movement or block in its row's place."""
    if isinstance(held, Movement):
        return with_train(s, held.id, lambda m: held)
    assert isinstance(held, Block)
    return with_block(s, held.id, lambda b: held)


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
    if s.single_line and s.single_line.line == line:
        s = replace(s, single_line=replace(s.single_line, ending=frozenset()))
    if s.interruption:
        s = replace(s, interruption=replace(s.interruption, restored_by=frozenset()))
    if s.faults:
        s = replace(s, faults=tuple(AxleCounterFault(x.line) if x.line in track else x for x in s.faults))
    return s


def sound_buzzers(s: Section, line: str) -> Section:
    first, second = (replace(end, unheard=end.unheard | {"tgt" if end.station == line else "tcf"}) for end in s.ends)
    return replace(s, ends=(first, second))


def with_movement(s: Section, movement: Movement) -> Section:
    return replace(s, movements=(*s.movements, movement), rows_opened=max(s.rows_opened, movement.id))


def token_reaches(s: Section, row: int, station: str | None) -> Section:
    """Moves the token that this row's driver holds to a station, or with None into the section."""
    movement = s.movement(row)
    if not (movement and movement.token_delivered):
        return s
    return replace(s, loose_tokens=tuple([replace(x, at=station) if x.row == row else x for x in s.loose_tokens]))


def set_off(s: Section, movement: Movement, at: datetime) -> Section:
    """What changes, beyond its own row, when a train enters the section."""
    s = with_end(token_reaches(s, movement.id, None), movement.sender, last_sent_at=at)
    if s.single_line and s.shared_line == movement.line:
        s = replace(s, single_line=replace(s.single_line, sent_from=s.single_line.sent_from | {movement.sender}))
    return line_in_use(s, movement.line)


def all_is_right(s: Section, row: int | None) -> Section:
    """A train that was to be examined has been signalled out, which says that all is right with it."""
    if s.warnings and row is not None:
        return replace(s, warnings=tuple(warning for warning in s.warnings if warning.row != row))
    return s


def parted(s: Section) -> Section:
    """A caution that let trains pass one parting does not let them pass another."""
    return replace(s, cautions=tuple(replace(caution, passes_parting=False) for caution in s.cautions))
