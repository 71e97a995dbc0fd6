"""The keeping of the register: who was on duty, what was struck through, and who signed."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from projections.findings.day import SectionDay, events_of, runs
from projections.findings.finding import Finding
from projections.findings.times import ROUNDING, entries_in_words
from projections.reading.record import Transition
from projections.wording.phrases import correction_in_words, first_few
from register.catalogue import facts as f
from register.kernel.citation import SR
from register.kernel.immutable import replace
from register.kernel.message import Parameter, say
from register.station.state import station_stream

SIGN_WITHIN = timedelta(hours=12)
DUTY_RULE = SR("14.07.2")


def entries_before_duty(day: SectionDay) -> Iterator[Finding]:
    early = (step for step in day.entries if (since := _duty_since(step)) and since - step.event.at >= ROUNDING)
    for run in runs(early, lambda step: (step.event.by, _duty_since(step))):
        events, since = events_of(run), _duty_since(run[0])
        assert since is not None
        message = say("{by} made {entries}, but came on duty only at {since}.").given(
            by=day.who(events[0].by), entries=entries_in_words(day, events), since=day.time(since)
        )
        yield day.finding("entry_before_duty", DUTY_RULE, message, events)


def _duty_since(step: Transition) -> datetime | None:
    """When the author of this action came on duty. A maintainer has no duty, and a mistimed action no sound time."""
    event = step.event
    if event.station is None or event.mistimed or not event.fact.IS_ACTION:
        return None
    end = step.before.end(event.heard_by or event.station)
    return end.duty_since if end.station_master == event.by else None


def backdated_duties(day: SectionDay) -> Iterator[Finding]:
    """The roster says that one person was in charge at a time when the register shows another at work."""
    for fact, ruled in day.facts(f.DutyChanged):
        overlap = [
            event
            for event in events_of(day.steps if fact.outgoing else ())
            if event.originator_version < ruled.event.originator_version
            and (event.by, event.writer, event.follows) == (fact.outgoing, fact.station, None)
            and event.fact.IS_ACTION
            and event.filed_at - fact.since > ROUNDING
        ]
        if overlap:
            message = say(
                "{incoming}'s duty at {station} is timed from {since}, but {outgoing} made {entries} after that."
            ).given(
                incoming=fact.incoming_name,
                station=fact.station,
                since=day.time(fact.since),
                outgoing=fact.outgoing_name,
                entries=entries_in_words(day, overlap),
            )
            yield day.finding("duty_backdated", DUTY_RULE, message, [ruled.event, *overlap])


def handovers_with_trains(day: SectionDay) -> Iterator[Finding]:
    for fact, step in day.facts(f.DutyChanged):
        if fact.how == "take_over" and fact.outgoing and fact.trains_in_hand:
            reason = say("Reason: “{reason}”.", reason=fact.reason) if fact.reason else say("No reason was given.")
            message = say(
                "{incoming} took over {station} from {outgoing} at {since} with {trains} in hand. {reason}"
            ).given(**_change(day, fact), reason=reason)
            finding = day.finding("handover_with_train", SR("14.07.1, 14.07.3"), message, [step.event])
            yield replace(finding, train=fact.trains_in_hand[0], trains=fact.trains_in_hand)


def reliefs(day: SectionDay) -> Iterator[Finding]:
    for fact, step in day.facts(f.DutyChanged):
        if fact.how == "relieved":
            message = say(
                "Supervisor {by} put {incoming} on duty at {station}[ in place of {outgoing}] at {since}, "
                "with no handover[ and {trains} in hand]: “{reason}”."
            ).given(**_change(day, fact), by=day.who(step.event.by), reason=fact.reason)
            # Each of the station's sections tells of it. Those with the same trains in hand tell the same.
            about = step.event.recorded_at.timestamp(), fact.incoming, *fact.trains_in_hand
            finding = day.finding(
                "station_master_relieved", DUTY_RULE, message, [step.event], None, about, station_stream(fact.station)
            )
            yield replace(finding, train=next(iter(fact.trains_in_hand), None), trains=fact.trains_in_hand)


def _change(day: SectionDay, fact: f.DutyChanged) -> dict[str, Parameter]:
    who = {"incoming": fact.incoming_name, "outgoing": fact.outgoing_name, "station": fact.station}
    return {**who, "since": day.time(fact.since), "trains": first_few(fact.trains_in_hand)}


def corrections(day: SectionDay) -> Iterator[Finding]:
    """Those made on this day, and those made later to this day's entries."""
    made = [step.event for _, step in day.facts(f.EntryCorrected)]
    for event in made + [event for event in day.amendments if event not in made]:
        fact = event.fact
        if isinstance(fact, f.EntryCorrected) and (day.holds(event.filed_at) or day.holds(fact.entry_filed_at)):
            message = say("At {time}, {by} corrected entry {entry}: {change}").given(
                time=day.time(event.filed_at),
                by=day.who(event.by),
                entry=fact.entry,
                change=correction_in_words(fact, day.time),
            )
            grave = fact.field in ("time", "train")
            entry = next(day.record.archive.stream(event.originator_id, fact.entry - 1, fact.entry))
            finding = day.finding("entry_corrected", "register", message, [event, entry], "medium" if grave else None)
            yield replace(finding, trains=(*finding.trains, fact.value)) if fact.field == "train" else finding


def unsigned_days(day: SectionDay) -> Iterator[Finding]:
    """An inspector's signature does not stand in for the station master's."""
    worked = [event for event in events_of(day.entries) if event.fact.IS_ACTION]
    if not worked or not day.record.has_passed(day.end + SIGN_WITHIN):
        return
    signatures = [event.fact for event in day.amendments if isinstance(event.fact, f.RegisterSigned)]
    signed = {fact.station for fact in signatures if fact.day == day.date and fact.role == "station_master"}
    for station in day.opening.layout.stations:
        if station not in signed and not day.filed[-1].after.end(station).on_paper:
            message = say("No station master of {station} has signed its register for {day}.").given(
                station=station, day=str(day.date)
            )
            finding = day.finding("day_not_signed", "signing", message, worked[-1:], about=(station, day.date))
            yield replace(finding, station=station, train=None, trains=(), by=None, by_name=None)
