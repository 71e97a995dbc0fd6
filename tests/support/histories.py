"""Seeded random working of a section, with the slips and paperwork of a real day."""

from contextlib import suppress
from datetime import timedelta

from api.service import Caller
from register.catalogue import commands as do
from register.kernel.errors import Invalid
from register.kernel.immutable import replace
from register.section.guidance import next_steps
from register.station.duty.commands import HandOver, TakeOver


def wander(line, random, steps):
    moves = {
        _next_step: 70,
        _refused: 4,
        _late_note: 5,
        _mistimed: 4,
        _correct: 6,
        _endorse: 3,
        _hand_over: 2,
        _fail: 1,
    }
    for move in random.choices(list(moves), list(moves.values()), k=steps):
        line.wait(random.choice([0, 5, 20, 90, 90, 600, 4000, 20000]))
        end = random.choice(line.section.ends)
        with suppress(Invalid):
            move(line, random, end)


def _next_step(line, random, end):
    offered = [
        (each, step) for each in line.section.ends for step in next_steps(line.section, each.station, line.clock())
    ]
    if offered:
        end, step = random.choice(offered)
        action = step.action
        if isinstance(action, do.AskLineClear):
            action = replace(action, train=str(random.randrange(100, 110)))
        late = timedelta(seconds=random.choice([0, 0, 0, -20, 45, 120, 3000]))
        line.attempt(end.station_master, replace(action, at=line.clock() - late))


def _refused(line, random, end):
    at = line.clock() - timedelta(hours=random.choice([0, 0, 0.01, 30]))
    line.attempt(end.station_master, do.LogEntry("999", at=at))


def _late_note(line, random, end):
    line.attempt(end.station_master, do.Note("Fog", at=line.clock() - timedelta(seconds=random.randrange(4000))))


def _mistimed(line, random, end):
    at = line.clock() + timedelta(hours=random.choice([-200, -30, -2, 5]))
    line.attempt(end.station_master, do.WorkSignal("lss", "on", at=at))


def _correct(line, random, end):
    asked = [event for event in line.events() if event.fact.TOPIC == "line_clear_asked"]
    if asked:
        event = random.choice(asked)
        field, value = random.choice([("train", "777"), ("description", "Goods"), ("time", event.at.isoformat())])
        author = line.section.end(event.station).station_master
        line.attempt(author, do.Correct(event.originator_version, field, value, "Misheard"))


def _endorse(line, random, end):
    day = line.railway.record.day_of(line.clock()) - timedelta(days=random.randrange(3))
    endorse = random.choice([line.service.sign, line.service.remark])
    endorse(Caller(line.railway.tokens["S"]), line.id, end.station, day, "Seen")


def _hand_over(line, random, end):
    relief = end.station if end.station_master.endswith("2") else end.station + "2"
    trains = tuple(movement.train for movement in line.section.movements)
    if line.railway.duty(end.station_master, HandOver(relief, trains)).status == 201:
        line.railway.duty(relief, TakeOver("ok", at=line.clock() - timedelta(seconds=random.choice([0, 5000]))))


def _fail(line, random, end):
    line.attempt(end.station_master, do.Suspend("link_failure", "No bell"))
