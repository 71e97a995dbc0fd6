"""The trains that are due at a station, and when to ask Line Clear for each (BWM A 3.10)."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from projections.reading.record import Record
from register.store.timetable import DAY, Call, calls_on

BEFORE_LEAVING, LONG_HALT, BEFORE_PASSING = 5 * 60, 5 * 60, 7 * 60


class Due(NamedTuple):
    train: str
    name: str | None
    category: str
    arrival: datetime | None  # None where it starts
    departure: datetime | None  # None where it ends
    ask_at: datetime | None


def due_trains(record: Record, station: str, day: date) -> list[Due]:
    """Those booked to arrive, or to start, there on that calendar day, in time order."""
    calls = calls_on(record.archive.database, station, day)
    midnight, _ = record.bounds(day)
    return [_due(call, midnight) for call in sorted(calls, key=lambda call: (_booked(call) % DAY, call.train))]


def _booked(call: Call) -> int:
    return (call.departure or 0) if call.arrival is None else call.arrival


def _due(call: Call, midnight: datetime) -> Due:
    began = midnight - timedelta(days=_booked(call) // DAY)
    times = (call.arrival, call.departure, _ask_at(call))
    arrival, departure, ask_at = (None if each is None else began + timedelta(seconds=each) for each in times)
    return Due(call.train, call.name, call.category, arrival, departure, ask_at)


def _ask_at(call: Call) -> int | None:
    if call.departure is None:
        return None
    if call.arrival is None:  # a goods train is asked for when it is ready to start
        return call.departure - (0 if call.category == "goods" else BEFORE_LEAVING)
    if call.arrival == call.departure:
        return call.arrival - BEFORE_PASSING
    return call.arrival if call.departure - call.arrival < LONG_HALT else call.departure - BEFORE_LEAVING
