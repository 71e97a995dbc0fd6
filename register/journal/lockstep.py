"""Merging a journal into all of a station's sections at once, so that each entry meets the station as it then stood."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import tzinfo
from typing import NamedTuple

from register.journal.at_station import StationAttempt, StationPast, StationStated
from register.journal.doubt import protect
from register.journal.entries import Merged, Stated
from register.journal.merging import SectionAttempt
from register.journal.timeline import Item, Timeline
from register.junction.passages import SIGHTED, Sighting, sightings
from register.junction.surroundings import looks_around, surrounded
from register.kernel.errors import Invalid
from register.kernel.event import Violation
from register.kernel.immutable import replace
from register.section.heard.facts import AccountGiven
from register.section.model.changes import with_end
from register.section.model.state import Section

# After this many clashes with later entries, nothing more is written into the past unless it protects the line.
MOST_CLASHES = 25


class Merger(NamedTuple):
    timelines: dict[str, Timeline]  # by stream
    at_station: list[Item]
    results: list[Merged | Invalid]


def merge(
    timelines: Mapping[str, Timeline], past: StationPast, journal: Sequence[Stated | StationStated], zone: tzinfo
) -> Merger:
    """An entry in the past is tried there, and taken out again if a later entry could not then have been made."""
    clashes: dict[int, Violation] = {}
    while True:
        attempt = _Attempt(timelines, past, journal, zone, clashes)
        results = [attempt.add(index, stated) for index, stated in enumerate(journal)]
        found = [(each, clash) for each in attempt.sections.values() if (clash := each.first_clash())]
        if not found:
            break
        for section, (index, violation) in found:
            clashes |= dict.fromkeys(section.in_the_past() if len(clashes) >= MOST_CLASHES else [index], violation)
    for stream, section in attempt.sections.items():
        own = [
            (x, result)
            for x, result in zip(journal, results, strict=True)
            if isinstance(x, Stated) and x.pen.stream == stream
        ]
        protect(section.timeline, [x for x, _ in own], [result for _, result in own], zone)
    for index, (stated, result) in enumerate(zip(journal, results, strict=True)):
        is_kept = isinstance(result, Merged) and result.outcome == "unreconciled"
        if isinstance(stated, StationStated) and is_kept and stated.action.protective:
            attempt.station.protect(stated, (each.action for each in journal[index + 1 :]))
    return Merger({stream: each.timeline for stream, each in attempt.sections.items()}, attempt.station.groups, results)


class _Attempt:
    def __init__(
        self,
        timelines: Mapping[str, Timeline],
        past: StationPast,
        journal: Sequence[Stated | StationStated],
        zone: tzinfo,
        clashes: dict[int, Violation],
    ) -> None:
        steps = [(index, each) for index, each in enumerate(journal) if isinstance(each, Stated)]
        self.station = StationAttempt(past)
        self.sections = {
            stream: SectionAttempt(
                timeline, zone, clashes, {i: x.action for i, x in steps if x.pen.stream == stream}, self._surround
            )
            for stream, timeline in timelines.items()
        }

    def add(self, index: int, stated: Stated | StationStated) -> Merged | Invalid:
        if isinstance(stated, StationStated):
            return self._at_station(stated)
        section = self.sections[stated.pen.stream]
        result = section.add(index, stated)
        for item in section.added:
            if seen := list(sightings_of(section.timeline, item)):
                self.station.at(stated.pen.at)
                self.station.see(seen)
        return result

    def _at_station(self, stated: StationStated) -> Merged | Invalid:
        try:
            result = self.station.add(stated, tuple(each.state_at(stated.pen.clock) for each in self.sections.values()))
        except Invalid as error:
            return error
        for stream, section in self.sections.items() if result.outcome == "unreconciled" else ():
            section.keep([replace(result.item.entry, originator_id=stream)])
        return result

    def _surround(self, section: Section, stated: Stated) -> Section:
        """What lay around the other end then is not known."""
        if stated.action.heard or not looks_around(station := self.station.at(stated.pen.at), stated.action):
            return section
        others = [x.state_at(stated.pen.clock) for stream, x in self.sections.items() if stream != stated.pen.stream]
        return surrounded(with_end(section, station.code, spoken_for=False), station, others)


def sightings_of(timeline: Timeline, item: Item) -> Iterator[Sighting]:
    """A station's own account of an entry or an arrival gives it the true time, and perhaps its running line."""
    fact = item.entry.fact
    if isinstance(fact, AccountGiven):
        if fact.first_hand and fact.stated["type"] in ("train_entered", "train_arrived", "train_returned"):
            place = next(
                x
                for x in range(timeline.items.index(item), -1, -1)
                if timeline.items[x].entry.originator_version == fact.entry
            )
            told = replace(timeline.items[place].entry, at=item.entry.at)
            yield from sightings(timeline.state(place), [told, *item.events[1:], *timeline.items[place].events[1:]])
    elif any(isinstance(event.fact, SIGHTED) for event in item.events):
        yield from sightings(timeline.state(timeline.items.index(item)), item.events)
