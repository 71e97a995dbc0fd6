"""Random days, logged over links that fail, against the same days logged with no break."""

import os
import random
from itertools import pairwise

import pytest

from projections.evidence.verify import verify_database
from projections.state import state_view
from register.application.access import AUDITOR
from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.section.instruments import INSTRUMENTS
from register.section.model.layout import Gate
from tests.projections.registers.support import NEXT_DAY, rows
from tests.support.audit import codes
from tests.support.outages import MISHAPS, log_with_outages, random_day
from tests.support.railway import Railway

DISAGREEMENTS = {"accounts_differ", "entry_unreconciled", "entry_unconfirmed"}
SEEDS = range(int(os.environ.get("TSR_SEEDS", 2)))
each_day = pytest.mark.parametrize(("instrument", "seed"), [(name, seed) for name in INSTRUMENTS for seed in SEEDS])


@pytest.fixture
def days(quick_railway, tmp_path):
    """Works a random day with no break, and gives its steps with an untouched twin of its section."""
    twin = Railway(f"sqlite:///{tmp_path}/twin.db")

    def work(instrument, seed, rows=8, mishaps=MISHAPS):
        chance = random.Random(f"{instrument} {seed}")
        options = {"gates": (Gate("7", chance.choice("XY")),)} if chance.random() < 0.3 else {}
        if INSTRUMENTS[instrument].has_sidings and chance.random() < 0.3:
            options |= {"slip_sidings": ("X",), "catch_sidings": ("Y",)}
        unbroken, broken = (railway.line(instrument, **options) for railway in (quick_railway, twin))
        steps = random_day(unbroken, chance, rows, mishaps)
        return chance, unbroken, broken, steps

    yield work
    twin.service.close()


def outages(chance, steps):
    """Each station's link is down for a few stretches of the day."""
    spans = (
        (station, chance.randrange(-10, len(steps)), chance.choice([3, 15, 60, 200]))
        for station in "XY"
        for _ in range(3)
    )
    cuts = {"X": set(), "Y": set()}
    for station, first, length in spans:
        cuts[station].update(range(first, first + length) if chance.random() < 0.7 else ())
    return cuts


def trains(line, station):
    kept = ("kind", "train", "from", "pn", "token", "outcome", "asked", "line_clear", "entered", "arrived", "returned")
    return [[row[name] for name in kept] for row in rows(line, "train", "block", station=station, last=NEXT_DAY)]


def instruments(line):
    return [(end.handle, end.tokens, end.counters, end.signals_off) for end in line.section.ends]


@each_day
def test_both_registers_end_as_those_of_the_unbroken_day(days, instrument, seed):
    chance, unbroken, broken, steps = days(instrument, seed)
    results = log_with_outages(broken, steps, outages(chance, steps), chance)
    assert [each for each in results if each["outcome"] not in ("recorded", "confirms")] == []
    broken.wait(7200)
    assert [trains(broken, station) for station in "XY"] == [trains(unbroken, station) for station in "XY"]
    assert instruments(broken) == instruments(unbroken)
    assert DISAGREEMENTS.isdisjoint(codes(broken)) and not any(row["unconfirmed"] for row in rows(broken))
    assert verify_database(broken.railway.record).sound
    # Read in the order of happening, the stream leads to the state that is stored.
    relived = broken.railway.record.section_at(broken.id, broken.clock())
    assert state_view(relived, broken.clock(), AUDITOR) == broken.state()


@each_day
def test_a_neighbour_on_paper_changes_no_train(days, instrument, seed):
    chance, unbroken, broken, steps = days(instrument, seed)
    own, paper = chance.sample("XY", 2)
    broken.service.amend_station(broken.railway.admin, paper, {"on_paper": True})
    results = log_with_outages(broken, steps, outages(chance, steps), chance, paper=paper)
    assert {each["outcome"] for each in results} <= {"recorded"}
    broken.wait(7200)
    heard, worked = ([row[:4] + row[5:8] for row in trains(line, own)] for line in (broken, unbroken))
    assert heard == worked and DISAGREEMENTS.isdisjoint(codes(broken))


def _other_pn(entries, chance):
    at = chance.choice([place for place, (_, x) in enumerate(entries) if isinstance(x, do.GiveLineClear | do.RepeatPn)])
    id, action = entries[at]
    return [*entries[:at], (id, replace(action, pn=action.pn % 9999 + 1)), *entries[at + 1 :]]


def _one_train(entries, chance):
    """The entries from one enquiry up to the next."""
    asked = [place for place, (_, x) in enumerate(entries) if isinstance(x, do.AskLineClear | do.AskBlock)]
    return chance.choice([slice(*pair) for pair in pairwise(asked) if isinstance(entries[pair[0]][1], do.AskLineClear)])


def _left_out(entries, chance):
    train = _one_train(entries, chance)
    return entries[: train.start] + entries[train.stop :]


def _invented(entries, chance):
    copied = entries[train := _one_train(entries, chance)]
    at = copied[-1][1].at
    ghost = [("G" + id, replace(x, at=at, **({"train": "GHOST"} if x.named_train else {}))) for id, x in copied]
    return entries[: train.stop] + ghost + entries[train.stop :]


@each_day
@pytest.mark.parametrize("falsify", [_other_pn, _left_out, _invented])
def test_one_false_entry_always_gives_a_finding(days, instrument, seed, falsify):
    chance, _, broken, steps = days(instrument, seed, rows=5, mishaps=(None, "cancel", "refusal"))
    liar, honest = chance.sample("XY", 2)
    cuts = {liar: range(len(steps)), honest: chance.choice([(), range(len(steps))])}
    log_with_outages(
        broken, steps, cuts, chance, lambda who, entries: falsify(entries, chance) if who == liar else entries
    )
    broken.wait(7200)
    assert DISAGREEMENTS & set(codes(broken))
