"""The single-line block panel, step by step (BWM B 1.4, 3.5-3.7)."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import DOWN, UP, X, Y, line_of


@pytest.fixture
def line():
    return line_of("panel_single")


def test_despatch(line):
    line.shows(X, Y, line_closed="yellow", line_free="green", snk="yellow", snoek="yellow", shunt_key="green")
    line.agree()
    line.do(X, do.PressButton("tgt"), do.WorkSignal("lss", "off"))
    line.shows(X, line_closed="off", tgt="green", lss="green", snk="off")
    line.shows(Y, line_closed="off", tcf="green", snoek="off")
    assert "opposing_line_clear" in line.refused(Y, do.AskLineClear(DOWN, "goods"))

    line.do(X, do.LogEntry(UP))
    line.shows(X, Y, line_free="red", ackn="yellow", section_buzzer="sounding")
    line.do(X, do.PressButton("ackn"), do.WorkSignal("lss", "on"))
    line.do(Y, do.PressButton("ackn"), do.WorkSignal("reception", "off"))
    line.shows(X, tgt="red", lss="red", snk="yellow", snoek="off", ackn="off")
    line.shows(Y, tcf="red", snk="off", snoek="yellow", section_buzzer="off")

    line.arrive()
    line.shows(X, tgt="flashing_green", line_free="green", section_buzzer="sounding")
    line.do(Y, do.WorkSignal("reception", "on"))
    line.shows(X, Y, line_closed="yellow", tgt="off", tcf="off")
    assert line.outcomes() == ["completed"]


def test_the_shunt_key_refuses_line_clear(line):
    line.do(Y, do.MoveKey("shunt", "out"))
    line.shows(Y, shunt_key="red")
    line.do(X, do.AskLineClear(UP, "goods"))
    assert line.refused(Y, do.GiveLineClear(UP)) == ["instrument_not_normal"]


def test_the_shunt_key_is_locked_at_line_clear_and_holds_the_section_open_once_out(line):
    line.authorise()
    assert line.refused(Y, do.MoveKey("shunt", "out")) == ["key_locked"]
    line.do(X, do.LogEntry(UP), do.WorkSignal("lss", "on"))
    line.do(Y, do.MoveKey("shunt", "out"), do.LogArrival(UP, True))
    line.shows(Y, tcf="flashing_green")
    line.do(Y, do.MoveKey("shunt", "in"))
    assert line.stage() == "closed"


def test_a_shunt_shows_on_both_panels(line):
    line.block("shunting")
    line.do(X, do.MoveKey("shunt", "out"), do.LogShuntEntry())
    line.shows(X, Y, line_free="red", line_closed="off", section_buzzer="sounding")
    line.do(X, do.PressButton("ackn"), do.LogShuntReturn())
    line.shows(X, Y, line_free="green", line_closed="yellow", section_buzzer="sounding")


def test_the_siding_buzzer_sounds_from_the_trains_passing_until_the_points_are_back():
    line = line_of("panel_single", slip_sidings=(X,), catch_sidings=(Y,))
    line.shows(X, Y, siding_key="yellow")
    line.authorise()
    line.shows(X, siding_key="red", siding_buzzer="off")
    line.do(X, do.LogEntry(UP), do.WorkSignal("lss", "on"))
    line.shows(X, siding_buzzer="sounding")
    line.do(X, do.WorkPoints("slip", "normal"), do.MoveKey("slip_siding", "in"))
    line.shows(X, siding_key="yellow", siding_buzzer="off")

    line.do(Y, do.LogStop(UP), do.MoveKey("catch_siding", "out"), do.WorkPoints("catch", "set"))
    line.shows(Y, siding_key="red", siding_buzzer="off")
    line.arrive()
    line.shows(Y, siding_buzzer="sounding", tcf="flashing_green")
    line.do(Y, do.WorkPoints("catch", "normal"), do.MoveKey("catch_siding", "in"))
    assert line.stage() == "closed"
