"""A replay: one or more streams' steps, merged in time, a page at a time."""

import heapq
import re
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import islice
from typing import Any, Literal

from projections.reading.record import Record
from projections.replay.moments import (
    IN_HAND_AT_MOST,
    START,
    Moment,
    Position,
    Window,
    own_section_moments,
    section_moments,
    station_moments,
    train_moments,
)
from projections.replay.telling import Teller
from register.kernel.errors import Invalid, NotFound
from register.kernel.message import say
from register.kernel.vocabulary import TRAIN_NUMBER
from register.section.model.state import section_stream
from register.station.state import SectionAttached, StationAmended, StationOpened, station_stream

Json = dict[str, Any]
Subject = Literal["section", "station", "train"]
Places = dict[str, Position]  # how far each stream has been told

LONGEST_WINDOW = timedelta(days=31)
USUAL_WINDOW = timedelta(days=1)
_SETTING_UP = (StationOpened, StationAmended, SectionAttached)
_NAME = re.compile(r"[A-Za-z0-9_-]{1,32}")
_PLACE = re.compile(rf"((?:section|station)/{_NAME.pattern}):([0-9]{{1,15}})(?:\.([0-9]{{1,15}}))?")


def window_of(record: Record, start: datetime | None, end: datetime | None) -> Window:
    """An end that is left out is a day from the other. With neither, it is the last 24 hours."""
    end = end or (start + USUAL_WINDOW if start else record.clock())
    start = start or end - USUAL_WINDOW
    if end < start:
        raise Invalid("to", say("It is before `from`."))
    if end - start > LONGEST_WINDOW:
        raise Invalid("to", say("A replay covers at most {most} days.", most=LONGEST_WINDOW.days))
    return Window(start, end)


def replay(record: Record, subject: Subject, name: str, window: Window) -> Iterator[Json]:
    """Every step, read lazily. It shows every Private Number, so it is for supervisors and investigators."""
    return map(Teller(record).tell, _moments(record, subject, name, window, {}))


def replay_page(
    record: Record,
    subject: Subject,
    name: str,
    window: Window,
    after: str = "",
    limit: int = 100,
    with_state: bool = False,
) -> Json:
    """`after` is the `next` of the page before, asked with the same window."""
    places = places_of(after)
    moments = list(islice(_moments(record, subject, name, window, places), limit + 1))
    places = places | {moment.entry.originator_id: moment.position for moment in moments[:limit]}
    teller = Teller(record, with_state)
    return {
        subject: name,
        "from": teller.time(window.start),
        "to": teller.time(window.end),
        "steps": [teller.tell(moment) for moment in moments[:limit]],
        "next": cursor_of(places) if len(moments) > limit else None,
    }


def cursor_of(places: Places) -> str:
    return ",".join(f"{stream}:{at}.{late}".removesuffix(".0") for stream, (at, late) in places.items())


def places_of(cursor: str) -> Places:
    matches = [_PLACE.fullmatch(part) for part in cursor.split(",")] if cursor else []
    if not all(matches):
        raise Invalid("after", say("It must be the `next` of the page before."))
    return {match[1]: (int(match[2]), int(match[3] or 0)) for match in matches if match}


def _moments(record: Record, subject: Subject, name: str, window: Window, places: Places) -> Iterator[Moment]:
    def told(section_id: str) -> Position:
        return places.get(section_stream(section_id), START)

    if not (TRAIN_NUMBER.admit(name) if subject == "train" else _NAME.fullmatch(name)):
        raise NotFound(say("There is no {subject} {name}.", subject=subject, name=repr(name)))
    if subject == "section":
        record.archive.section(name, 1)  # raises NotFound before anything is told
        return section_moments(record, name, window, told(name))
    if subject == "station":
        own = station_moments(record, name, window, places.get(station_stream(name), START))
        sections = [own_section_moments(record, x, name, window, told(x)) for x in record.station(name).sections]
        return _merged([*sections, own])
    record.index.catch_up()
    met = record.index.sections_of(name, window.start - IN_HAND_AT_MOST, window.end)
    return _merged(train_moments(record, each, name, window, told(each)) for each in met)


def _merged(streams: Iterable[Iterator[Moment]]) -> Iterator[Moment]:
    """By time and then by time of recording, while each stream keeps its own order."""
    merged = heapq.merge(*map(_timed, streams), key=lambda timed: (timed[0], timed[1].entry.recorded_at))
    return (moment for _, moment in merged)


def _timed(moments: Iterator[Moment]) -> Iterator[tuple[datetime, Moment]]:
    """Paperwork may be timed long after the actions that follow it, and must not hold them back."""
    waiting: list[Moment] = []
    for moment in moments:
        waiting.append(moment)
        entry = moment.entry
        if entry.fact.IS_ACTION and not entry.mistimed and not isinstance(entry.fact, _SETTING_UP):
            yield from ((min(each.entry.filed_at, entry.filed_at), each) for each in waiting)
            waiting.clear()
    yield from ((each.entry.filed_at, each) for each in waiting)
