"""Danger codes, and entry without authority."""

from register.kernel.immutable import replace
from register.section import facts as f
from register.section.evolve.changes import Source, line_in_use, on, with_movement, with_row
from register.section.movement import Movement
from register.section.state import (
    Danger,
    Section,
)


def _without_danger(dangers: tuple[Danger, ...], sender: str, code: str) -> tuple[Danger, ...]:
    return tuple(danger for danger in dangers if (danger.sender, danger.code) != (sender, code))


@on
def _obstructed(s: Section, fact: f.SectionObstructed, by: Source) -> Section:
    others = _without_danger(s.obstructions, by.station, fact.code)
    return replace(s, obstructions=(*others, Danger(fact.code, by.station, by.at, fact.row)))


@on
def _warned(s: Section, fact: f.TrainWarningRaised, by: Source) -> Section:
    # The same warning of another train stands for as long as that train is in hand.
    unrelated = _without_danger(s.warnings, by.station, fact.code)
    others = [x for x in s.warnings if x in unrelated or (x.row != fact.row and s.movement(x.row))]
    return replace(s, warnings=(*others, Danger(fact.code, by.station, by.at, fact.row)))


@on
def _danger_lifted(s: Section, fact: f.DangerLifted, by: Source) -> Section:
    return replace(
        s,
        obstructions=_without_danger(s.obstructions, fact.sender, fact.code),
        warnings=_without_danger(s.warnings, fact.sender, fact.code),
    )


@on
def _voided(s: Section, fact: f.LineClearVoided, by: Source) -> Section:
    return with_row(s, fact.row, void=True)


@on
def _entered_irregularly(s: Section, fact: f.IrregularEntryReported, by: Source) -> Section:
    movement = s.movement(fact.row)
    if movement is None:
        receiver = s.layout.other(fact.sender)
        movement = Movement(fact.row, fact.sender, receiver, train=fact.train, line=fact.sender, category=None)
        s = with_movement(s, movement)
    s = with_row(
        s,
        fact.row,
        basis="irregular",
        place="inside",
        entered_at=movement.entered_at or by.at,
        numbers=tuple(number for number in movement.numbers if number.purpose == "line_clear"),
        lss_off=False,
        cancelling=False,
        consented=False,
        release_ends_at=None,
    )
    return line_in_use(s, movement.line)
