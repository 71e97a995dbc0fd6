"""`decide`: one action against one section, giving facts or violations. It is pure."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from register.kernel.event import Fact, Violation, row_of, train_of
from register.section.bells.facts import BellSignalLapsed
from register.section.blocks.facts import BlockEnded
from register.section.cautions.rules import years_ended
from register.section.entries.facts import PrintedFormUsed
from register.section.evolve import apply
from register.section.instruments import INSTRUMENTS
from register.section.interruption.guards import ends_unanswered
from register.section.line_clear.facts import LineClosed
from register.section.line_clear.rules import line_closed
from register.section.model.case import Case, Circumstances
from register.section.model.commands import Action, FormAction
from register.section.model.instrument import Instrument
from register.section.model.state import Section
from register.section.model.step import NOT_FITTED


class Verdict(NamedTuple):
    """A decision, with whatever it closes, and the section that it leaves."""

    facts: tuple[Fact, ...]
    violations: tuple[Violation, ...]
    after: Section  # with the facts applied, and its version left alone


def instrument_of(section: Section) -> Instrument:
    return INSTRUMENTS[section.layout.instrument]


def decide(section: Section, action: Action, circumstances: Circumstances) -> Verdict:
    """Expects the section's timers to be up to date: see `elapse`."""
    case = Case(section, instrument_of(section), action, circumstances)
    decision = case.instrument.steps.get(action.step, NOT_FITTED).decide(case)
    if decision.violations:
        return Verdict((), decision.violations, section)
    facts = list(decision.facts)
    if isinstance(action, FormAction) and action.printed_serial:
        facts.append(PrintedFormUsed(row_of(facts[0]), train_of(facts[0]), action.printed_serial))
    for fact in facts:
        section = apply(section, fact, circumstances.station, case.clock)
    for settle in (_closings, _lapses):
        for fact in list(settle(section, case.instrument, case.clock)):
            facts.append(fact)
            section = apply(section, fact, circumstances.station, case.clock)
    return Verdict(tuple(facts), (), section)


def allows(section: Section, action: Action, circumstances: Circumstances) -> bool:
    """Whether `decide` would accept it. Quicker, since it stops at the first violation."""
    case = Case(section, instrument_of(section), action, circumstances)
    return case.instrument.steps.get(action.step, NOT_FITTED).allows(case)


def timers_ended(section: Section, clock: datetime) -> list[tuple[datetime, Fact]]:
    """What has happened by itself by now, and when. It is stored with the next action accepted after it."""
    ended: list[tuple[datetime, Fact]] = list(years_ended(section, clock)) if section.cautions else []
    if not any(movement.release_ends_at for movement in section.movements):
        return ended
    for fact in _closings(section, instrument_of(section), clock):
        movement = section.movement(fact.row)
        if movement and movement.release_ends_at:
            ended.append((movement.release_ends_at, fact))
    return sorted(ended, key=lambda each: each[0])


def left_open(section: Section, clock: datetime) -> list[LineClosed | BlockEnded]:
    """What waits for no step and no timer, yet has not closed. Only an entry written into the past leaves that."""
    timed = {movement.id for movement in section.movements if movement.release_ends_at}
    return [fact for fact in _closings(section, instrument_of(section), clock) if fact.row not in timed]


def elapse(section: Section, clock: datetime) -> Section:
    """The section with its timers run on to this moment."""
    for at, fact in timers_ended(section, clock):
        section = apply(section, fact, None, at)
    return section


def _closings(section: Section, instrument: Instrument, clock: datetime) -> Iterator[LineClosed | BlockEnded]:
    for movement in section.movements:
        if section.interruption and ends_unanswered(section, movement):
            yield line_closed(movement)
        elif movement.worked and not section.by_telephone(movement) and instrument.has_closed(section, movement, clock):
            cancelled = movement.place == "waiting" and movement.category != "testing"
            yield line_closed(movement, ticket_due=cancelled and instrument.ticket_after_cancellation)
    for block in section.blocks:
        if instrument.block_has_ended(section, block):
            yield BlockEnded(block.id, block.kind, "completed")


def _lapses(section: Section, instrument: Instrument, clock: datetime) -> Iterator[BellSignalLapsed]:
    """An 'Is line clear' for something no longer in hand must not be acknowledged."""
    for bell in section.bells:
        if bell.code == "is_line_clear" and not (section.movement(bell.row) or section.block(bell.row)):
            yield BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "overtaken")
