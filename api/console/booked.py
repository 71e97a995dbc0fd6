"""The timetable at a desk: which trains are booked about now, and which way each goes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import cast

from api.console.post import Post
from projections.due import Due, due_trains
from projections.reading.record import Record
from register.kernel.immutable import replace
from register.kernel.vocabulary import Category
from register.section.model.state import Section
from register.section.model.surroundings import Surroundings
from register.station.running_lines.facts import DEPARTURES_KEPT

ABOUT = timedelta(hours=3)  # either side of now
MOST_LATE, MOST_TO_COME = 3, 5


@dataclass(frozen=True)
class Booked:
    due: Due
    time: datetime
    comes_from: str | None  # a neighbour, if the timetable has the train there too
    goes_to: str | None

    @property
    def category(self) -> Category | None:
        """A timetable that states no category reads as `passenger`, so that one is never taken on trust."""
        return None if self.due.category == "passenger" else cast(Category, self.due.category)

    @property
    def runs_through(self) -> bool:
        return self.due.arrival == self.due.departure


def bookings(record: Record, post: Post) -> dict[str, Booked]:
    """By number in capitals, in time order."""
    code, found = post.station.code, {}
    own = list(_about(record, code, post.now, ABOUT))
    neighbours = {section.layout.other(code) for section in post.sections} if own else ()
    calls = [(time, due.train, x) for x in neighbours for time, due in _about(record, x, post.now, 2 * ABOUT)]
    for time, due in own:
        near = sorted((when, x) for when, train, x in calls if train == due.train and abs(when - time) < ABOUT)
        before, after = [x for when, x in near if when < time], [x for when, x in near if when > time]
        found[due.train.upper()] = Booked(due, time, before[-1] if before else None, after[0] if after else None)
    return found


def _about(record: Record, code: str, now: datetime, span: timedelta) -> Iterator[tuple[datetime, Due]]:
    for day in sorted({record.day_of(now - span), record.day_of(now + span)}):
        for due in due_trains(record, code, day):
            if (time := due.arrival or due.departure) and abs(time - now) <= span:
                yield time, due


def still_due(post: Post, booked: dict[str, Booked]) -> list[Booked]:
    """Those that the station has not seen. One booked for longer ago than it remembers is taken to have passed."""
    station, since = post.station, post.now - 2 * ABOUT
    seen = [x.train for x in station.standing] + [x.train for x in station.departures if x.at > since]
    for section in post.sections:
        seen += [x.train for x in section.movements] + [x.train for x in section.last_trains if x.came_out_at > since]
    if station.lines:
        horizons = [station.departures[0].at] if len(station.departures) == DEPARTURES_KEPT else []
    else:
        horizons = [x.last_trains[0].came_out_at for x in post.sections if len(x.last_trains) == 3]
    known = set(map(str.upper, seen))
    due = [each for train, each in booked.items() if train not in known and each.time > max([since, *horizons])]
    return [x for x in due if x.time < post.now][-MOST_LATE:] + [x for x in due if x.time >= post.now][:MOST_TO_COME]


def expecting(section: Section, code: str, due: Sequence[Booked]) -> Section:
    """The section, knowing the booked trains that either end may ask for, so that its guidance offers them."""
    other, here = section.layout.other(code), section.around(code)
    starting = [(x.due.train, x.category) for x in due if not x.due.arrival and x.goes_to in (None, other)]
    coming = [
        (x.due.train, x.category) for x in due if x.due.arrival and x.comes_from in (None, other) and x.goes_to != other
    ]
    ends = replace(here, onward=(*here.onward, *starting)), Surroundings(other, onward=tuple(coming))
    return replace(section, surroundings=ends)
