"""What a replay draws at one of its steps: a section, or a station with all its sections, as they then stood."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from operator import itemgetter
from typing import NamedTuple

from projections.reading.record import Record
from projections.replay.moments import IN_HAND_AT_MOST, START, Window
from projections.replay.timeline import Json, Places, Subject, cursor_of, places_of, replay
from projections.state import state_view
from projections.station_state import station_state
from register.application.access import AUDITOR
from register.section.model.state import Section, section_stream
from register.section.running.facts import TrainArrived, TrainEntered, TrainReturned
from register.station.state import station_stream

_MOVES = {kind.TOPIC for kind in (TrainEntered, TrainArrived, TrainReturned)}
_occasion = itemgetter("at", "recorded_at", "train")


class Frame(NamedTuple):
    station: Json | None
    sections: list[Json]


def frames_of(subject: Subject, name: str, steps: Sequence[Json]) -> Iterator[Json]:
    """How to ask for each step's frame. The steps must have their `state`."""
    told: Places = {}
    at_station = {_occasion(step): step for step in steps if not step["section"]}
    for step in steps:
        told = dict(told) if subject == "station" else {}
        # A train leaves a running line, or comes to stand on one, in the same commit as its step on the section.
        for each in (step, at_station.get(_occasion(step), step) if step["type"] in _MOVES else step):
            version = each["events"][-1] if each["events"] else each["state"]["version"]
            if each["section"]:
                told[section_stream(each["section"])] = version, 0
            else:
                told[station_stream(name)] = max((version, 0), told.get(station_stream(name), START))
        at = step["state"]["as_of"] if step["state"] else step["recorded_at" if step["mistimed"] else "at"]
        yield {"at": at, "told": cursor_of(told), **_drawn(subject, name, step["section"])}


def still_frame(record: Record, subject: Subject, name: str, at: datetime) -> Json | None:
    """For a window with no step. A train is shown on the section of its last step, if it had one in the day before."""
    section = name
    if subject == "train":
        met = [step["section"] for step in replay(record, subject, name, Window(at - IN_HAND_AT_MOST, at))]
        if not met:
            return None
        section = met[-1]
    return {"at": min(at, record.clock()).astimezone(record.zone).isoformat(), **_drawn(subject, name, section)}


def _drawn(subject: Subject, name: str, section: str) -> Json:
    return {"station": name} if subject == "station" else {"section": section}


def frame(record: Record, subject: Subject, name: str, at: datetime, told: str) -> Frame:
    """Each stream is drawn as far as it has been `told`, or else as it stood just before `at`."""
    places, before = places_of(told), at - timedelta.resolution

    def section(section_id: str) -> Section:
        place = places.get(section_stream(section_id))
        return record.section_after(section_id, place[0]) if place else record.section_at(section_id, before)

    if subject == "section":
        return Frame(None, [state_view(section(name), at, AUDITOR)])
    record.station(name)  # raises NotFound
    place = places.get(station_stream(name))
    station = record.station_at(name, at, place[0]) if place else record.station_at(name, before)
    sections = [section(each) for each in station.sections]
    return Frame(station_state(station, sections, at, AUDITOR), [state_view(x, at, AUDITOR) for x in sections])
