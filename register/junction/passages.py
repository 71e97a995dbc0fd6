"""What an entry in a section's register means for the station that a train left or came into."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple, cast

from register.kernel.event import Event, row_of
from register.kernel.vocabulary import Category
from register.section.emergencies.facts import IrregularEntryReported
from register.section.entries.facts import EntryCorrected
from register.section.heard.facts import ArrivalDenied
from register.section.model.state import Section
from register.section.running.facts import CameOut, TrainEntered
from register.section.running_lines.facts import ReceivedOnLine
from register.station.running_lines.facts import OfPassage, PassageAmended, TrainCameIn, TrainWentOut
from register.station.state import Station

SIGHTED = (TrainEntered, IrregularEntryReported, CameOut, ArrivalDenied, EntryCorrected)


class Sighting(NamedTuple):
    station: str
    at: datetime
    fact: OfPassage


def sightings(before: Section, events: Sequence[Event]) -> Iterator[Sighting]:
    """`events` is one entry with its consequences."""
    entry, fact = events[0], events[0].fact
    movement = before.movement(row_of(fact))
    if isinstance(fact, TrainEntered | IrregularEntryReported) and not (movement and movement.place != "waiting"):
        sender = fact.sender if isinstance(fact, IrregularEntryReported) else entry.station or ""
        yield Sighting(sender, entry.filed_at, TrainWentOut(before.id, fact.row, fact.train))
    elif isinstance(fact, CameOut) and movement and entry.station:
        line = next((x.fact.line for x in events if isinstance(x.fact, ReceivedOnLine)), None)
        set_off_at = movement.entered_at if entry.station == movement.receiver else None
        came = TrainCameIn(before.id, fact.row, fact.train, line, movement.category, set_off_at or entry.filed_at)
        yield Sighting(entry.station, entry.filed_at, came)
    elif isinstance(fact, EntryCorrected) and fact.row and fact.field in ("train", "category"):
        yield from _corrected(before, fact, fact.row, entry)
    for event in events:
        if isinstance(denied := event.fact, ArrivalDenied) and not denied.incomplete and event.station:
            yield Sighting(event.station, event.filed_at, PassageAmended(before.id, denied.row, denied.train, "not_in"))


def _corrected(before: Section, fact: EntryCorrected, row: int, entry: Event) -> Iterator[Sighting]:
    if fact.field == "train":
        amended = PassageAmended(before.id, row, fact.value, "corrected")
    elif known := before.movement(row) or next((x for x in before.last_trains if x.row == row), None):
        amended = PassageAmended(before.id, row, known.train, "corrected", cast(Category, fact.value))
    else:
        return
    yield from (Sighting(station, entry.filed_at, amended) for station in before.layout.stations)


def struck_out(section: Section, struck: Sequence[Event], at: datetime) -> Iterator[Sighting]:
    """The latest is undone first."""
    for event in reversed(struck):
        if isinstance(fact := event.fact, TrainEntered | CameOut) and event.station:
            amended = PassageAmended(
                section.id, fact.row, fact.train, "not_in" if isinstance(fact, CameOut) else "not_out"
            )
            yield Sighting(event.station, at, amended)


def concerns(station: Station, fact: OfPassage) -> bool:
    """A station that lists no running lines keeps account only of the trains that it has placed."""
    if isinstance(fact, PassageAmended):
        known = (*(x.came_by for x in station.standing), *(x.went_by for x in station.departures))
        return fact.passage in known or any(x.stood and x.stood.came_by == fact.passage for x in station.departures)
    placed = isinstance(fact, TrainWentOut) and any(x.train.upper() == fact.train.upper() for x in station.standing)
    return placed or bool(station.lines and not station.on_paper)
