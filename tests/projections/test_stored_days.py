"""What is stored equals what is folded afresh, whatever is done to the past. TSR_SEEDS asks for a longer run."""

import os
import random
from contextlib import suppress
from datetime import timedelta

import pytest

from api.service import Caller
from projections.backlog import backlog
from projections.evidence.verify import verify_database
from register.application.access import AUDITOR, Viewer
from register.catalogue import commands as do
from register.kernel.errors import Forbidden, Invalid
from register.kernel.immutable import replace
from register.kernel.message import speaking
from register.section.guidance import next_steps
from register.section.instruments import INSTRUMENTS
from register.station.duty.commands import Relieve, SignOn
from tests.support.afresh import assert_findings_are_fresh, assert_rows_are_fresh, days_until_now
from tests.support.audit import DAY
from tests.support.stations import Junction

SEEDS = range(*map(int, os.environ.get("TSR_SEEDS", "2").split(",")))


def offered(line, chance):
    steps = [(end, p.action) for end in line.section.ends for p in next_steps(line.section, end.station, line.clock())]
    under_way = [step for step in steps if not isinstance(step[1], do.AskLineClear)]
    end, action = chance.choice(under_way) if under_way else (chance.choice(line.section.ends), None)
    return end, action or do.AskLineClear(chance.choice(["101", "102"]), "passenger")


def work(line, chance):
    for _ in range(chance.choice([1, 3, 12])):
        end, action = offered(line, chance)
        line.wait(chance.choice([0, 5, 30]))
        line.attempt(end.station_master, action)


def hear(line, chance):
    end, action = offered(line, chance)
    other = line.section.end(line.section.layout.other(end.station))
    line.attempt(other.station_master, replace(action, heard=True))


def answer(line, chance):
    train = chance.choice(["101", "102"])
    line.attempt(_anyone(line, chance), chance.choice([do.Confirm(train), do.Dispute(train, "Not so")]))


def write_up(line, chance):
    """The next step, a note, a whole train or another account, at any time in the last three days."""
    at = line.clock() - timedelta(minutes=chance.choice([2, 20, 200, 900, 2000, 4000]))
    end, action = offered(line, chance)
    past = chance.choice(line.events())
    entries = chance.choice(
        [
            [replace(action, at=at)],
            [do.Note("Fog", at=at)],
            [do.SendBell("call_attention", at=at), do.Acknowledge("call_attention", heard=True, at=at)],
            [do.AskLineClear("303", "goods", at=at), do.RefuseLineClear("303", "Busy", heard=True, at=at)],
            [do.GiveLineClear("101", pn=77, at=past.at + timedelta(minutes=3))],
            [do.LogArrival("101", True, at=past.at + timedelta(minutes=3))],
            [do.ClearLine("1", at=at)],
        ]
    )
    line.write_up(end.station_master, *entries)


def correct(line, chance):
    entry = chance.choice([event for event in line.events() if event.station and not event.follows])
    sooner = (entry.at - timedelta(minutes=2)).isoformat()
    field, value = chance.choice([("train", "102"), ("train", "777"), ("time", sooner), ("remark", "Mist")])
    who = line.section.end(entry.writer).station_master
    line.attempt(who, do.Correct(entry.originator_version, field, value, "Misheard"))


def retract(line, chance):
    work(line, chance)
    line.wait(chance.choice([5, 1500]))
    entry = next(event for event in reversed(line.events()) if event.station and not event.follows)
    line.attempt(line.section.end(entry.writer).station_master, do.Retract(entry.originator_version, "Wrong train"))


def slip(line, chance):
    at = line.clock() - timedelta(seconds=chance.choice([0, 100, 4000, 100000]))
    slips = [do.LogEntry("999"), do.Note("Rain"), do.WorkSignal("lss", "on"), do.SendBell("call_attention")]
    slips += [do.Suspend("link_failure", "No bell"), do.ReportIrregularEntry("101", line.x, "Ran past")]
    line.attempt(_anyone(line, chance), replace(chance.choices(slips, [3, 3, 3, 3, 1, 1])[0], at=at))


def paperwork(line, chance):
    railway, end = line.railway, chance.choice(line.section.ends)
    relief = end.station if end.station_master.endswith("2") else end.station + "2"
    day = railway.record.day_of(line.clock()) - timedelta(days=chance.randrange(4))
    caller = Caller(railway.tokens[end.station_master])
    chance.choice(
        [
            lambda: line.service.sign(caller, line.id, end.station, day),
            lambda: railway.duty("S", Relieve(relief, "Unwell"), end.station),
            lambda: railway.duty(relief, SignOn(at=line.clock() - timedelta(hours=chance.choice([0, 20])))),
            lambda: line.service.act_at_station(caller, end.station, [do.ClearLine("1")]),
        ]
    )()


def _anyone(line, chance):
    return chance.choice(line.section.ends).station_master


MOVES = {work: 8, hear: 2, answer: 1, write_up: 4, correct: 3, retract: 2, slip: 2, paperwork: 2}


@pytest.mark.parametrize("seed", SEEDS)
def test_stored_rows_and_findings_equal_those_folded_afresh(railway, seed):
    chance, record = random.Random(f"{seed} {railway.record.archive.database.dialect}"), railway.record
    y, seen = Junction(railway, *chance.sample(sorted(INSTRUMENTS), 2)), set()
    viewers = [AUDITOR, chance.choice([Viewer("X"), Viewer("Y"), Viewer()])]
    for _ in range(14):
        for move in chance.choices(list(MOVES), list(MOVES.values()), k=chance.choice([0, 1, 3, 6])):
            with suppress(Invalid, Forbidden):
                move(chance.choice([y.rear, y.rear, y.ahead]), chance)
        y.rear.wait(chance.choice([0, 40, 400, 1500, 4000, 30000, 47000]))
        if chance.random() < 0.3:  # in English, as a server does
            for step in backlog(record):
                step()
        days = days_until_now(record, DAY)
        with speaking(chance.choice(["en", "hi"])):
            for day in days:
                seen |= assert_findings_are_fresh(record, day)
            for viewer in viewers:
                seen |= assert_rows_are_fresh(y.rear, "Y", viewer, days)
    assert len(seen) > 8, seen
    y.rear.write_up(y.rear.section.end("X").station_master, do.Note("Unindexed", at=y.clock() - timedelta(days=1)))
    assert verify_database(record).faults == []
