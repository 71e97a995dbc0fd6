"""Trains coming into a station and leaving it: what is recorded, and what each fact changes.

They may be recorded in either order, so each looks for the other among what the station remembers.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from register.kernel.event import OfRow, OfTrain
from register.kernel.immutable import replace
from register.kernel.vocabulary import Category
from register.section.evolve import CLOCK_TOLERANCE
from register.station.state import Departure, Passage, Standing, Station, StationFact

DEPARTURES_KEPT = 60


def _named(station: Station, train: str) -> Standing | None:
    return next((each for each in station.standing if each.train.upper() == train.upper()), None)


def _without(station: Station, standing: Standing | None) -> Station:
    return replace(station, standing=tuple(each for each in station.standing if each is not standing))


def _with_departure(station: Station, old: Departure | None, new: Departure | None) -> Station:
    kept = (each for each in (*station.departures, new) if each and each is not old)
    return replace(station, departures=tuple(kept)[-DEPARTURES_KEPT:])


def _is_one_call(standing: Standing, departure: Departure) -> bool:
    """Whether that is this train leaving, and not an earlier run of it, such as the one that it has come back from."""
    if standing.train.upper() != departure.train.upper():
        return False
    return departure.at >= standing.set_off_at


def _stand(station: Station, standing: Standing) -> Station:
    for departure in station.departures:
        by_the_same = standing.came_by is None or (departure.went_by and departure.went_by[0] == standing.came_by[0])
        is_earlier = departure.at == standing.set_off_at and by_the_same
        if departure.stood is None and _is_one_call(standing, departure) and not is_earlier:
            return _with_departure(station, departure, replace(departure, stood=standing))
    was = _named(station, standing.train)
    # Two goods trains may go by one name, and neither frees the other's line.
    if not was or was.came_by or (standing.line not in (None, was.line) and was.since <= standing.since):
        return replace(station, standing=(*station.standing, standing))
    standing = replace(standing, line=was.line, category=standing.category or was.category, placed=True)
    return replace(station, standing=(*_without(station, was).standing, standing))


def _leave(station: Station, departure: Departure) -> Station:
    skewed = replace(departure, at=departure.at + CLOCK_TOLERANCE)
    stood = next((each for each in station.standing if _is_one_call(each, skewed)), None)
    return _with_departure(_without(station, stood), None, replace(departure, stood=stood))


@dataclass(frozen=True)
class TrainPlaced(StationFact, OfTrain, topic="train_placed"):
    train: str
    line: str
    category: Category | None
    came_by: Passage | None = None  # where the line was set for it, and its arrival has yet to be logged

    def apply(self, station: Station, at: datetime) -> Station:
        if (was := _named(station, self.train)) is None:
            return _stand(station, Standing(self.train, self.line, self.category, at, at, self.came_by, placed=True))
        if was.since > at + CLOCK_TOLERANCE:  # this is written up late, and it has moved since
            return station
        category = self.category or was.category
        moved = replace(was, line=self.line, category=category, since=max(was.since, at), placed=True)
        return replace(station, standing=(*_without(station, was).standing, moved))


@dataclass(frozen=True)
class TrainRemoved(StationFact, OfTrain, topic="train_removed"):
    train: str
    line: str | None  # where it was known to stand

    def apply(self, station: Station, at: datetime) -> Station:
        return _leave(station, Departure(self.train, at, None, None))


@dataclass(frozen=True)
class OfPassage(StationFact, OfRow, OfTrain):
    """It follows from an entry in a section's register."""

    section: str
    row: int
    train: str

    @property
    def passage(self) -> Passage:
        return self.section, self.row


@dataclass(frozen=True)
class TrainCameIn(OfPassage, topic="train_came_in"):
    """A second account of the same arrival can only add its line, and does not move a train that was placed."""

    line: str | None
    category: Category | None
    set_off_at: datetime

    def apply(self, station: Station, at: datetime) -> Station:
        if any(each.stood and each.stood.came_by == self.passage for each in station.departures):
            return station
        line = self.line if self.line in station.lines else None
        if was := next((each for each in station.standing if each.came_by == self.passage), None):
            line = was.line if was.placed else line or was.line
            known = replace(was, line=line, category=was.category or self.category)
            return replace(station, standing=(*_without(station, was).standing, known))
        return _stand(station, Standing(self.train, line, self.category, at, self.set_off_at, self.passage))


@dataclass(frozen=True)
class TrainWentOut(OfPassage, topic="train_went_out"):
    def apply(self, station: Station, at: datetime) -> Station:
        if any(each.went_by == self.passage for each in station.departures):
            return station
        return _leave(station, Departure(self.train, at, self.passage, None))


@dataclass(frozen=True)
class PassageAmended(OfPassage, topic="passage_amended"):
    """Its entry or arrival was struck through or denied, or its train's number or category was corrected."""

    change: Literal["not_in", "not_out", "corrected"]
    category: Category | None = None

    def apply(self, station: Station, at: datetime) -> Station:
        left = next((each for each in station.departures if each.went_by == self.passage), None)
        if left and self.change != "not_in":
            station = _with_departure(station, left, None)
            station = _stand(station, left.stood) if left.stood else station
            if self.change == "corrected":
                station = _leave(station, replace(left, train=self.train))
        if self.change == "not_out":
            return station
        gone = next((each for each in station.departures if each.stood and each.stood.came_by == self.passage), None)
        stood = gone.stood if gone else next((each for each in station.standing if each.came_by == self.passage), None)
        if stood and stood.placed and self.change == "not_in":
            return station
        station = _with_departure(station, gone, replace(gone, stood=None)) if gone else _without(station, stood)
        if stood and self.change == "corrected":
            return _stand(station, replace(stood, train=self.train, category=self.category or stood.category))
        return station
