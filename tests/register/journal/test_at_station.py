"""A journal meets the station's running lines and gear as they stood at each entry."""

from datetime import timedelta
from uuid import uuid4

import pytest

from api.service import Caller, Sent
from register.application.stating import JournalEntry
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.catalogue.commands import action_from
from register.kernel.immutable import replace
from register.section.taking import is_presumable
from tests.support.memory import KINDS, MemoryRailway
from tests.support.railway import START
from tests.support.stations import Junction, is_inside

BLOCK = do.BlockLine("1", "Wagons")


@pytest.fixture
def y():
    return Junction(MemoryRailway())


def write_up(y, *entries, who="Y"):
    """Each entry is a station's action, or a section with an action. Returns the outcomes."""
    pairs = [each if isinstance(each, tuple) else (None, each) for each in entries]
    sent = [Sent(uuid4().hex, JournalEntry(replace(x, at=x.at or y.clock()), section)) for section, x in pairs]
    results = y.service.write_up(Caller(y.railway.tokens[who]), "Y", sent).body["results"]
    return [" ".join([each["outcome"], *(x["code"] for x in each.get("violations", ()))]) for each in results]


def ago(y, minutes, action):
    return replace(action, at=y.clock() - timedelta(minutes=minutes))


def journal_of(y):
    """What Y would have written of all that its two sections hold, had it been out of touch."""
    events = sorted((x for line in (y.rear, y.ahead) for x in line.events() if x.action), key=lambda x: x.at)
    steps = ((x, action_from({**x.action, "at": x.at.isoformat()})) for x in events if x.at > START)
    told = ((x, action) for x, action in steps if x.station == "Y" or not is_presumable(action))
    return [(x.originator_id.partition("/")[2], replace(action, heard=x.station != "Y" or None)) for x, action in told]


@pytest.mark.parametrize("instrument", KINDS)
def test_trains_that_follow_each_other_over_one_line_are_all_recorded(instrument):
    live, late = (Junction(MemoryRailway(), instrument) for _ in "ab")
    live.rear.wait(5)
    for train in ("T1", "T2", "T3"):
        live.receive(train)
        live.rear.wait(5)
        if train != "T3":
            live.work(live.ahead, train, sender="Y")
        live.rear.wait(5)
    late.clock.now = live.clock()
    assert set(write_up(late, *journal_of(live))) == {"recorded"}
    assert late.lines == live.lines == ["occupied T3", "free"]
    assert not any(isinstance(x.fact, f.ReceivedOnLine) and x.fact.obstructed_by for x in late.rear.events())


def test_a_signal_is_judged_against_what_then_stood_on_the_line(y):
    y.approach("T1")
    y.rear.wait(600)
    y.do("Y", ago(y, 8, BLOCK), ago(y, 4, do.ClearLine("1")))
    signal = do.WorkSignal("reception", "off", "1")
    assert write_up(y, ("X-Y", ago(y, 6, signal))) == ["unreconciled running_line_blocked"]
    assert write_up(y, ("X-Y", ago(y, 2, signal))) == ["recorded"]


def test_a_journals_own_block_counts_for_its_later_entries(y):
    y.approach("T1")
    arrival = ("X-Y", do.LogArrival("T1", True, line="1"))
    assert write_up(y, BLOCK, arrival, do.ClearLine("1"), do.ClearLine("1"), do.BlockLine("9", "No such line")) == [
        *["recorded"] * 3,
        "unreconciled line_not_blocked",
        "invalid",
    ]
    assert [str(x.fact.obstructed_by) for x in y.rear.events() if isinstance(x.fact, f.ReceivedOnLine)] == [
        "it is blocked: Wagons"
    ]
    assert y.lines == ["occupied T1", "free"] and isinstance(y.ahead.events()[-1].fact, f.EntryUnreconciled)


def test_an_arrival_that_the_neighbour_heard_gets_its_line_from_the_journal(y):
    y.do("Y", BLOCK)
    y.approach("T1").do("X", do.LogArrival("T1", True, heard=True))
    assert y.lines == ["blocked", "free"]
    assert write_up(y, ("X-Y", do.LogArrival("T1", True, line="1"))) == ["confirms"]
    assert y.lines == ["blocked T1", "free"]
    assert any(isinstance(x.fact, f.ReceivedOnLine) and x.fact.obstructed_by for x in y.rear.events())


def test_a_late_arrival_of_a_train_that_has_gone_on_leaves_the_line_free(y):
    y.approach("T1")
    y.rear.wait(600)
    y.work(y.ahead, "T1", is_inside, "Y")
    assert write_up(y, ("X-Y", ago(y, 5, do.LogArrival("T1", True, line="2")))) == ["recorded"]
    assert y.lines == ["free", "free"]


def test_a_step_whose_answer_was_lost_counts_once(y):
    place = do.PlaceTrain("T1", "1", at=y.clock())
    y.do("Y", place, do.RemoveTrain("T1"))
    assert write_up(y, place) == ["confirms"] and y.lines == ["free", "free"]


@pytest.mark.parametrize(("reason", "left"), [("Wagons", "free"), ("Rail renewal", "blocked")])
def test_a_late_block_stands_unless_the_record_ends_the_same_block(y, reason, left):
    y.rear.wait(600)
    y.do("Y", ago(y, 4, BLOCK), do.ClearLine("1"))
    assert write_up(y, ago(y, 8, do.BlockLine("1", reason))) == ["recorded"] and y.lines[0] == left


@pytest.mark.parametrize(("rest", "left"), [((), "blocked"), ((do.ClearLine("1"),), "free")])
def test_a_block_by_someone_off_duty_protects_the_line_unless_the_journal_ends_it(y, rest, left):
    assert set(write_up(y, BLOCK, *rest, who="Y2")) == {"unreconciled not_on_duty"} and y.lines[0] == left


def test_a_maintainer_writes_up_a_notice(y):
    assert write_up(y, do.OfferDisconnection("Points 17", ("1",), "Oiling"), who="M") == ["recorded"]
    assert write_up(y, do.AcceptDisconnection(), do.OfferReconnection()) == ["recorded", "invalid"]
    assert y.state()["lines"]["1"]["gear"] == ["Points 17"]
