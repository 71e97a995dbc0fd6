"""Obstructions, suspensions and the other emergencies. What flows from one belongs to its finding."""

from collections.abc import Iterator

from projections.findings.day import SectionDay, events_of, runs, train_named, trains_named
from projections.findings.finding import Finding
from projections.findings.stretches import Stretch, Watch, stretches
from projections.reading.record import Transition
from projections.wording.choices import choice
from projections.wording.phrases import first_few, lines_named
from register.catalogue import facts as f
from register.kernel.citation import BWM_A, GR, Citation
from register.kernel.event import Event, reason_of, row_of, train_of
from register.kernel.immutable import replace
from register.kernel.message import Message, counted, joined, say
from register.kernel.vocabulary import BELL_NAMES
from register.section.emergencies.guards import LOOSE_VEHICLES

# From the first cause to the clearing of the last, it is one interruption.
_OBSTRUCTED: Watch[None] = Watch(lambda s: {True: None} if s.obstructions else {}, (f.SectionObstructed,))
_SUSPENDED: Watch[None] = Watch(lambda s: {True: None} if s.suspensions else {}, (f.BlockWorkingSuspended,))
_ON_PAPER = (f.TicketIssued, f.AuthorityIssued)
_LOSS_RULE = BWM_A("8.2")


def obstructions(day: SectionDay) -> Iterator[Finding]:
    reasons = {s.event.originator_version: reason_of(s.event.fact) for s in day.steps}
    for spell in stretches(day, _OBSTRUCTED):
        dangers = [(event, event.fact) for event in spell.declared if isinstance(event.fact, f.SectionObstructed)]
        signals = first_few(
            say("'{code}' from {sender}[ (“{reason}”)]").given(
                code=BELL_NAMES[fact.code], sender=event.station, reason=reasons.get(event.follows or 0)
            )
            for event, fact in dangers
        )
        suspended = [event for event in spell.meanwhile(f.BlockWorkingSuspended) if _cause(event) == "obstruction"]
        message = say(
            "The section was obstructed {stretch}: {signals}.[ Line Clear for {voided} was voided.][ {also}]"
        ).given(
            stretch=spell.in_words(day),
            signals=signals,
            voided=trains_named(spell.meanwhile(f.LineClearVoided)),
            also=say("Block working was suspended for it.") if suspended else None,
        )
        loose = any(fact.code in LOOSE_VEHICLES for _, fact in dangers)
        rule: Citation = "runaway" if loose else "obstruction"
        events = [*spell.events, *suspended, *spell.meanwhile(f.AuthorityIssued)]
        yield day.finding("obstruction", rule, message, events, "critical" if loose else None)


def suspensions(day: SectionDay) -> Iterator[Finding]:
    """One that began with an irregular entry or a lost token is reported under that code."""
    for spell in stretches(day, _SUSPENDED):
        cause, message = _cause(spell.began), _suspension_in_words(day, spell)
        events = [*spell.events, *spell.meanwhile(f.MeansAgreed, f.InstrumentsCertified, *_ON_PAPER)]
        begun_today = day.holds(spell.began.filed_at)
        if cause == "irregular_entry" and begun_today:
            report = next(step.event for step in day.steps if step.event.originator_version == spell.began.follows)
            yield day.finding("irregular_entry", GR("6.06"), joined([_irregular(report), message]), [report, *events])
        elif cause == "token_lost":
            losses = events_of(filter(_loses_token, spell.steps))
            finding = day.finding("token_lost", _LOSS_RULE, joined([_lost(losses), message]), [*events, *losses])
            yield replace(finding, train=next(filter(None, map(train_named, losses)), None))
        elif not (begun_today and _is_for_an_obstruction(spell)):
            yield replace(day.finding("block_suspended", "suspension", message, events), train=None)


def _suspension_in_words(day: SectionDay, spell: Stretch[None]) -> Message:
    facts = [event.fact for event in spell.declared if isinstance(event.fact, f.BlockWorkingSuspended)]
    layout = day.section_after(spell.began).layout
    papers = [event for event in spell.meanwhile(*_ON_PAPER) if day.holds(event.filed_at)]
    # An irregular entry's own sentence gives its reason.
    causes = ((choice(x.cause), None if x.cause == "irregular_entry" else reason_of(x)) for x in facts)
    return say(
        "Block working[ on {lines}] was suspended {stretch}: {causes}.[ {papers} went out this day, for {trains}.]"
    ).given(
        lines=lines_named(layout, (line for fact in facts for line in fact.lines)) if layout.double_line else None,
        stretch=spell.in_words(day),
        causes=first_few(say("{cause}[ (“{reason}”)]", cause=cause, reason=reason) for cause, reason in causes),
        papers=counted(len(papers), "{count} ticket or written authority", "{count} tickets or written authorities"),
        trains=trains_named(papers),
    )


def _is_for_an_obstruction(spell: Stretch[None]) -> bool:
    return bool(spell.steps[0].before.obstructions) and {_cause(event) for event in spell.declared} == {"obstruction"}


def further_irregular_entries(day: SectionDay) -> Iterator[Finding]:
    """Those into a section that was already suspended."""
    for _, step in day.facts(f.IrregularEntryReported):
        if step.before.suspensions:
            yield day.finding("irregular_entry", GR("6.06"), _irregular(step.event), [step.event])


def further_lost_tokens(day: SectionDay) -> Iterator[Finding]:
    """Those that did not cause the suspension."""
    spells = [spell for spell in stretches(day, _SUSPENDED) if _cause(spell.began) == "token_lost"]
    reported = {step.event.originator_version for spell in spells for step in spell.steps}
    for step in filter(_loses_token, day.filed):
        if step.event.originator_version not in reported:
            yield day.finding("token_lost", _LOSS_RULE, _lost([step.event]), [step.event])


def train_warnings(day: SectionDay) -> Iterator[Finding]:
    for fact, step in day.facts(f.TrainWarningRaised):
        rule: Citation = "stop_and_examine" if fact.code == "stop_and_examine" else "no_tail_lamp"
        message = say("{sender} sent '{code}'[ for {train}] at {time}.").given(
            sender=step.event.station, code=BELL_NAMES[fact.code], train=fact.train, time=day.time(step.event.filed_at)
        )
        yield day.finding("train_warning", rule, message, [step.event])


def incomplete_trains(day: SectionDay) -> Iterator[Finding]:
    parted = (step for step in day.filed if _is_complete(step) is False)
    for first, *again in map(events_of, runs(parted, _row)):
        whole = events_of(step for step in day.steps if _is_complete(step) and _row(step) == row_of(first.fact))
        cleared = [step.event for step in day.steps if _is_divided(step) and _row(step) == row_of(first.fact)]
        rest = (
            say("It was logged complete at {time}.", time=day.time(whole[0].at))
            if whole
            else say("Both ends had vouched for its portions at {time}.", time=day.time(cleared[0].at))
            if cleared
            else say("It was still not logged complete at {time}.", time=day.time(day.known_until))
        )
        message = say("{train} came into {station} incomplete at {time}. {rest}").given(
            train=train_of(first.fact), station=first.station, time=day.time(first.at), rest=rest
        )
        yield day.finding("train_incomplete", GR("14.10(2)(a)"), message, [first, *again, *whole, *cleared])


def _is_divided(step: Transition) -> bool:
    return isinstance(step.event.fact, f.LineClosed) and step.event.fact.outcome == "divided"


def _is_complete(step: Transition) -> bool | None:
    return step.event.fact.complete if isinstance(step.event.fact, f.TrainArrived | f.TrainReturned) else None


def _row(step: Transition) -> int | None:
    return row_of(step.event.fact)


def _cause(event: Event) -> str | None:
    return event.fact.cause if isinstance(event.fact, f.BlockWorkingSuspended) else None


def _irregular(report: Event) -> Message:
    fact = report.fact
    assert isinstance(fact, f.IrregularEntryReported)
    return say("{train} entered from {sender} without authority (“{reason}”).").given(
        train=fact.train, sender=fact.sender, reason=fact.reason
    )


def _loses_token(step: Transition) -> bool:
    fact = step.event.fact
    if not (isinstance(fact, f.TokenAccountedFor | f.TokenRemoved) and fact.status == "lost"):
        return False
    known = step.before.loose_token(fact.token)
    return known is None or known.status != "lost"


def _lost(losses: list[Event]) -> Message:
    numbers = first_few(e.fact.token for e in losses if isinstance(e.fact, f.TokenAccountedFor | f.TokenRemoved))
    return (
        say("Token {numbers} was recorded as lost.", numbers=numbers) if numbers else say("A token was reported lost.")
    )
