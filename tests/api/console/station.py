"""A station B between A and C, with a timetable, and neighbours who answer at once."""

from datetime import timedelta

from register.catalogue import commands as do
from register.section.guidance import next_steps
from register.store.timetable import Call, Edition, Week, replacing


def between(railway, instrument, lines=("1", "2", "3"), keys_in=True):
    rear, ahead = (railway.line(instrument, *ends, keys_in=keys_in) for ends in ("AB", "BC"))
    railway.service.amend_station(railway.admin, "B", {"lines": lines})
    return rear, ahead


def book(railway, *runs):
    """Each run is a train, its name, and its calls: a station, with minutes from now to its arrival and departure."""
    now = railway.clock() - railway.record.bounds(railway.record.day_of(railway.clock()))[0]

    def seconds(minutes):
        return None if minutes is None else int((now + timedelta(minutes=minutes)).total_seconds())

    calls = [
        Call(station, train, name, "passenger", 0, seconds(arrival), seconds(departure))
        for train, name, *visits in runs
        for station, arrival, departure in visits
    ]
    with replacing(railway.record.archive.database, Edition(calls, [Week(0)], []), lambda done, total: None):
        pass


def neighbours_answer(*lines, holding=()):
    """Every end but B takes all the steps that are due from it, but for those of the kinds that it is `holding`."""
    for line in lines:
        who = line.section.layout.other("B")
        while due := [
            each.action
            for each in next_steps(line.section, who, line.clock())
            if each.row is not None and not isinstance(each.action, holding)
        ]:
            line.do(who, due[0])


def approach(line, train, category="passenger"):
    """Works a train towards B until it is in the section, with its bell answered."""
    line.despatch(train, line.section.layout.other("B"), category)
    neighbours_answer(line)
    line.follow(lambda section: not section.bells)


def stand(line, train, on, category="passenger"):
    approach(line, train, category)
    line.do("B", do.WorkSignal("reception", "off", on))
    line.follow()
