"""Reading as much of the past as a journal or a retraction needs, from the streams themselves."""

from datetime import datetime
from itertools import takewhile
from typing import cast

from register.application.draft import Draft
from register.application.timing import MOST_AHEAD
from register.journal.at_station import StationPast
from register.journal.timeline import Timeline
from register.kernel.event import Event
from register.section.entries.facts import SectionRestated
from register.section.evolve import CLOCK_TOLERANCE, is_accepted_action
from register.section.model.state import Section, section_stream
from register.station.duty.facts import CameOnDuty, StationMasterRelieved
from register.station.state import Station, station_stream

Spell = tuple[str, datetime, datetime | None]  # who was on duty, from when, and until when if it is over


def timeline_since(draft: Draft, section_id: str, time: datetime) -> Timeline:
    """It begins at an action before that time, and before whatever any later change to the past reaches back to."""
    stream, present = section_stream(section_id), draft.section(section_id)
    events, reach = list[Event](), present.version
    for event in draft.backwards(stream):
        ends_an_entry = not (events and events[-1].follows)
        is_before = event.after is None and is_accepted_action(event) and event.at < time - CLOCK_TOLERANCE
        if event.originator_version == 1 or (is_before and ends_an_entry and event.originator_version <= reach):
            break
        if isinstance(event.fact, SectionRestated):
            reach = min(reach, event.fact.since)
        events.append(event)
    base = cast(Section, draft.past(stream, present.version - len(events))) if events else present
    return Timeline.of(base, events[::-1], present)


def spells_since(draft: Draft, code: str, time: datetime) -> list[Spell]:
    """Who has been on duty at the station since then."""
    stream, station, until = station_stream(code), draft.station(code), None
    spells, events = list[Spell](), draft.backwards(stream)
    while station.on_duty and station.duty_since:
        spells.append((station.on_duty, station.duty_since, until))
        if station.duty_since < time:
            break
        change = next(
            x for x in events if isinstance(x.fact, CameOnDuty | StationMasterRelieved) and x.at == station.duty_since
        )
        station, until = cast(Station, draft.past(stream, change.originator_version - 1)), station.duty_since
    return spells


def station_since(draft: Draft, code: str, time: datetime) -> StationPast:
    """It begins before anything that is filed under that time or later."""
    stream, present = station_stream(code), draft.station(code)
    if not (present.lines or present.restrictions_made or present.standing or present.departures):
        return StationPast(present, (), present)
    recent = takewhile(
        lambda x: x.originator_version > 1 and x.recorded_at >= time - MOST_AHEAD, draft.backwards(stream)
    )
    later = list(recent)[::-1]
    return StationPast(
        cast(Station, draft.past(stream, present.version - len(later))) if later else present, later, present
    )
