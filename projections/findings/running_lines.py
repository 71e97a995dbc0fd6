"""Trains that came in or went out by a road that was not theirs, and signals put back in a driver's face."""

from collections.abc import Iterator

from projections.findings.day import SectionDay
from projections.findings.finding import Finding
from projections.reading.record import Transition
from register.catalogue import facts as f
from register.kernel.citation import GR, SR, together
from register.kernel.event import Event, row_of
from register.kernel.message import listed, say


def obstructed_receptions(day: SectionDay) -> Iterator[Finding]:
    for fact, step in day.facts(f.ReceivedOnLine):
        if fact.obstructed_by:
            message = say("{train} came in on line {line} at {station} at {time} with no authority, although {why}.")
            message = message.given(train=fact.train, line=fact.line, station=step.event.station)
            message = message.given(time=day.time(step.event.filed_at), why=fact.obstructed_by)
            yield day.finding("received_on_obstructed_line", GR("5.09(2)"), message, [step.event])


def gear_passed(day: SectionDay) -> Iterator[Finding]:
    entries = {step.event.originator_version for _, step in day.facts(f.TrainEntered)}
    for fact, step in day.facts(f.GearPassed):
        leaving = step.event.follows in entries
        message = (
            say("{train} left line {line} at {station} at {time} with no authority to pass {gear}.")
            if leaving
            else say("{train} came in on line {line} at {station} at {time} with no authority to pass {gear}.")
        ).given(train=fact.train, line=fact.line, station=step.event.station, gear=listed(fact.gear))
        rule = together(GR("3.70(1)" if leaving else "3.69(3)"), SR("3.51.8"))
        yield day.finding("gear_passed", rule, message.given(time=day.time(step.event.filed_at)), [step.event])


def signals_put_back(day: SectionDay) -> Iterator[Finding]:
    """An emergency needs no word to the driver (GR 3.36(2)(a)), and a test has no driver."""
    for fact, step in day.facts(f.SignalWorked):
        event, train = step.event, step.before.movement(fact.row)
        if (fact.signal, fact.position) != ("lss", "on") or event.presumed or step.before.obstructions:
            continue
        if train and train.lss_off and train.category != "testing" and not _is_excused(day, step):
            message = say(
                "{station} put its Last Stop Signal back at {time}, before {train} had left. "
                "The register has no word that the driver was told."
            ).given(station=event.station, time=day.time(event.filed_at), train=train.train)
            yield day.finding("signal_put_back", GR("3.36(2)"), message, [event])


def _is_excused(day: SectionDay, put_back: Transition) -> bool:
    """The driver's word was taken before the signal next went off, or the train had in truth already left."""
    place = next(place for place, step in enumerate(day.steps) if step is put_back)
    later = (step.event for step in day.steps[place + 1 :] if row_of(step.event.fact) == row_of(put_back.event.fact))
    for event in later:
        if isinstance(event.fact, f.TrainEntered):
            return event.fact.actual_time is not None and event.fact.actual_time <= put_back.event.filed_at
        if isinstance(event.fact, f.DriverAdvised) or _takes_it_off(event):
            return isinstance(event.fact, f.DriverAdvised)
    return False


def _takes_it_off(event: Event) -> bool:
    return isinstance(event.fact, f.SignalWorked) and (event.fact.signal, event.fact.position) == ("lss", "off")
