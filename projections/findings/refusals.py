"""Attempts that the rules refused."""

from collections.abc import Hashable, Iterator
from datetime import timedelta

from projections.findings.day import SectionDay, events_of, runs
from projections.findings.finding import Finding
from projections.findings.stretches import latest_first
from projections.phrases import attempt_in_words, count, named, steps_in_words
from projections.reading.record import Transition
from register.kernel.event import ActionRefused, Event
from register.kernel.immutable import replace
from register.station.state import station_stream

RETRIED_WITHIN = timedelta(minutes=15)
# Had one of these been accepted, a train could have been sent into danger.
GRAVE = frozenset(
    {
        "gate_not_closed",
        "line_blocked",
        "line_clear_outstanding",
        "no_authority",
        "no_line_clear",
        "opposing_line_clear",
        "previous_train_not_out",
        "section_obstructed",
        "train_in_section",
        "train_incomplete",
        "wrong_token",
    }
)


def refused_actions(day: SectionDay) -> Iterator[Finding]:
    refusals = (step for _, step in day.facts(ActionRefused))
    for run in runs(refusals, _attempt, RETRIED_WITHIN):
        yield _refused(day, events_of(run), named(movement.train for movement in run[0].before.movements))


def refused_changes_of_duty(day: SectionDay) -> Iterator[Finding]:
    """Those that concern no train, and so are only in the station's own stream."""
    for station in day.opening.layout.stations:
        first, last = day.record.index.span("station", station, day.start, day.end) or (1, 0)
        refusals = latest_first(day.record, station_stream(station), (ActionRefused,), last, first - 1)
        steps = [Transition(day.opening, event, day.opening) for event in refusals if day.holds(event.filed_at)]
        for run in runs(reversed(steps), _attempt, RETRIED_WITHIN):
            if "train_entries_open" not in _codes(run[0].event):
                yield replace(_refused(day, events_of(run), ""), severity="low", events=())


def _attempt(step: Transition) -> Hashable:
    """A retry is the same person's same step, for the same train, refused for the same reasons."""
    fact = step.event.fact
    assert isinstance(fact, ActionRefused)
    trains = fact.train or tuple(movement.id for movement in step.before.movements)
    return step.event.by, attempt_in_words(fact.action), trains, _codes(step.event)


def _codes(event: Event) -> frozenset[str]:
    return frozenset(violation.code for violation in getattr(event.fact, "violations", ()))


def _refused(day: SectionDay, events: list[Event], in_hand: str) -> Finding:
    first, fact = events[0], events[0].fact
    assert isinstance(fact, ActionRefused)
    message = f"{first.by} tried {attempt_in_words(fact.action)} at {day.time(first.filed_at)}"
    if in_hand and not fact.train:
        message += f", with {in_hand} in hand"
    again = f" {count(len(events), 'time')}, last at {day.time(events[-1].filed_at)}" if len(events) > 1 else ""
    message += f", and was refused{again}. " + " ".join(str(violation.message) for violation in fact.violations)
    if fact.unrecorded:
        message += f" The rest of its batch was not recorded either: {steps_in_words(fact.unrecorded)}."
    rule = "; ".join(dict.fromkeys(violation.rule for violation in fact.violations))
    return day.finding("refused_action", rule, message, events, "high" if _codes(first) & GRAVE else None)
