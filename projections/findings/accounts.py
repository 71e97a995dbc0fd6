"""Where the two ends' accounts, or the register and the instrument, do not agree."""

from collections.abc import Iterable, Iterator
from datetime import timedelta

from projections.findings.day import SectionDay, events_of, runs, train_named
from projections.findings.finding import Finding
from projections.findings.times import ONE_RUN_WITHIN, entries_in_words
from projections.wording.catalogue import stated_in_words
from projections.wording.choices import choice
from projections.wording.heard import account_in_words
from projections.wording.phrases import answer, entries_numbered, first_few
from register.catalogue import facts as f
from register.catalogue.commands import ACTIONS, DUTY_ACTIONS
from register.kernel.citation import BWM_A, GR, OWN_RULE, Paragraph, together
from register.kernel.event import Event, row_of
from register.kernel.immutable import replace
from register.kernel.message import joined, say
from register.section.heard.facts import StepsAnswered
from register.station.state import station_stream

CONFIRM_WITHIN = timedelta(hours=1)


def unconfirmed_entries(day: SectionDay) -> Iterator[Finding]:
    answered = {x for event in day.amendments if isinstance(event.fact, StepsAnswered) for x in event.fact.entries}
    answered |= {x.entry for step in day.steps if isinstance(x := step.event.fact, f.AccountGiven) and x.first_hand}
    awaited = (
        step
        for step in day.entries
        if step.event.heard_by
        and step.event.action
        and step.event.originator_version not in answered
        and not step.before.end(step.event.station or "").on_paper
        and day.record.has_passed(step.event.filed_at + CONFIRM_WITHIN)
    )
    for events in map(events_of, runs(awaited, lambda step: (step.event.station, row_of(step.event.fact)))):
        message = say("{writer} made {entries} as heard from {station}, which has not confirmed them.").given(
            writer=events[0].writer, entries=entries_in_words(day, events), station=events[0].station
        )
        yield day.finding("entry_unconfirmed", OWN_RULE, message, events)


def differing_accounts(day: SectionDay) -> Iterator[Finding]:
    differing = (step for fact, step in day.facts(f.AccountGiven) if fact.differences)
    for events in map(events_of, runs(differing, lambda step: (step.event.writer, row_of(step.event.fact)))):
        facts = [event.fact for event in events if isinstance(event.fact, f.AccountGiven)]
        message = say(
            "The journal of {station} {accounts}.",
            station=events[0].writer,
            accounts=joined((account_in_words(x, stated_in_words(x.stated, day.time)) for x in facts), "; "),
        )
        only_times = all(fact.differences == ("time",) for fact in facts)
        finding = day.finding("accounts_differ", OWN_RULE, message, events, "medium" if only_times else None)
        yield _citing(replace(finding, station=events[0].writer), (fact.entry for fact in facts))


def disputes(day: SectionDay) -> Iterator[Finding]:
    """Those made on this day, and those made later of this day's entries."""
    made = [step.event for _, step in day.facts(f.StepsDisputed)]
    for event in made + [each for each in day.amendments if each not in made]:
        if isinstance(fact := event.fact, f.StepsDisputed) and any(map(day.holds, (event.filed_at, *fact.filed_at))):
            message = say(
                "At {time}, {station} denied the steps that were heard from it[ for {train}]: “{reason}”."
            ).given(time=day.time(event.filed_at), station=event.station, train=fact.train, reason=fact.reason)
            yield _citing(day.finding("accounts_differ", OWN_RULE, message, [event]), fact.entries)


def unreconciled_entries(day: SectionDay) -> Iterator[Finding]:
    kept = (step for _, step in day.facts(f.EntryUnreconciled))
    for events in map(events_of, runs(kept, lambda step: (step.event.by, train_named(step.event)), ONE_RUN_WITHIN)):
        fact = events[0].fact
        assert isinstance(fact, f.EntryUnreconciled)
        relief = {"to": day.who(fact.stated.get("to"))} if fact.stated["type"] in DUTY_ACTIONS else {}
        message = say("{by} wrote up {entries} that the record does not allow, beginning with {stated}. {why}").given(
            by=day.who(events[0].by),
            entries=entries_in_words(day, events),
            stated=stated_in_words({**fact.stated, **relief}, day.time),
            why=day.naming(answer(fact.violations)),
        )
        rule, first = together(*dict.fromkeys(Paragraph(x.rule) for x in fact.violations)), events[0]
        if first.station and all(map(_is_at_a_station, events)):  # each of its sections tells the same
            about = first.at.timestamp(), first.recorded_at.timestamp(), first.by, fact.stated["type"], fact.train
            yield day.finding("entry_unreconciled", rule, message, events, None, about, station_stream(first.station))
        else:
            yield day.finding("entry_unreconciled", rule, message, events)


def _is_at_a_station(event: Event) -> bool:
    return isinstance(event.fact, f.EntryUnreconciled) and event.fact.stated["type"] not in ACTIONS


def retractions(day: SectionDay) -> Iterator[Finding]:
    for fact, step in day.facts(f.EntryRetracted):
        message = say("At {time}, {by} struck through {entries}[, for {train}], made at {made}: “{reason}”.").given(
            time=day.time(step.event.filed_at),
            by=day.who(step.event.by),
            entries=entries_numbered(fact.entries, most=6),
            train=fact.train,
            made=day.time(fact.entry_filed_at),
            reason=fact.reason,
        )
        yield _citing(day.finding("entry_retracted", GR("14.07(5)"), message, [step.event]), fact.entries)


def differing_counts(day: SectionDay) -> Iterator[Finding]:
    for count, step in day.facts(f.TokensCounted):
        if count.missing or count.extra:
            message = say(
                "The tokens at {station} were not as the register had them.[ Missing: {missing}.][ Found: {extra}.]"
            ).given(station=step.event.station, missing=first_few(count.missing), extra=first_few(count.extra))
            yield day.finding("count_differs", BWM_A("7.7(b)"), message, [step.event])
    for read, step in day.facts(f.CounterRead):
        if read.was not in (None, read.reading):
            message = say("The {counter} counter at {station} read {reading}, and the register had {was}.").given(
                counter=choice(read.counter), station=step.event.station, reading=read.reading, was=read.was
            )
            yield day.finding("count_differs", OWN_RULE, message, [step.event])


def _citing(finding: Finding, entries: Iterable[int]) -> Finding:
    return replace(finding, events=tuple(sorted({*finding.events, *entries})))
