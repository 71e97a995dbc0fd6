"""Blocked lines, disconnections and defects stand until someone ends them."""

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Forbidden, Invalid
from register.station.duty.commands import HandOver, TakeOver
from tests.support.memory import KINDS, MemoryRailway
from tests.support.stations import Junction

NOTICE = do.OfferDisconnection("Points 17", ("1",), "Replacing the machine")
DEFECT = do.ReportDefect("Starter 3", ("1",), "Dark")


@pytest.fixture
def y():
    return Junction(MemoryRailway())


def notices(y, who):
    return [each["type"] for each in y.state(who)["next"] if "restriction" in each]


def test_the_notices_go_in_order_and_each_is_offered_in_its_turn(y):
    assert y.refused("Y", do.AcceptDisconnection()) == y.refused("M", do.OfferReconnection()) == ["out_of_sequence"]
    assert y.do("M", NOTICE)["restriction"] == 1
    assert y.refused("M", do.OfferReconnection()) == ["out_of_sequence"]
    assert (notices(y, "Y"), notices(y, "M"), y.state()["lines"]["1"]["gear"]) == (["accept_disconnection"], [], [])
    y.do("Y", do.AcceptDisconnection())
    assert (notices(y, "Y"), notices(y, "M")) == ([], ["offer_reconnection"])
    assert (
        y.refused("Y", do.AcceptReconnection(True))
        == y.refused("Y", do.DeclineDisconnection("No"))
        == ["out_of_sequence"]
    )
    y.do("M", do.OfferReconnection())
    assert y.refused("Y", do.AcceptReconnection(False)) == ["not_tested"]
    assert (notices(y, "Y"), y.state()["lines"]["1"]["gear"]) == (["accept_reconnection"], ["Points 17"])
    y.do("Y", do.AcceptReconnection(True))
    assert y.state()["restrictions"] == []


@pytest.mark.parametrize("who", ["Y", "M"])
def test_a_notice_can_be_declined_or_withdrawn(y, who):
    y.do("M", NOTICE)
    y.do(who, do.DeclineDisconnection("Traffic is heavy"))
    assert y.state()["restrictions"] == [] and y.do("M", NOTICE)["restriction"] == 2


def test_nothing_is_disconnected_under_a_train_that_is_signalled_in_or_out(y):
    y.do("M", NOTICE)
    y.approach("T1").do("Y", do.WorkSignal("reception", "off", "1"))
    assert (y.refused("Y", do.AcceptDisconnection()), notices(y, "Y")) == (["signals_not_normal"], [])
    y.work(y.rear, "T1")
    y.work(y.ahead, "T1", lambda m: m.lss_off, "Y")
    assert y.refused("Y", do.AcceptDisconnection()) == ["signals_not_normal"]
    y.work(y.ahead, "T1")
    y.do("Y", do.AcceptDisconnection())


def test_each_of_two_restrictions_is_ended_by_its_own_serial(y):
    serials = [y.do("Y", do.BlockLine("1", reason))["restriction"] for reason in ("Wagons", "Rail renewal", "Wagons")]
    assert serials == [1, 2, 1]
    with pytest.raises(Invalid, match=r"1 \(Wagons\) or 2 \(Rail renewal\)"):
        y.attempt("Y", do.ClearLine("1"))
    assert y.refused("Y", do.ClearLine("2", restriction=1)) == ["line_not_blocked"]
    y.do("Y", do.ClearLine("1", restriction=2))
    assert y.lines == ["blocked", "free"]
    y.do("Y", do.ClearLine("1"))
    assert y.lines == ["free", "free"]


@pytest.mark.parametrize("failed", [False, True])
@pytest.mark.parametrize(("instrument", "way"), [(name, way) for name in KINDS for way in ("rear", "ahead")])
def test_a_train_leaves_defective_gear_only_on_a_written_authority(instrument, way, failed):
    y = Junction(MemoryRailway(), instrument)
    line = getattr(y, way)
    y.do("Y", do.PlaceTrain("T1", "1"), DEFECT)
    if failed:
        line.fail()
    line.do("Y", do.AskLineClear("T1", "goods"))
    assert line.refused("Y", do.AuthoriseDeparture("T1")) == ["no_line_clear"]
    y.work(line, "T1", lambda m: m.obtained or (failed and m.has_repeated("line_clear")))
    start = do.IssueTicket("T1") if failed else do.WorkSignal("lss", "off")
    assert "gear_disconnected" in line.refused("Y", start)
    assert do.AuthoriseDeparture("T1") in y.work(line, "T1")
    assert not any(isinstance(event.fact, f.GearPassed) for event in line.events())


def test_a_train_that_left_over_gear_found_defective_is_kept_and_marked(y):
    y.do("Y", do.PlaceTrain("T1", "1"))
    y.work(y.ahead, "T1", lambda m: m.lss_off, "Y")
    y.do("Y", DEFECT)
    assert [each["code"] for each in y.state()["obligations"]] == ["gear_disconnected"]
    y.ahead.do("Y", do.LogEntry("T1"))
    assert y.ahead.events()[-1].fact == f.GearPassed(1, "T1", "1", ("Starter 3",))


def test_a_handover_lists_what_stands(y):
    y.do("Y", do.PlaceTrain("T1", "2"), DEFECT)
    listed = ["No. 1: Starter 3 defective, on line 1: Dark", "T1 stands in the station, on line 2"]
    for who, action in (("Y", HandOver("Y2")), ("Y2", TakeOver("ok"))):
        assert list(y.railway.duty(who, action).body["at_station"]) == listed
    assert [list(map(str, line.events()[-1].fact.at_station)) for line in (y.rear, y.ahead)] == [listed] * 2


@pytest.mark.parametrize(
    ("who", "action"), [("Y2", DEFECT), ("X", DEFECT), ("M", DEFECT), ("S", DEFECT), ("Y", NOTICE)]
)
def test_each_action_is_for_its_own_person(y, who, action):
    with pytest.raises(Forbidden):
        y.attempt(who, action)


def test_a_batch_is_all_or_none_and_only_protection_is_taken_out_of_time(y):
    assert y.refused("Y", DEFECT, do.ClearLine("2")) == ["line_not_blocked"] and y.state()["restrictions"] == []
    ahead = y.clock().replace(hour=23)
    assert y.do("Y", do.BlockLine("1", "Wagons", at=ahead))["mistimed"]
    with pytest.raises(Invalid, match="journal"):
        y.attempt("Y", do.ClearLine("1", at=ahead))
