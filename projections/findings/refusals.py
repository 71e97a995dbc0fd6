"""Attempts that the rules refused."""

from collections.abc import Hashable, Iterator
from datetime import timedelta
from typing import cast

from projections.findings.day import SectionDay, events_of, runs
from projections.findings.finding import Finding
from projections.reading.record import Transition
from projections.wording.catalogue import step_in_words
from projections.wording.phrases import WHICH_STEP, first_few
from register.catalogue.commands import DUTY_ACTIONS
from register.kernel.citation import Paragraph
from register.kernel.event import ActionRefused, Event
from register.kernel.immutable import replace
from register.kernel.message import Message, counted, joined, say
from register.station.state import station_stream

RETRIED_WITHIN = timedelta(minutes=15)
# Had one of these been accepted, a train could have been sent into danger.
GRAVE = frozenset(
    {
        "block_not_granted",
        "caution_order_not_issued",
        "gate_not_closed",
        "line_blocked",
        "line_clear_outstanding",
        "no_authority",
        "no_line_clear",
        "opposing_line_clear",
        "points_not_set",
        "previous_train_not_out",
        "section_obstructed",
        "too_soon_behind",
        "train_in_section",
        "train_incomplete",
        "wrong_token",
    }
)


def refused_actions(day: SectionDay) -> Iterator[Finding]:
    refusals = (step for _, step in day.facts(ActionRefused))
    for run in runs(refusals, _attempt, RETRIED_WITHIN):
        yield _refused(day, events_of(run), first_few(movement.train for movement in run[0].before.movements))


def refused_changes_of_duty(day: SectionDay) -> Iterator[Finding]:
    """Those that concern no train, and so are only in the station's own stream."""
    for station in day.opening.layout.stations:
        refusals = day.record.filed(station_stream(station), (ActionRefused,), day.start, day.end)
        of_duty = (x for x in refusals if cast(ActionRefused, x.fact).action["type"] in DUTY_ACTIONS)
        steps = [Transition(day.opening, event, day.opening) for event in of_duty]
        for run in runs(steps, _attempt, RETRIED_WITHIN):
            if "train_entries_open" not in _codes(run[0].event):
                yield replace(_refused(day, events_of(run)), severity="low", events=())


def _attempt(step: Transition) -> Hashable:
    """A retry is the same person's same step, for the same train, refused for the same reasons."""
    fact = step.event.fact
    assert isinstance(fact, ActionRefused)
    trains = fact.train or tuple(movement.id for movement in step.before.movements)
    return step.event.by, str(_step(fact)), trains, _codes(step.event)


def _step(refused: ActionRefused) -> Message:
    """Without its details, as in `‘Send a bell signal’ (Is line clear) for 17663`."""  # noqa: RUF002
    asked = refused.action
    return say("{step}[ for {train}][, {heard}]").given(
        step=step_in_words(asked["type"], *(str(asked[name]) for name in WHICH_STEP if asked.get(name))),
        train=asked.get("train"),
        heard=say("as heard") if asked.get("heard") else None,
    )


def _codes(event: Event) -> frozenset[str]:
    return (
        frozenset(each.code for each in event.fact.violations) if isinstance(event.fact, ActionRefused) else frozenset()
    )


def _refused(day: SectionDay, events: list[Event], in_hand: Message | None = None) -> Finding:
    first, fact = events[0], events[0].fact
    assert isinstance(fact, ActionRefused)
    message = say(
        "{by} tried {action} at {time}[, with {in_hand} in hand], and was refused[ {times}, last at {last}]. {advice}"
        "[ The rest of its batch was not recorded either: {others}.]"
    ).given(
        by=day.who(first.by),
        action=_step(fact),
        time=day.time(first.filed_at),
        in_hand=None if fact.train else in_hand,
        times=counted(len(events), "{count} time", "{count} times"),
        last=day.time(events[-1].filed_at) if events[1:] else None,
        advice=day.naming(joined(violation.message for violation in fact.violations)),
        others=joined((step_in_words(*step.split()) for step in fact.unrecorded), ", "),
    )
    rule = Paragraph("; ".join(dict.fromkeys(violation.rule for violation in fact.violations)))
    return day.finding("refused_action", rule, message, events, "high" if _codes(first) & GRAVE else None)
