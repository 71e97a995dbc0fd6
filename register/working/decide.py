"""`decide`: one action against one section, giving facts or violations. It is pure."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

from register.instruments import INSTRUMENTS
from register.kernel.event import Fact, Violation
from register.rules.cancellation import line_closed
from register.rules.case import Case, Circumstances
from register.rules.instrument import Instrument
from register.rules.step import Step
from register.rules.subjects import callers_own_step, fitted, something_in_hand, train_in_hand
from register.section import facts as f
from register.section.commands import Action
from register.section.evolve import apply
from register.section.movement import Block, Movement
from register.section.state import Section


class Verdict(NamedTuple):
    """Facts or violations, never both. The first fact is the action's own; the rest follow from it."""

    facts: tuple[Fact, ...]
    violations: tuple[Violation, ...]
    after: Section  # with the facts applied, and its version left alone


def instrument_of(section: Section) -> Instrument:
    return INSTRUMENTS[section.layout.instrument]


def decide(section: Section, action: Action, circumstances: Circumstances) -> Verdict:
    """Expects the section's timers to be up to date: see `elapse`."""
    case, step = _open_case(section, action, circumstances)
    if violations := tuple(dict.fromkeys(_violations(case, step))):
        return Verdict((), violations, section)
    assert step is not None
    facts = [fact for record in step.records for fact in record(case)]
    for fact in facts:
        section = apply(section, fact, circumstances.station, case.clock)
    for settle in (_closings, _lapses):
        for fact in list(settle(section, case.instrument, case.clock)):
            facts.append(fact)
            section = apply(section, fact, circumstances.station, case.clock)
    return Verdict(tuple(facts), (), section)


def allows(section: Section, action: Action, circumstances: Circumstances) -> bool:
    """Whether `decide` would accept it. Quicker, since it stops at the first violation."""
    return next(_violations(*_open_case(section, action, circumstances)), None) is None


def timers_ended(section: Section, clock: datetime) -> list[tuple[datetime, Fact]]:
    """What has closed by itself by now, and when. It is stored with the next action accepted after it."""
    if not any(movement.release_ends_at for movement in section.movements):
        return []
    ended: list[tuple[datetime, Fact]] = []
    for fact in _closings(section, instrument_of(section), clock):
        movement = section.movement(fact.row)
        if movement and movement.release_ends_at:
            ended.append((movement.release_ends_at, fact))
    return sorted(ended, key=lambda each: each[0])


def elapse(section: Section, clock: datetime) -> Section:
    """The section with its timers run on to this moment."""
    for at, fact in timers_ended(section, clock):
        section = apply(section, fact, None, at)
    return section


def _open_case(section: Section, action: Action, circumstances: Circumstances) -> tuple[Case[Any], Step | None]:
    case = Case(section, instrument_of(section), action, circumstances)
    step = case.instrument.steps.get(action.step)
    if step is None:
        return case, None
    if step.rather and step.rather[1](case):
        step = step.rather[0]
    held = case.held = step.about.find(case)
    if isinstance(held, Movement):
        case.line = held.line
    elif isinstance(held, Block):
        case.line = held.lines[0]
    elif step.about.line == "incoming":
        case.line = case.other
    return case, step


def _violations(case: Case[Any], step: Step | None) -> Iterator[Violation]:
    if step is None:
        yield from filter(None, [fitted.violation(case)])
        return
    lacking = step.about.needed and case.held is None
    explained = False
    # Where other trains are in hand, a wrong end or number is the likeliest cause, so it is listed first.
    about_a_train = lacking and case.section.movements and not hasattr(case.action, "block")
    for each in (callers_own_step, train_in_hand, *step.requires) if about_a_train else step.requires:
        if violation := each.violation(case):
            explained = True
            yield violation
    if lacking and not explained:
        yield from filter(None, [train_in_hand.violation(case), something_in_hand.violation(case)])


def _closings(section: Section, instrument: Instrument, clock: datetime) -> Iterator[f.LineClosed | f.BlockEnded]:
    for movement in section.movements:
        if (
            movement.worked
            and not section.suspension(movement.line)
            and instrument.has_closed(section, movement, clock)
        ):
            cancelled = movement.place == "waiting" and movement.category != "testing"
            yield line_closed(movement, ticket_due=cancelled and instrument.ticket_after_cancellation)
    for block in section.blocks:
        if instrument.block_has_ended(section, block):
            yield f.BlockEnded(block.id, block.kind, "completed")


def _lapses(section: Section, instrument: Instrument, clock: datetime) -> Iterator[f.BellSignalLapsed]:
    """An 'Is line clear' for something no longer in hand must not be acknowledged."""
    for bell in section.bells:
        if bell.code == "is_line_clear" and not (section.movement(bell.row) or section.block(bell.row)):
            yield f.BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "overtaken")
