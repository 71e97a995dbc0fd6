"""Keeping a station and its sections in step, within one request."""

from collections.abc import Iterable
from datetime import datetime

from register.application.draft import Draft
from register.journal.timeline import Pen
from register.junction.passages import Sighting, concerns
from register.junction.surroundings import lines_regained, looks_around, set_from, surrounded
from register.kernel.event import Event, Violation
from register.section.model.changes import with_end
from register.section.model.commands import Action
from register.section.model.state import Section
from register.station.state import Station, station_stream


def other_sections(draft: Draft, station: Station, section_id: str) -> list[Section]:
    return [draft.section(each) for each in station.sections if each != section_id]


def surround(draft: Draft, section: Section, code: str | None, action: Action) -> Section:
    """The section as this action's rules must see it. What is read here must stand still until it is recorded."""
    if code is None:
        return section
    station = draft.station(section.layout.other(code) if action.heard else code)
    if not looks_around(station, action):
        return section
    # What is excused of an end that is being heard is not excused of its own next step.
    section = with_end(section, station.code, spoken_for=bool(action.heard))
    return surrounded(section, station, other_sections(draft, station, section.id))


def lines_set_twice(draft: Draft, before: Section, after: Section) -> tuple[Violation, ...]:
    """Why the section may not be put back as it was, if a line that it would hold again has gone to another train."""
    return tuple(
        violation
        for code in after.layout.stations
        if (lines := lines_regained(before, after, code))
        for violation in set_from(other_sections(draft, draft.station(code), after.id), code, lines)
    )


def as_seen_from(draft: Draft, section: Section, codes: Iterable[str], clock: datetime) -> Section:
    """The section as those stations' desks show it, with the trains that they may want to send."""
    for station in map(draft.station, codes):
        section = surrounded(section, station, other_sections(draft, station, section.id), clock)
    return section


def note_sightings(draft: Draft, pen: Pen, seen: Iterable[Sighting]) -> None:
    for code, at, fact in seen:
        if concerns(draft.station(code), fact):
            heard_by = pen.station if pen.station != code else None
            stream = station_stream(code)
            draft.add(Event(stream, 0, fact, at, draft.now, pen.by, code, heard_by=heard_by, journal=pen.journal))
