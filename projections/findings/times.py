"""Entries whose times need explaining. Each is judged as it was first recorded, whatever was corrected since."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from projections.findings.day import SectionDay, events_of, runs, trains_named
from projections.findings.finding import Finding, Severity
from projections.wording.choices import choice
from projections.wording.times import length
from register.catalogue.facts import LineClearGiven, TrainEntered
from register.kernel.citation import GR
from register.kernel.event import ActionRefused, Event, row_of, train_of
from register.kernel.message import Message, counted, joined, say
from register.section.evolve import CLOCK_TOLERANCE
from register.section.heard.facts import EntryUnreconciled
from register.section.model.facts import actual_time_of
from register.section.running.facts import TrainArrived

LONG_AFTER = timedelta(minutes=15)
ONE_RUN_WITHIN = timedelta(minutes=30)
# A device may give whole seconds, and no two clocks agree exactly.
ROUNDING = timedelta(seconds=1)
CLOCKS_AGREE_WITHIN = timedelta(seconds=5)
RULE = GR("14.07(3)")


def entries_in_words(day: SectionDay, events: list[Event]) -> Message:
    """As in `3 entries (timed from 10:00:00 to 10:04:00, for 17663)`."""
    first, last = day.time(min(event.at for event in events)), day.time(max(event.at for event in events))
    return counted(
        len(events), "{count} entry (timed {times}[, for {trains}])", "{count} entries (timed {times}[, for {trains}])"
    ).given(
        times=first if first == last else say("from {first} to {last}", first=first, last=last),
        trains=trains_named(events),
    )


def late_entries(day: SectionDay) -> Iterator[Finding]:
    late = (step for step in day.entries if step.event.is_late)
    for events in map(events_of, runs(late, lambda step: step.event.by, ONE_RUN_WITHIN)):
        delay = max(event.recorded_at - event.at for event in events)
        words = (
            say("{by} recorded {entries} up to {delay} late.")
            if events[1:]
            else say("{by} recorded {entries} {delay} late.")
        )
        message = words.given(by=day.who(events[0].by), entries=entries_in_words(day, events), delay=length(delay))
        yield day.finding("late_entry", GR("14.07(2)"), message, events, "medium" if delay > LONG_AFTER else None)


def mistimed_entries(day: SectionDay) -> Iterator[Finding]:
    mistimed = (
        s for s in day.entries if s.event.mistimed and not isinstance(s.event.fact, ActionRefused | EntryUnreconciled)
    )
    for events in map(events_of, runs(mistimed, lambda step: step.event.by, ONE_RUN_WITHIN)):
        message = say(
            "{by} made {entries} at {time}. "
            "That time is out of range, and was kept as stated only because the action protects the line."
        ).given(by=day.who(events[0].by), entries=entries_in_words(day, events), time=day.time(events[0].recorded_at))
        yield day.finding("mistimed_entry", RULE, message, events)


def actual_times(day: SectionDay) -> Iterator[Finding]:
    for event in events_of(day.entries):
        actual = actual_time_of(event.fact)
        if actual and actual < event.at:
            before = _impossibly_early(day, event, actual)
            message = say(
                "{by} logged {train} as {what} at {time}, and gave its actual time as {actual}, {gap} earlier."
                "[ {before}]"
            ).given(
                by=day.who(event.by),
                train=train_of(event.fact),
                what=choice(event.fact.TOPIC.removeprefix("train_")),
                time=day.time(event.at),
                actual=day.time(actual),
                gap=length(event.at - actual),
                before=before,
            )
            severity: Severity | None = "high" if before else "medium" if event.at - actual > LONG_AFTER else None
            yield day.finding("actual_time_given", RULE, message, [event], severity)


def _impossibly_early(day: SectionDay, event: Event, actual: datetime) -> Message | None:
    """What had to come first, and by the register did not: the Line Clear for an entry, or else the entry."""
    is_entry = isinstance(event.fact, TrainEntered)
    for earlier in events_of(day.steps):
        fact = earlier.fact
        if isinstance(fact, LineClearGiven if is_entry else TrainEntered) and fact.row == row_of(event.fact):
            at = actual_time_of(fact) or earlier.at
            if at - actual > CLOCK_TOLERANCE:
                words = (
                    say("That is before Line Clear was given, at {time}.")
                    if is_entry
                    else say("That is before it entered, at {time}.")
                )
                return words.given(time=day.time(at))
    return None


def quick_runs(day: SectionDay) -> Iterator[Finding]:
    """A train that entered without authority was only reported at its time of entry, so its run is not judged."""
    for fact, step in day.facts(TrainArrived):
        movement, least = step.before.movement(fact.row), timedelta(minutes=step.before.layout.running_minutes) / 4
        if not (movement and movement.entered_at) or movement.basis == "irregular" or movement.portions_at:
            continue
        if (run := (fact.actual_time or step.event.filed_at) - movement.entered_at) < least:
            message = say(
                "{train} was logged at {station} only {run} after it entered. The running time is {normal}."
            ).given(
                train=fact.train,
                station=step.event.station,
                run=length(max(run, timedelta())),
                normal=length(least * 4),
            )
            yield day.finding("run_too_quick", RULE, message, [step.event])


def times_out_of_order(day: SectionDay) -> Iterator[Finding]:
    """At one end, an entry timed before one that was already in the register."""
    pairs = [
        (earlier, event)
        for earlier, event in _overtaken(day)
        if earlier.writer == event.writer and earlier.at - event.at > ROUNDING
    ]
    for author in dict.fromkeys(event.by for _, event in pairs):
        own = [(earlier, event) for earlier, event in pairs if event.by == author]
        events, most = [event for _, event in own], max(earlier.at - event.at for earlier, event in own)
        message = say("{by} made {entries} out of order, by up to {most}.").given(
            by=day.who(author), entries=entries_in_words(day, events), most=length(most)
        )
        yield day.finding("times_out_of_order", RULE, message, events + [earlier for earlier, _ in own])


def clock_differences(day: SectionDay) -> Iterator[Finding]:
    """One wrong clock shows in both ways, all day long, so a day has at most one such finding."""
    pairs = [(earlier, event) for earlier, event in _overtaken(day) if _clocks_differ(earlier, event)]
    ahead = [e for e in events_of(day.entries) if not e.mistimed and e.at - e.recorded_at > CLOCKS_AGREE_WITHIN]
    sentences = []
    if ahead:
        most = max(ahead, key=lambda event: event.at - event.recorded_at)
        words = say("The clock at {station} was up to {gap} ahead of the server's.")
        sentences.append(words.given(station=most.writer or day.who(most.by), gap=length(most.at - most.recorded_at)))
    if pairs:
        earlier, event = max(pairs, key=lambda pair: pair[0].at - pair[1].at)
        words = say(
            "The two ends' clocks differ by at least {gap}: {station}'s entry timed {time} "
            "came after {other}'s timed {later}."
        ).given(gap=length(earlier.at - event.at), station=event.writer, time=day.time(event.at))
        sentences.append(words.given(other=earlier.writer, later=day.time(earlier.at)))
    if sentences:
        events = ahead + [event for pair in pairs for event in reversed(pair)]
        yield day.finding("clock_difference", RULE, joined(sentences), events, about=(day.date,))


def _clocks_differ(earlier: Event, event: Event) -> bool:
    """Entries for two different trains may reach the server in either order."""
    rows = {row_of(each.fact) for each in (earlier, event)} - {None}
    both_ends = len({earlier.writer, event.writer} - {None}) == 2
    return both_ends and len(rows) < 2 and earlier.at - event.at > CLOCKS_AGREE_WITHIN


def _overtaken(day: SectionDay) -> Iterator[tuple[Event, Event]]:
    """Each of the day's actions, with the latest action at either end that was made before it yet timed after it."""
    latest: dict[str | None, Event] = {}
    for event in events_of(day.steps):
        if event.fact.IS_ACTION and event.by and event.follows is None and not (event.mistimed or event.journal):
            if day.holds(event.at):
                yield from ((earlier, event) for earlier in latest.values() if earlier.at > event.at)
            if event.writer not in latest or latest[event.writer].at <= event.at:
                latest[event.writer] = event
