"""A station's own findings, which have no section: those of its diary, and a train in two of its sections."""

import dataclasses
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import product
from typing import NamedTuple

from projections.findings import refusals, times
from projections.findings.day import SectionDay, read_day
from projections.findings.delays import movements
from projections.findings.finding import KINDS, Finding
from projections.findings.stretches import stretches
from projections.reading.record import Record, Transition
from projections.wording.times import length, time_of_day
from register.catalogue import facts as f
from register.catalogue.commands import STATION_ACTIONS
from register.kernel.citation import OWN_RULE
from register.kernel.event import ActionRefused, Event
from register.kernel.immutable import replace
from register.kernel.message import say
from register.section.model.facts import actual_time_of

IN_TWO_SECTIONS_AT_MOST = timedelta(minutes=5)
_INSIDE = movements(lambda m: m.place == "inside", f.TrainEntered, f.IrregularEntryReported, f.ArrivalDenied)
_OF_THE_DIARY = (refusals.refused_actions, times.late_entries, times.mistimed_entries)


class Stay(NamedTuple):
    """A train's time in a section."""

    section: str
    train: str  # as corrected
    since: datetime
    until: datetime
    has_ended: bool
    by: str | None


class StationFindings:
    """It is shown the sections of one page of the report.

    A finding goes on the page that has the first of its sections, so that no two pages repeat it.
    """

    def __init__(self, record: Record, day: date, only: str | None) -> None:
        self._record, self._day, self._only = record, day, only
        self._stays: dict[str, list[Stay]] = {}
        self._pairs: dict[tuple[str, str], str] = {}  # two sections, and the station that they share
        self._found: list[Finding] = []

    def see(self, day: SectionDay) -> None:
        section = day.opening.id
        self._stays[section] = list(_stays(day))
        for code in (code for code in day.opening.layout.stations if self._only in (None, code)):
            sections = self._record.station(code).sections
            self._found += _of_the_diary(day, code) if section == min(sections) else []
            for other in sections if self._stays[section] else ():
                if other > section:
                    self._pairs.setdefault((section, other), code)

    def found(self) -> Iterator[Finding]:
        yield from self._found
        for (section, other), code in self._pairs.items():
            if other not in self._stays:
                self._stays[other] = list(_stays(read_day(self._record, other, self._day)))
            for one, two in product(self._stays[section], self._stays[other]):
                if one.train.upper() == two.train.upper():
                    yield from self._in_two_sections(code, *sorted((one, two), key=lambda stay: stay.since))

    def _in_two_sections(self, code: str, first: Stay, second: Stay) -> Iterator[Finding]:
        zone, (start, end) = self._record.zone, self._record.bounds(self._day)
        since, left = second.since, min(first, second, key=lambda stay: stay.until)
        if left.until - since <= IN_TWO_SECTIONS_AT_MOST or since >= end or left.until <= start:
            return
        message = (
            say("{train} was in both {first} and {second} for {length}, from {since} to {until}.")
            if left.has_ended
            else say("{train} was in both {first} and {second} from {since}, and still at {until}, {length} later.")
        ).given(train=second.train, first=first.section, second=second.section, length=length(left.until - since))
        message = message.given(
            since=time_of_day(since, zone, self._day), until=time_of_day(left.until, zone, self._day)
        )
        kind, at = "train_in_two_sections", since.astimezone(zone)
        yield Finding(KINDS[kind], kind, None, code, second.train, at, str(message), OWN_RULE, second.by, ())


def _stays(day: SectionDay) -> Iterator[Stay]:
    for stay in stretches(day, _INSIDE):
        corrections = (event.fact for event in day.amendments if isinstance(event.fact, f.EntryCorrected))
        numbers = [
            stay.subject.train,
            *(x.value for x in corrections if (x.row, x.field) == (stay.subject.id, "train")),
        ]
        until = (stay.ended and actual_time_of(stay.ended.fact)) or stay.until
        yield Stay(day.opening.id, numbers[-1], stay.since, until, stay.ended is not None, stay.began.by)


def _of_the_diary(day: SectionDay, code: str) -> Iterator[Finding]:
    """Its actions on lines and gear are judged as a section's are. Its sections' findings have the rest."""
    events = filter(_is_on_lines_or_gear, day.record.station_events(code, day.start, day.end))
    nowhere = replace(day.opening, movements=())
    own = dataclasses.replace(day, steps=[Transition(nowhere, event, nowhere) for event in events])
    return (replace(finding, section=None, station=code) for detector in _OF_THE_DIARY for finding in detector(own))


def _is_on_lines_or_gear(event: Event) -> bool:
    asked = event.fact.action if isinstance(event.fact, ActionRefused) else event.action or {}
    return asked.get("type") in STATION_ACTIONS
