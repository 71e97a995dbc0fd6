"""The Kyosan and Podanur push-button instruments, step by step (BWM B 1.3, 3.3, 3.7.5)."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import UP, X, Y, line_of


@pytest.fixture
def line():
    return line_of("push_button")


def close_together(line, code):
    line.do(X, do.SendBell(code))
    assert line.refused(Y, do.PressButton("line_closed")) == ["no_cooperation"]
    line.do(X, do.PressButton("line_closed"))
    assert line.refused(Y, do.Acknowledge(code)) == ["out_of_sequence"]
    line.do(Y, do.PressButton("line_closed"), do.Acknowledge(code))
    line.shows(X, Y, line_closed="white", tgt="off", tcf="off", tol="off", free="off")


def test_despatch(line):
    line.shows(X, Y, line_closed="white", snr="white", tgt="off", tcf="off", lss="red")
    line.agree()
    line.do(X, do.SendBell("is_line_clear"), do.PressButton("tgt"))
    line.shows(X, line_closed="off", tgt="green", tcf="off")
    line.shows(Y, line_closed="off", tgt="off", tcf="green")
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["no_line_clear"]
    line.do(Y, do.Acknowledge("is_line_clear"))
    line.do(X, do.WorkSignal("lss", "off"))
    line.shows(X, lss="green", snr="off")

    line.do(X, do.LogEntry(UP))
    line.shows(X, lss="red", tol="red", tol_buzzer="off")
    line.shows(Y, tol="red", tol_buzzer="sounding")
    line.do(X, do.WorkSignal("lss", "on"))
    line.do(Y, do.PressButton("ackn"))
    line.shows(Y, tol_buzzer="off")
    line.exchange(X, "train_entering")

    line.do(Y, do.WorkSignal("reception", "off"), do.LogArrival(UP, True))
    line.shows(Y, arrival_buzzer="sounding")
    line.do(Y, do.WorkSignal("reception", "on"), do.SendBell("train_out"), do.PressButton("line_closed"))
    line.shows(X, Y, line_closed="white", tol="off", arrival_buzzer="off")
    assert line.stage() == "closing"
    line.do(X, do.Acknowledge("train_out"))
    assert (line.outcomes(), line.counters(X)) == (["completed"], {"cancel": 0})


@pytest.mark.parametrize(("setting", "seconds"), [(None, 90), (120, 120)])
def test_cancellation_begins_with_the_button_and_waits_for_free(setting, seconds):
    line = line_of("push_button", time_release_seconds=setting)
    line.authorise()
    assert line.refused(X, do.PressButton("cancel")) == ["signals_not_normal"]
    line.do(X, do.WorkSignal("lss", "on"), do.PressButton("cancel"))
    assert line.stage() == "closing"
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["no_line_clear"]
    assert line.refused(X, do.PressButton("cancel")) == ["out_of_sequence"]

    line.wait(seconds - 1)
    line.shows(X, free="off")
    assert line.refused(X, do.SendBell("cancel_last")) == ["no_consent", "time_release_running"]
    line.wait(1)
    line.shows(X, free="green")
    line.speak(X, do.AskCancellation(UP, "Engine failed"))
    close_together(line, "cancel_last")
    assert (line.outcomes(), line.counters(X), line.counters(Y)) == (["cancelled"], {"cancel": 1}, {"cancel": 0})


def test_push_back_steps_the_same_counter_with_no_wait(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"), do.AdvisePushBack(UP, "Stalled"))
    assert line.refused(X, do.PressButton("cancel")) == ["train_in_section"]
    line.do(X, do.WorkSignal("reception", "off"), do.LogReturn(UP, True))
    line.shows(X, arrival_buzzer="sounding")
    line.do(X, do.WorkSignal("reception", "on"))
    line.speak(X, do.ReportReturn(UP))
    assert line.refused(X, do.SendBell("train_out")) == ["out_of_sequence"]
    line.do(X, do.PressButton("cancel"))
    close_together(line, "train_out")
    assert (line.outcomes(), line.counters(X)) == (["pushed_back"], {"cancel": 1})


def test_tgt_is_pressed_once_on_the_bell_and_before_its_acknowledgement(line):
    line.agree()
    assert line.refused(X, do.PressButton("tgt")) == ["out_of_sequence"]
    assert line.refused(X, do.PressButton("cancel")) == ["out_of_sequence"]
    line.do(X, do.SendBell("is_line_clear"))
    assert line.refused(Y, do.Acknowledge("is_line_clear")) == ["out_of_sequence"]
    line.do(X, do.PressButton("tgt"))
    assert line.refused(X, do.PressButton("tgt")) == ["out_of_sequence"]


def test_a_train_that_arrived_is_not_cancelled(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"))
    line.arrive()
    assert line.refused(X, do.PressButton("cancel")) == ["out_of_sequence"]
    assert line.refused(Y, do.PressButton("line_closed")) == ["no_cooperation"]


def test_the_other_ends_shunt_key_refuses_tgt(line):
    line.agree()
    line.do(Y, do.MoveKey("shunt", "out"))
    line.do(X, do.SendBell("is_line_clear"))
    assert line.refused(X, do.PressButton("tgt")) == ["instrument_not_normal"]


def test_shunting_behind_a_departed_train_holds_the_section_open(line):
    line.authorise()
    assert line.refused(X, do.MoveKey("shunt", "out")) == ["key_locked"]
    line.do(X, do.LogEntry(UP), do.WorkSignal("lss", "on"))
    line.exchange(X, "train_entering")
    line.block("shunting")
    line.do(X, do.MoveKey("shunt", "out"), do.LogShuntEntry())
    assert line.refused(X, do.AdvisePushBack(UP, "Stalled")) == ["line_blocked"]
    line.do(Y, do.LogArrival(UP, True), do.SendBell("train_out"))
    assert line.refused(Y, do.PressButton("line_closed")) == ["instrument_not_normal"]
    line.follow()
    assert line.outcomes() == ["completed"]
