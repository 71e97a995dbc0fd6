"""Keeping a station and its sections in step, within one request."""

from collections.abc import Iterable
from datetime import datetime

from register.application.draft import Draft
from register.journal.timeline import Pen
from register.junction.passages import Sighting, concerns
from register.junction.surroundings import looks_around, surrounded
from register.kernel.event import Event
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
    return (
        surrounded(section, station, other_sections(draft, station, section.id))
        if looks_around(station, action)
        else section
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
