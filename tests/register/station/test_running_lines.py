"""Which running line is free, set, occupied or blocked, and what may be received on it."""

from datetime import timedelta

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Conflict, Invalid
from tests.support.memory import KINDS, MemoryRailway
from tests.support.stations import Junction, is_inside

each_way = pytest.mark.parametrize(("instrument", "sender"), [(name, sender) for name in KINDS for sender in "XZ"])


def reception(line=None):
    return do.WorkSignal("reception", "off", line)


def facts(line, kind):
    return [event.fact for event in line.events() if isinstance(event.fact, kind)]


@pytest.fixture
def y():
    return Junction(MemoryRailway())


@each_way
def test_a_train_has_its_line_from_the_signal_until_it_goes_on(instrument, sender):
    y = Junction(MemoryRailway(), instrument)
    rear = y.approach("T1", sender)
    ahead = y.ahead if rear is y.rear else y.rear
    assert rear.refused("Y", reception()) == ["no_line_named"]
    rear.do("Y", reception("2"))
    assert y.lines == ["free", "set T1"]
    assert rear.refused("Y", reception("1")) == ["signals_not_normal"]
    y.work(rear, "T1")
    assert y.lines == ["free", "occupied T1"]
    y.work(ahead, "T1", lambda m: m.obtained, "Y")
    assert y.lines == ["free", "occupied T1"]
    y.work(ahead, "T1", is_inside)
    assert (y.lines, y.state()["trains"]) == (["free", "free"], [])


@each_way
def test_no_signal_goes_off_for_a_line_that_something_has(instrument, sender):
    y = Junction(MemoryRailway(), instrument, lines=("1", "2", "3", "4", "5"))
    y.do("Y", do.PlaceTrain("STANDS", "1"), do.BlockLine("2", "Wagons"), do.ReportDefect("Home", ("3",), "Dark"))
    y.approach("OTHER", "X" if sender == "Z" else "Z").do("Y", reception("4"))
    line = y.approach("T1", sender)
    assert [line.refused("Y", reception(name)) for name in "1234"] == [
        ["running_line_occupied"],
        ["running_line_blocked"],
        ["gear_disconnected"],
        ["running_line_occupied"],
    ]
    assert reception("5") in y.work(line, "T1")


def test_putting_the_signal_back_frees_the_line(y):
    y.approach("T1").do("Y", reception("1"), do.WorkSignal("reception", "on"))
    y.approach("T2", "Z").do("Y", reception("1"))
    assert y.lines == ["set T2", "free"]


def test_a_line_that_the_station_lacks_is_an_error(y):
    line = y.approach("T1")
    for action in (reception("9"), do.LogArrival("T1", True, line="9")):
        with pytest.raises(Invalid, match="1 or 2"):
            line.attempt("Y", action)
    with pytest.raises(Invalid, match="no running line 9"):
        y.attempt("Y", do.BlockLine("9", "Wagons"))


def test_an_authority_needs_the_train_stopped_and_every_signal_for_that_line_on(y):
    admit = do.AuthoriseReception("T1", "T/509", "To attach", "1")
    y.approach("T2", "Z").do("Y", reception("1"))
    line = y.approach("T1")
    line.do("Y", reception("2"))
    assert line.refused("Y", admit) == ["train_not_stopped", "signals_not_normal"]
    line.do("Y", do.LogStop("T1"), do.WorkSignal("reception", "on"))
    assert line.refused("Y", admit) == ["signals_not_normal"]
    y.ahead.do("Y", do.WorkSignal("reception", "on"), do.LogStop("T2"))
    assert line.do("Y", admit)["ticket"] == 1
    assert y.ahead.refused("Y", reception("1")) == ["running_line_occupied"]
    assert y.ahead.refused("Y", do.AuthoriseReception("T2", "calling_on", "To attach", "1")) == [
        "running_line_occupied"
    ]
    y.work(line, "T1")
    assert "ticket" not in y.ahead.do("Y", do.AuthoriseReception("T2", "calling_on", "To attach", "1"))
    y.work(y.ahead, "T2")
    assert y.lines == ["occupied T1 T2", "free"]
    assert not any(each.obstructed_by for each in facts(y.ahead, f.ReceivedOnLine))


def test_with_no_line_free_the_way_in_is_offered(y):
    y.do("Y", do.PlaceTrain("T0", "1"), do.ReportDefect("Home", ("2",), "Dark"))
    steps = y.work(y.approach("T1"), "T1")
    assert [(each.form, each.line) for each in steps if isinstance(each, do.AuthoriseReception)] == [("T/369(3b)", "2")]
    assert y.lines == ["occupied T0", "occupied T1"] and not facts(y.rear, f.GearPassed)


@pytest.mark.parametrize(
    ("since", "words"),
    [(do.BlockLine("1", "Wagons"), "it is blocked: Wagons"), (do.PlaceTrain("T0", "1"), "T0 stands on it")],
)
def test_what_takes_a_line_that_is_set_is_warned_of_and_the_arrival_is_kept(y, since, words):
    y.approach("T1").do("Y", reception("1"))
    y.do("Y", since)
    assert [each["code"] for each in y.state()["obligations"]] == ["line_not_clear"]
    y.work(y.rear, "T1")
    assert [str(each.obstructed_by) for each in facts(y.rear, f.ReceivedOnLine)] == [words]


def test_a_second_portion_joins_the_first(y):
    y.approach("T1").do("Y", reception("1"), do.LogArrival("T1", False))
    assert y.lines == ["occupied T1", "free"]
    y.rear.do("Y", do.LogArrival("T1", True, line="1"))
    assert y.lines == ["occupied T1", "free"]
    assert [each.obstructed_by for each in facts(y.rear, f.ReceivedOnLine)] == [None, None]


def test_a_through_train_leaves_no_trace_whichever_is_logged_first_and_can_come_back(y):
    y.approach("T1").do("Y", reception("1"))
    y.work(y.ahead, "T1", is_inside, "Y")
    y.work(y.rear, "T1")
    assert y.lines == ["free", "free"]
    y.work(y.ahead, "T1")
    y.receive("T1", "Z")
    assert y.lines == ["occupied T1", "free"]


def test_a_train_that_is_pushed_back_stands_here_again(y):
    y.work(y.ahead, "T1", is_inside, "Y")
    y.ahead.do("Y", do.AdvisePushBack("T1", "Stalled"), reception("2"), do.LogReturn("T1", True))
    assert y.lines == ["free", "occupied T1"]


def test_a_train_that_enters_with_no_authority_has_left(y):
    y.receive("T1")
    y.ahead.do("Y", do.ReportIrregularEntry("t1", "Y", "Passed the signal"))
    assert y.lines == ["free", "free"]


def test_two_goods_trains_of_one_name_each_hold_a_line(y):
    y.receive("BCN/E"), y.receive("BCN/E")
    assert y.lines == ["occupied BCN/E", "occupied BCN/E"]


def test_a_train_is_placed_shunted_and_removed(y):
    y.approach("T1").do("Y", do.LogArrival("T1", True))
    assert [(each["train"], each["line"]) for each in y.state()["trains"]] == [("T1", None)]
    y.do("Y", do.PlaceTrain("t1", "1"), do.PlaceTrain("T1", "2"))
    assert y.lines == ["free", "occupied T1"] and y.state()["trains"][0]["category"] == "goods"
    y.do("Y", do.RemoveTrain("t1"))
    assert y.lines == ["free", "free"]


def test_retracting_an_arrival_or_an_entry_puts_the_lines_back(y):
    y.approach("T1").do("Y", reception("2"))
    y.rear.do("Y", do.Retract(y.rear.do("Y", do.LogArrival("T1", True))["entry"], "Wrong tap"))
    assert y.lines == ["free", "set T1"]
    y.work(y.rear, "T1")
    y.work(y.ahead, "T1", lambda m: m.lss_off, "Y")
    y.ahead.do("Y", do.Retract(y.ahead.do("Y", do.LogEntry("T1"))["entry"], "Wrong tap"))
    assert y.lines == ["free", "occupied T1"]


@pytest.mark.parametrize("gone", [False, True])
def test_a_corrected_number_follows_the_train_into_the_station(y, gone):
    asked = y.rear.do("X", do.AskLineClear("T7", "goods"))["entry"]
    y.work(y.rear, "T7")
    if gone:
        y.work(y.ahead, "T1", is_inside, "Y")
    y.rear.do("X", do.Correct(asked, "train", "T1", "Misheard"))
    assert y.lines == ["free" if gone else "occupied T1", "free"]


def test_an_arrival_that_the_neighbour_heard_stands_until_it_is_disputed(y):
    y.approach("T1").do("Y", reception("2"))
    y.rear.do("X", do.LogArrival("T1", True, heard=True))
    assert y.lines == ["free", "occupied T1"]
    y.rear.do("Y", do.Dispute("It has not come", "T1"))
    assert y.lines == ["free", "set T1"]


@pytest.mark.parametrize("lines", [("1", "2"), ()])
def test_a_train_here_is_offered_on_the_next_section_until_it_is_asked_for(lines):
    y = Junction(MemoryRailway(), lines=lines)
    offer = {"section": "Y-Z", "type": "ask_line_clear", "train": "T1", "category": "goods"}

    def offered():
        return [each for each in y.state("Y")["next"] if each["type"] == "ask_line_clear" and "train" in each]

    y.approach("T1")
    assert offered() == [offer]
    y.work(y.rear, "T1")
    assert offered() == [offer] and y.ahead.state("Y")["next"][0] | {"section": "Y-Z"} == offer
    y.work(y.ahead, "T1", sender="Y")
    assert offered() == []


def test_a_station_with_no_lines_forgets_a_train_that_ended_there():
    y = Junction(MemoryRailway(), lines=())
    y.receive("T1"), y.receive("T2")
    y.do("Y", do.RemoveTrain("T1"))
    assert [each["train"] for each in y.state()["trains"]] == ["T2"]
    y.rear.wait(3 * 3600)
    assert y.state()["trains"] == []


def test_a_line_in_use_stays_on_the_list(y):
    y.receive("T1")
    with pytest.raises(Conflict, match="T1 stands on it"):
        y.amend(lines=("2",))
    assert y.amend(lines=("1", "Goods loop")).body["lines"] == ["1", "Goods loop"]


def test_the_lines_are_read_as_they_stood(railway):
    y, seen = Junction(railway), []
    for number in range(30):
        y.receive(f"T{number}")
        seen.append((y.clock(), [f"T{number}"]))
        y.rear.wait(600)
        y.do("Y", do.RemoveTrain(f"T{number}"))
        seen.append((y.clock() + timedelta(seconds=1), []))
        y.rear.wait(600)
    y.amend(name="Renamed")
    stood = [railway.record.station_at("Y", at) for at, _ in seen]
    assert [[x.train for x in each.standing] for each in stood] == [trains for _, trains in seen]
    assert {each.name for each in stood} == {"Y Road"}
