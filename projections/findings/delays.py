"""What went on for too long. Each limit is passed only when it is exceeded."""

from collections.abc import Callable, Iterator
from datetime import timedelta

from projections.findings.day import SectionDay
from projections.findings.finding import Finding, Severity
from projections.findings.stretches import Stretch, Watch, stretches
from projections.wording.cautions import caution_in_words
from projections.wording.phrases import lines_named
from projections.wording.times import length
from register.catalogue import facts as f
from register.kernel.citation import APP_I, GR, OWN_RULE
from register.kernel.event import Event, Fact, row_of
from register.kernel.immutable import replace
from register.kernel.message import Message, counted, say
from register.kernel.vocabulary import BELL_NAMES, BLOCK_NAMES, DANGER_CODES
from register.section.cautions.facts import CautionFact
from register.section.model.abnormal import Caution
from register.section.model.movement import Block, InHand, Movement
from register.section.model.state import Bell

ANSWER_WITHIN = timedelta(seconds=60)
ANSWER_ENQUIRY_WITHIN = timedelta(minutes=5)
ACKNOWLEDGE_CAUTION_WITHIN = timedelta(minutes=5)
USE_LINE_CLEAR_WITHIN = timedelta(minutes=30)
COMPLETE_ENTRIES_WITHIN = timedelta(minutes=30)
SHUNT_WITHIN = timedelta(hours=1)
LINE_BLOCK_WITHIN = timedelta(hours=4)

_LAPSES = {
    "given_in_error": say("It was then voided as given in error."),
    "superseded": say("A danger code then superseded it."),
    "overtaken": say("It then lapsed, never answered."),
}


def _same_row(event: Event, held: InHand) -> bool:
    return row_of(event.fact) == held.id


def movements(when: Callable[[Movement], bool], *begun_by: type[Fact]) -> Watch[Movement]:
    return Watch(lambda section: {m.id: m for m in section.movements if when(m)}, begun_by, _same_row)


# A train on a written authority is working in the section, and has no running time.
_INSIDE = movements(
    lambda m: m.place == "inside" and m.basis != "authority", f.TrainEntered, f.IrregularEntryReported, f.ArrivalDenied
)
_HOLDING = movements(lambda m: m.is_live and m.category != "testing", f.LineClearGiven)
_ASKED = movements(lambda m: m.stage == "asked", f.LineClearAsked)
_CLOSING = movements(
    lambda m: m.stage == "closing", f.TrainArrived, f.TrainReturned, f.CancellationAsked, f.ButtonPressed
)
_GRANTED: Watch[Block] = Watch(
    lambda section: {block.id: block for block in section.blocks if block.stage != "asked"},
    (f.BlockGranted,),
    _same_row,
)
_RINGING: Watch[Bell] = Watch(
    lambda section: {(bell.sender, bell.code): bell for bell in section.bells},
    (f.BellSignalSent,),
    lambda event, bell: (
        isinstance(event.fact, f.BellSignalSent) and (event.station, event.fact.code) == (bell.sender, bell.code)
    ),
)

_AWAITING: Watch[Caution] = Watch(
    lambda section: {(each.id, each.cancelling): each for each in section.cautions if each.awaits},
    (f.CautionImposed, f.GateFailureReported, f.OpenedUnderCaution, f.CautionCancelled),
    lambda event, caution: event.station != caution.awaits and _caution_of(event) == caution.serial,
)


def _caution_of(event: Event) -> int | None:
    return event.fact.caution if isinstance(event.fact, CautionFact) else None


def overdue_trains(day: SectionDay) -> Iterator[Finding]:
    for stay in stretches(day, _INSIDE):
        train = stay.subject
        allowed = day.section_after(stay.began).layout.overdue_after(train.category)
        if stay.outlasts(day, allowed):
            message = say("{train} from {sender} was in the section {stretch}. It was allowed {allowed}.").given(
                train=train.train, sender=train.sender, stretch=stay.in_words(day), allowed=length(allowed)
            )
            yield day.finding("train_overdue", GR("6.04"), message, stay.events, None if stay.ended else "critical")


def unanswered_signals(day: SectionDay) -> Iterator[Finding]:
    """The wait runs from the first sending, however often it was repeated."""
    for wait in stretches(day, _RINGING):
        if wait.outlasts(day, ANSWER_WITHIN):
            bell = wait.subject
            severity: Severity | None = "high" if bell.code in DANGER_CODES else None
            finding = day.finding("signal_unacknowledged", GR("14.06"), _unanswered(day, wait), wait.events, severity)
            yield replace(finding, station=day.opening.layout.other(bell.sender))


def _unanswered(day: SectionDay, wait: Stretch[Bell]) -> Message:
    bell, ending, times = wait.subject, wait.ended and wait.ended.fact, len(wait.declared)
    return say("'{code}' from {sender}[ for {train}] went unanswered {stretch}.[ {again}][ {lapse}]").given(
        code=BELL_NAMES[bell.code],
        sender=bell.sender,
        train=bell.train,
        stretch=wait.in_words(day),
        again=counted(times, "It was sent {count} time.", "It was sent {count} times.") if times > 1 else None,
        lapse=_LAPSES[ending.why] if isinstance(ending, f.BellSignalLapsed) else None,
    )


def unacknowledged_cautions(day: SectionDay) -> Iterator[Finding]:
    for wait in stretches(day, _AWAITING):
        if wait.outlasts(day, ACKNOWLEDGE_CAUTION_WITHIN):
            caution = wait.subject
            message = (
                say("The cancelling of caution {caution} ({text}) had no word from {station} {stretch}.")
                if caution.cancelling
                else say("Caution {caution} ({text}) had no word from {station} {stretch}.")
            ).given(
                caution=caution.serial,
                text=caution_in_words(caution),
                station=caution.awaits,
                stretch=wait.in_words(day),
            )
            rule = APP_I("11.2" if caution.cancelling else "2.2")
            severity: Severity | None = "low" if caution.cancelling else None
            finding = day.finding("caution_unacknowledged", rule, message, wait.events, severity)
            yield replace(finding, station=caution.awaits, train=None)


def unused_line_clears(day: SectionDay) -> Iterator[Finding]:
    for hold in stretches(day, _HOLDING):
        if hold.outlasts(day, USE_LINE_CLEAR_WITHIN):
            train = hold.subject
            message = say("{sender} held Line Clear for {train} unused {stretch}.").given(
                sender=train.sender, train=train.train, stretch=hold.in_words(day)
            )
            finding = day.finding("line_clear_unused", OWN_RULE, message, hold.events)
            yield replace(finding, station=train.sender)


def unanswered_enquiries(day: SectionDay) -> Iterator[Finding]:
    for wait in stretches(day, _ASKED):
        if wait.outlasts(day, ANSWER_ENQUIRY_WITHIN):
            train = wait.subject
            message = say("{receiver} left the enquiry for {train} unanswered {stretch}.").given(
                receiver=train.receiver, train=train.train, stretch=wait.in_words(day)
            )
            yield replace(day.finding("enquiry_unanswered", OWN_RULE, message, wait.events), station=train.receiver)


def incomplete_entries(day: SectionDay) -> Iterator[Finding]:
    for wait in stretches(day, _CLOSING):
        if wait.outlasts(day, COMPLETE_ENTRIES_WITHIN):
            message = say("The line was not closed after {train} {stretch}.").given(
                train=wait.subject.train, stretch=wait.in_words(day)
            )
            yield day.finding("entries_incomplete", GR("14.10(1)"), message, wait.events)


def long_blocks(day: SectionDay) -> Iterator[Finding]:
    for held in stretches(day, _GRANTED):
        block = held.subject
        engineering = block.kind == "line_block"
        if held.outlasts(day, LINE_BLOCK_WITHIN if engineering else SHUNT_WITHIN):
            message = say("{sender} held {lines} ({kind}, “{reason}”) {stretch}.").given(
                stretch=held.in_words(day),
                sender=block.sender,
                lines=lines_named(day.section_after(held.began).layout, block.lines),
                kind=BLOCK_NAMES[block.kind],
                reason=block.reason,
            )
            finding = day.finding("block_left_open", OWN_RULE, message, held.events)
            yield replace(finding, station=block.sender, train=block.train)
