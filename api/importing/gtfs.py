"""A GTFS feed's trains and calendars."""

import re
from collections.abc import Iterator, Set
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from api.importing.feed import Columns, Feed
from api.tables import values
from api.tables.grid import bad_file, shown
from api.tables.values import Unfit
from register.kernel.message import say
from register.store.timetable import Call, Day, Edition, Week

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_TIME = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?")


class _Stop(NamedTuple):
    sequence: int
    row: int
    station: str
    arrival: int | None
    departure: int | None


class _Trip(NamedTuple):
    train: str
    name: str | None
    calendar: int
    stops: list[_Stop]


def read(feed: Feed, stations: Set[str], zone: str) -> Edition:
    """Every call of every train. It stops after the first file that has faults, since those would cause others."""
    _compare_zones(feed, zone)
    calendars, weeks, days = _calendars(feed)
    stops = _stations(feed, stations)
    routes = _by_id(feed, "routes.txt", "route_id", {}, {"route_short_name": _text, "route_long_name": _text})
    trips = {} if feed.faults else _trips(feed, routes, calendars)
    if not feed.faults:
        _add_stops(feed, trips, stops)
    if feed.faults:
        return Edition([], [], [])
    if feed.has("frequencies.txt"):
        for _, (trip_id,) in feed.rows("frequencies.txt", {"trip_id": str}):
            if trips.pop(trip_id, None):
                feed.notice("frequencies.txt", f"Trip {shown(trip_id)} has no booked times, and was left out.")
    calls = [call for trip in trips.values() for call in _calls(feed, trip)]
    if not calls and not feed.faults:
        raise bad_file(feed.source, "It lists no train.")
    return Edition(calls, weeks, days)


def _compare_zones(feed: Feed, zone: str) -> None:
    agencies = feed.rows("agency.txt", {}, {"agency_timezone": str}) if feed.has("agency.txt") else ()
    if other := next((stated for _, (stated,) in agencies if stated not in (None, zone)), None):
        feed.notice("agency.txt", f"Its time zone is {shown(other)}, but its times were taken to be in {zone}.")


def _by_id(feed: Feed, name: str, key: str, needed: Columns, optional: Columns | None = None) -> dict[str, list[Any]]:
    found: dict[str, list[Any]] = {}
    for row, (each, *rest) in feed.rows(name, {key: str, **needed}, optional):
        if found.setdefault(each, rest) != rest:
            feed.fault(name, row, f"{key}: {shown(each)} is also in an earlier row, which differs.")
    return found


def _calendars(feed: Feed) -> tuple[dict[str, int], list[Week], list[Day]]:
    """With the number that stands for each `service_id`."""
    if not (feed.has("calendar.txt") or feed.has("calendar_dates.txt")):
        raise bad_file(feed.source, "It has neither calendar.txt nor calendar_dates.txt, so no train has a day.")
    numbers: dict[str, int] = {}
    days: dict[tuple[int, int], Day] = {}
    weeks = []
    if feed.has("calendar.txt"):
        columns: Columns = {"start_date": _day, "end_date": _day, **dict.fromkeys(WEEKDAYS, values.flag)}
        for service, (first, last, *runs) in _by_id(feed, "calendar.txt", "service_id", columns).items():
            weekdays = sum(flag << at for at, flag in enumerate(runs))
            weeks.append(Week(numbers.setdefault(service, len(numbers)), weekdays, first, last))
    if feed.has("calendar_dates.txt"):
        columns = {"service_id": str, "date": _day, "exception_type": values.one_of("1", "2")}
        for row, (service, day, kind) in feed.rows("calendar_dates.txt", columns):
            new = Day(numbers.setdefault(service, len(numbers)), day, int(kind == "1"))
            if days.setdefault(new[:2], new) != new:
                feed.fault("calendar_dates.txt", row, f"That date is both added to {shown(service)} and taken from it.")
    return numbers, weeks, list(days.values())


def _stations(feed: Feed, stations: Set[str]) -> dict[str, str]:
    """Each stop's station: the first that is set up of its code, its id and those of its parent. Otherwise blank."""
    stops = _by_id(feed, "stops.txt", "stop_id", {}, {"stop_code": str, "parent_station": str})
    found = {}
    for stop, (code, parent) in stops.items():
        names = (code, stop, stops.get(parent, [None])[0], parent)
        found[stop] = next((name.upper() for name in names if name and name.upper() in stations), "")
    return found


def _trips(feed: Feed, routes: dict[str, list[Any]], calendars: dict[str, int]) -> dict[str, _Trip]:
    trips: dict[str, _Trip] = {}
    needed: Columns = {"trip_id": _text, "route_id": str, "service_id": str}
    for row, (trip_id, route, service, number, headsign) in feed.rows(
        "trips.txt", needed, {"trip_short_name": _text, "trip_headsign": _text}
    ):
        if route not in routes:
            feed.fault("trips.txt", row, f"route_id: {shown(route)} is not in routes.txt.")
        elif service not in calendars:
            feed.fault("trips.txt", row, f"service_id: {shown(service)} is not in calendar.txt or calendar_dates.txt.")
        elif trip_id in trips:
            feed.fault("trips.txt", row, f"trip_id: {shown(trip_id)} is also in an earlier row.")
        else:
            short, long = routes[route]
            trips[trip_id] = _Trip(number or short or trip_id, long or headsign, calendars[service], [])
    return trips


def _add_stops(feed: Feed, trips: dict[str, _Trip], stops: dict[str, str]) -> None:
    needed: Columns = {"trip_id": _text, "stop_id": str, "stop_sequence": values.whole}
    for row, (trip, stop, sequence, *times) in feed.rows(
        "stop_times.txt", needed, {"arrival_time": _seconds, "departure_time": _seconds}
    ):
        if trip not in trips:
            feed.fault("stop_times.txt", row, f"trip_id: {shown(trip)} is not in trips.txt.")
        elif stop not in stops:
            feed.fault("stop_times.txt", row, f"stop_id: {shown(stop)} is not in stops.txt.")
        else:
            given = [time for time in times if time is not None] or [None]
            trips[trip].stops.append(_Stop(sequence, row, stops[stop], given[0], given[-1]))


def _calls(feed: Feed, trip: _Trip) -> Iterator[Call]:
    stops = sorted(trip.stops)
    trip.stops.clear()
    if not stops:
        return
    if fault := next(_faults(stops), None):
        feed.fault("stop_times.txt", *fault)
        return
    times: list[tuple[int | None, int | None]] = [(None, stops[0].departure)]
    timed = [(at, stop.arrival or 0, stop.departure or 0) for at, stop in enumerate(stops) if stop.arrival is not None]
    for (before, _, left), (at, arrival, departure) in pairwise(timed):
        # Stops with no time are spread evenly between those that have one.
        between = (left + (arrival - left) * step // (at - before) for step in range(1, at - before))
        times += [*((time, time) for time in between), (arrival, departure if at < len(stops) - 1 else None)]
    for stop, booked in zip(stops, times, strict=True):
        yield Call(stop.station, trip.train, trip.name, "passenger", trip.calendar, *booked)


def _faults(stops: list[_Stop]) -> Iterator[tuple[int, str]]:
    for end in (stops[0], stops[-1]):
        if end.arrival is None:
            yield end.row, "It has no `arrival_time` or `departure_time`, which a trip's first and last stops need."
    for before, stop in pairwise(stops):
        if stop.sequence == before.sequence:
            yield stop.row, f"stop_sequence: The trip has {stop.sequence} in row {before.row} too."
    times = [(time, stop.row) for stop in stops for time in (stop.arrival, stop.departure) if time is not None]
    for (earlier, _), (time, row) in pairwise(times):
        if time < earlier:
            yield row, "A time is before the trip's previous one. After midnight, count the hours on, as in 24:20:00."


def _text(cell: str) -> str:
    tidied = values.tidy(cell)
    return tidied if tidied.isascii() and tidied.isprintable() else values.text(tidied)


@lru_cache(maxsize=2**14)
def _seconds(cell: str) -> int:
    if not (found := _TIME.fullmatch(cell)):
        raise Unfit(cell, say("{cell} is not a time. Write it as in 17:05:00, or 24:20:00 for the next day."))
    return int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3] or 0)


def _day(cell: str) -> int:
    try:
        return date.fromisoformat(cell).toordinal()
    except ValueError:
        raise Unfit(cell, say("{cell} is not a date. Write it as in 20270331.")) from None
