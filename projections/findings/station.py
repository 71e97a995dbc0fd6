"""A station's own findings, which have no section: those of its diary, and a train in two of its sections."""

from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from itertools import combinations
from typing import NamedTuple

from projections.findings import refusals, times
from projections.findings.day import SectionDay
from projections.findings.delays import movements
from projections.findings.finding import KINDS, Finding, finding_id
from projections.findings.stretches import stretches
from projections.reading.record import Record, Transition
from projections.wording.times import length
from register.catalogue import facts as f
from register.catalogue.commands import STATION_ACTIONS
from register.kernel.citation import OWN_RULE
from register.kernel.event import ActionRefused, Event
from register.kernel.immutable import replace
from register.kernel.message import say
from register.section.model.facts import actual_time_of
from register.station.state import Station, station_stream

IN_TWO_SECTIONS_AT_MOST = timedelta(minutes=5)
_INSIDE = movements(lambda m: m.place == "inside", f.TrainEntered, f.IrregularEntryReported, f.ArrivalDenied)
_OF_THE_DIARY = (refusals.refused_actions, times.late_entries, times.mistimed_entries)


class Stay(NamedTuple):
    """A train's time in a section."""

    section: str
    entry: int  # the version that began it
    train: str  # as corrected
    since: datetime
    until: datetime | None  # None for one that lasts to the present
    has_ended: bool
    by: str | None


def stays(day: SectionDay) -> Iterator[Stay]:
    for stay in stretches(day, _INSIDE):
        train, began = day.renumbered.get(stay.subject.id, stay.subject.train), stay.began
        until = (stay.ended and actual_time_of(stay.ended.fact)) or stay.until
        ended = stay.ended is not None
        known = until if ended or until != day.now else None
        yield Stay(day.opening.id, began.originator_version, train, stay.since, known, ended, began.by)


def station_findings(record: Record, station: Station, day: date, inside: Sequence[Stay]) -> Iterator[Finding]:
    """`inside` are the day's stays in the station's sections, of which it must have one."""
    start, end = (midnight.astimezone(UTC) for midnight in record.bounds(day))
    now, nowhere = record.clock(), record.archive.section(min(station.sections), 1)
    events = filter(_is_on_lines_or_gear, record.station_events(station.code, start, end))
    own = SectionDay(record, day, start, end, now, nowhere, [Transition(nowhere, x, nowhere) for x in events], now)
    # Its actions on lines and gear are judged as a section's are. Its sections' findings have the rest.
    found = [finding for detector in _OF_THE_DIARY for finding in detector(own)]
    by_train: dict[str, list[Stay]] = {}
    for stay in sorted(inside, key=lambda stay: (stay.since, stay.section)):
        by_train.setdefault(stay.train.upper(), []).append(stay)
    for first, second in (pair for alike in by_train.values() for pair in combinations(alike, 2)):
        found += _in_two_sections(own, station.code, first, second) if first.section != second.section else ()
    return (replace(finding, section=None, station=station.code) for finding in found)


def _in_two_sections(day: SectionDay, code: str, first: Stay, second: Stay) -> Iterator[Finding]:
    since, left = second.since, min(first, second, key=lambda stay: stay.until or day.now)
    until = left.until or day.now
    if not (first.until and second.until):  # the passing of any of these changes the answer
        eve = day.start - timedelta.resolution
        for moment in filter(None, (since + IN_TWO_SECTIONS_AT_MOST, eve, first.until, second.until)):
            day.record.has_passed(moment)
    if until - since <= IN_TWO_SECTIONS_AT_MOST or since >= day.end or not day.is_reached_by(until, left.has_ended):
        return
    message = (
        say("{train} was in both {first} and {second} for {length}, from {since} to {until}.")
        if left.has_ended
        else say("{train} was in both {first} and {second} from {since}, and still at {until}, {length} later.")
    ).given(train=second.train, first=first.section, second=second.section, length=length(until - since))
    message = message.given(since=day.time(since), until=day.time(until))
    kind, at, train = "train_in_two_sections", since.astimezone(day.record.zone), second.train
    id = finding_id(station_stream(code), at.date(), kind, first.section, first.entry, second.section, second.entry)
    who = second.by, day.who(second.by)
    yield Finding(id, KINDS[kind], kind, None, code, train, at, message, OWN_RULE, *who, (), (train,), day.date)


def _is_on_lines_or_gear(event: Event) -> bool:
    asked = event.fact.action if isinstance(event.fact, ActionRefused) else event.action or {}
    return asked.get("type") in STATION_ACTIONS
