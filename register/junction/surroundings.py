"""Telling a section's rules what lies around it."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from register.engine.precondition import Precondition
from register.junction.trains import trains_at
from register.kernel.citation import OWN_RULE
from register.kernel.event import Violation
from register.kernel.immutable import replace
from register.kernel.message import say
from register.kernel.vocabulary import Category
from register.section.instruments import INSTRUMENTS
from register.section.model.commands import Action
from register.section.model.state import Section
from register.section.model.surroundings import Claim, Surroundings
from register.section.running_lines.claims import heard_claims, in_words, own_claims
from register.section.running_lines.guards import (
    a_line_is_named,
    known_to_be_complete,
    no_runaway_approaching,
    starter_may_be_passed,
)
from register.station.state import Station

_RUNAWAYS = ("running_away", "running_away_right_direction")


def _needing(*guards: Precondition[Any]) -> frozenset[str]:
    checks = {each.check for each in guards}
    steps = (pair for instrument in INSTRUMENTS.values() for pair in instrument.steps.items())
    return frozenset(name for name, step in steps if any(each.check in checks for each in step.preconditions()))


_ACROSS_SECTIONS = _needing(known_to_be_complete, no_runaway_approaching)
_OVER_LINES = _needing(a_line_is_named, starter_may_be_passed) | {
    "authorise_departure",
    "train_entered",
    "train_arrived",
    "train_returned",
}


def looks_around(station: Station, action: Action) -> bool:
    """Whether its rules read the station's other sections. Only then must those stand still while it is recorded."""
    has_lines = station.lines or station.restrictions or station.standing
    return action.step in _ACROSS_SECTIONS or bool(has_lines and (action.heard or action.step in _OVER_LINES))


def station_claims(station: Station) -> Iterator[Claim]:
    for each in station.restrictions:
        if each.stage != "offered":
            yield from (
                Claim(line, "gear" if each.gear else "blocked", each.gear or each.reason) for line in each.lines
            )
    yield from (Claim(each.line, "standing", each.train) for each in station.standing if each.line)


def surrounded(section: Section, station: Station, others: Sequence[Section], clock: datetime | None = None) -> Section:
    """The section, knowing that station and its `others`. With a `clock`, it also knows which trains to offer."""
    code = station.code
    unlit = (
        name
        for other in others
        for warning in other.warnings
        if (warning.code, warning.sender) == ("no_tail_lamp", code)
        if (movement := other.movement(warning.row)) and not movement.has_come_out
        for name in (movement.train, *movement.aliases)
    )
    held = (claim for other in others for claims in (own_claims, heard_claims) for claim in claims(other, code))
    around = Surroundings(
        code,
        station.lines,
        (*station_claims(station), *held),
        tuple(unlit),
        tuple(x.sender for other in others for x in other.obstructions if x.code in _RUNAWAYS and x.sender != code),
        tuple(_onward(section, station, others, clock)) if clock else (),
    )
    return replace(section, surroundings=(*section.surroundings, around))


def lines_regained(before: Section, after: Section, code: str) -> set[str]:
    return {each.line for each in own_claims(after, code) if each.line} - {x.line for x in own_claims(before, code)}


def set_from(others: Sequence[Section], code: str, lines: set[str]) -> Iterator[Violation]:
    words = say("That would set line {line} at {station} again, but {why}. Put those signals back, or wait for it.")
    for claim in (each for other in others for each in own_claims(other, code) if each.line in lines):
        advice = words.given(line=claim.line, station=code, why=in_words([claim]))
        yield Violation("running_line_occupied", OWN_RULE, advice)


def _onward(
    section: Section, station: Station, others: Sequence[Section], clock: datetime
) -> Iterator[tuple[str, Category | None]]:
    """Trains that have not come by this section, unless it is the only one, and have been asked for on none."""
    sections = (section, *others)
    sent = [m for each in sections for m in each.movements if m.sender == station.code and not m.has_come_out]
    asked = {m.train.upper() for m in sent}
    for each in trains_at(station, sections, clock):
        turns_back = each.state == "standing" and not others and bool(station.lines)
        if each.train.upper() not in asked and (each.section != section.id or turns_back):
            yield each.train, each.category
