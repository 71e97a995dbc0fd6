"""Faults that the worlds of three stations found."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import MemoryRailway
from tests.support.stations import Junction, is_inside

SIGNAL_BACK = do.WorkSignal("reception", "on")


@pytest.fixture
def y():
    return Junction(MemoryRailway())


def reception(line):
    return do.WorkSignal("reception", "off", line)


def admit(train, line):
    return do.AuthoriseReception(train, "T/509", "To attach", line)


def test_a_retraction_does_not_set_a_line_that_has_gone_to_another_train(y):
    y.approach("A").do("Y", reception("1"))
    retract = do.Retract(y.rear.do("Y", SIGNAL_BACK)["entry"], "Wrong tap")
    y.approach("B", "Z").do("Y", reception("1"))
    assert y.rear.refused("Y", retract) == ["running_line_occupied"]
    y.ahead.do("Y", SIGNAL_BACK)
    y.rear.do("Y", retract)
    assert y.lines == ["set A", "free"]


@pytest.mark.parametrize("road", [reception("2"), admit("A", "2")])
def test_a_train_keeps_its_line_until_a_heard_arrival_is_answered_and_after_it_is_disputed(y, road):
    y.approach("A").do("Y", do.LogStop("A"), road)
    y.rear.do("X", do.LogArrival("A", True, heard=True))
    y.approach("B", "Z").do("Y", do.LogStop("B"))
    assert y.ahead.refused("Y", admit("B", "2")) == ["running_line_occupied"]
    y.rear.do("Y", do.Dispute("It has not come", "A"))
    assert y.lines == ["free", "set A"]
    assert y.ahead.refused("Y", reception("2")) == ["running_line_occupied"]


def test_a_line_can_be_had_once_the_heard_arrival_is_confirmed(y):
    y.approach("A").do("Y", reception("2"))
    y.rear.do("X", do.LogArrival("A", True, heard=True))
    y.do("Y", do.RemoveTrain("A"))
    assert y.approach("B", "Z").refused("Y", reception("2")) == ["running_line_occupied"]
    y.rear.do("Y", do.Confirm("A"))
    y.ahead.do("Y", reception("2"))


def test_a_station_that_was_once_heard_still_needs_a_t369_to_start_a_train(y):
    y.do("Y", do.PlaceTrain("A", "1"), do.ReportDefect("Starter", ("1",), "Dark"))
    y.work(y.ahead, "A", lambda m: m.obtained, "Y")
    y.ahead.do("Z", do.SendBell("call_attention", heard=True))
    assert y.ahead.refused("Y", do.WorkSignal("lss", "off")) == ["gear_disconnected"]


def test_a_t369_is_for_one_line(y):
    y.do("Y", do.PlaceTrain("A", "1"), do.ReportDefect("Starters", ("1", "2"), "Dark"))
    y.work(y.ahead, "A", lambda m: m.may_pass_starter_of, "Y")
    y.do("Y", do.PlaceTrain("A", "2"))
    assert y.ahead.refused("Y", do.WorkSignal("lss", "off")) == ["gear_disconnected"]


def test_a_signal_that_is_off_over_failed_gear_is_warned_of_before_the_token_is_given():
    y = Junction(MemoryRailway(), "neale_ball")
    y.do("Y", do.PlaceTrain("A", "1"))
    y.work(y.ahead, "A", lambda m: m.obtained, "Y")
    y.ahead.do("Y", do.WorkSignal("lss", "off"))
    y.do("Y", do.ReportDefect("Starter", ("1",), "Dark"))
    assert [each["code"] for each in y.state()["obligations"]] == ["gear_disconnected"]


def two_due_by_one_section(y):
    y.work(y.ahead, "A", is_inside, "Y")
    y.approach("B", "Z").do("Y", do.LogStop("B"), do.AdvisePushBack("A", "Stalled"))


def test_a_train_that_comes_in_on_an_authority_leaves_the_signal_to_the_other(y):
    two_due_by_one_section(y)
    y.ahead.do("Y", admit("B", "1"), reception("2"), do.LogArrival("B", True))
    assert y.lines == ["occupied B", "set A"]


def test_no_signal_is_taken_off_for_a_train_that_holds_an_authority(y):
    y.approach("A").do("Y", do.LogStop("A"), admit("A", "1"))
    assert y.rear.refused("Y", reception("2")) == ["out_of_sequence"]


def test_the_second_train_by_one_signal_is_offered_a_line_of_its_own(y):
    two_due_by_one_section(y)
    y.ahead.do("Y", reception("1"), do.LogArrival("B", True))
    y.work(y.ahead, "A", lambda m: m.has_come_out)
    assert y.lines == ["occupied B", "occupied A"]


def test_a_train_that_was_shunted_stays_when_its_arrival_is_retracted(y):
    arrival = y.approach("A").do("Y", reception("1"), do.LogArrival("A", True))["entry"]
    y.do("Y", do.PlaceTrain("A", "2"))
    y.rear.do("Y", do.Retract(arrival, "Wrong time"))
    assert y.lines == ["set A", "occupied A"]
    y.rear.do("Y", do.LogArrival("A", True))
    assert y.lines == ["free", "occupied A"]


def test_a_train_that_was_placed_and_removed_does_not_come_back_with_its_arrival(y):
    y.approach("A").do("Y", reception("1"))
    y.do("Y", do.PlaceTrain("A", "1"), do.RemoveTrain("A"))
    y.rear.do("Y", do.LogArrival("A", True))
    assert y.lines == ["free", "free"]
