"""One train's steps, and the account that each station would give of them."""

from datetime import timedelta
from functools import cache

from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.section.guidance import next_steps
from tests.support.memory import UP, line_of
from tests.support.railway import START

PN = 7351
UNHEARD = {"key", "handle", "button", "switch", "signal", "points", "deliver_token", "insert_token"}
PACE, RUN = timedelta(seconds=5), timedelta(minutes=8)


def minute(minutes):
    return START + timedelta(minutes=minutes)


@cache
def passage(instrument, sender, train=UP, pn=PN, begins=START):
    """Who takes each step, and the step with its time, when both ends log the train as it runs."""
    line, steps = line_of(instrument), []
    line.clock.now, offers = begins, [(sender, do.AskLineClear(train, "passenger"))]
    while offers:
        who, action = offers[0]
        line.clock.now += RUN if isinstance(action, do.LogArrival) else PACE
        action = replace(action.with_pn(pn) if isinstance(action, do.GiveLineClear) else action, at=line.clock())
        line.do(who, action)
        steps.append((who, action))
        due = ((code, each) for code in "XY" for each in next_steps(line.section, code, line.clock()))
        offers = [(code, each.action) for code, each in due if each.row or isinstance(each.action, do.Acknowledge)]
    assert line.outcomes() == ["completed"]
    return tuple(steps)


def before(kind, steps):
    """The steps up to the first of that kind."""
    return steps[: next(place for place, (_, action) in enumerate(steps) if isinstance(action, kind))]


def heard(action):
    return replace(action, heard=True)


def account(station, steps):
    """That station's own steps, with those that it can hear of the other end's."""
    return [x if who == station else heard(x) for who, x in steps if who == station or x.TYPE not in UNHEARD]


def live(line, steps):
    """Each is logged at its time, by its own station."""
    for who, action in steps:
        line.clock.now = action.at
        line.do(who, action)


def alone(line, station, steps):
    """One station logs them all at their times, while the other says nothing."""
    live(line, [(station, action) for action in account(station, steps)])


def outcomes(results):
    return [each["outcome"] for each in results]


def violated(result):
    assert result["outcome"] == "unreconciled", result
    return [each["code"] for each in result["violations"]]


def trains(line):
    return [(movement.train, movement.place) for movement in line.section.movements]
