"""The Daido handle instrument, step by step (BWM B 1.2, 3.2, 3.7.4)."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import UP, X, Y, line_of


@pytest.fixture
def line():
    return line_of("daido")


def close(line, sender, code):
    line.do(sender, do.SendBell(code))
    line.do(line.other(sender), do.TurnHandle("line_closed"), do.Acknowledge(code))
    line.do(sender, do.TurnHandle("line_closed"))


def test_despatch(line):
    line.shows(X, Y, line_closed="white", snr="white", tol="off", free="off")
    line.agree()
    line.do(X, do.SendBell("is_line_clear"))
    line.do(Y, do.TurnHandle("tcf"), do.Acknowledge("is_line_clear"))
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["no_line_clear"]
    line.do(X, do.TurnHandle("tgt"), do.WorkSignal("lss", "off"))
    line.shows(X, line_closed="off", snr="off", tol="off")

    line.do(X, do.LogEntry(UP), do.WorkSignal("lss", "on"))
    line.shows(X, Y, tol="red", tol_buzzer="sounding", snr="white")
    line.do(Y, do.PressButton("ackn"))
    line.shows(X, Y, tol_buzzer="off")
    line.exchange(X, "train_entering")

    line.do(Y, do.WorkSignal("reception", "off"), do.LogArrival(UP, True))
    line.shows(Y, arrival_buzzer="sounding")
    line.shows(X, arrival_buzzer="off")
    line.do(Y, do.WorkSignal("reception", "on"), do.SendBell("train_out"))
    line.do(X, do.TurnHandle("line_closed"), do.Acknowledge("train_out"))
    line.shows(X, tol="off", line_closed="white")
    line.shows(Y, tol="red", arrival_buzzer="off")
    line.do(Y, do.TurnHandle("line_closed"))
    assert (line.outcomes(), line.counters(X)) == (["completed"], {"s1": 0, "s2": 0})


def test_only_the_receiving_end_silences_the_buzzers(line):
    line.despatch(UP)
    line.do(X, do.PressButton("ackn"))
    line.shows(X, Y, tol_buzzer="sounding")
    line.exchange(X, "train_entering")
    line.shows(X, Y, tol_buzzer="off")


def test_cancellation_counts_s1_at_once_and_waits_two_minutes(line):
    line.line_clear(UP)
    assert line.refused(X, do.TurnSwitch("s1", "reversed")) == ["out_of_sequence"]
    line.speak(X, do.AskCancellation(UP, "Engine failed"))
    assert line.refused(X, do.SendBell("cancel_last")) == ["out_of_sequence"]
    line.do(X, do.TurnSwitch("s1", "reversed"))
    assert (line.counters(X), line.counters(Y)) == ({"s1": 1, "s2": 0}, {"s1": 0, "s2": 0})

    line.wait(119)
    line.shows(X, free="off")
    assert line.refused(X, do.TurnSwitch("s1", "normal")) == ["time_release_running"]
    assert "time_release_running" in line.refused(X, do.SendBell("cancel_last"))
    line.wait(1)
    line.shows(X, free="green")
    line.do(X, do.TurnSwitch("s1", "normal"))
    assert line.refused(X, do.TurnSwitch("s1", "reversed")) == ["out_of_sequence"]
    close(line, X, "cancel_last")
    assert (line.outcomes(), line.counters(X)["s1"]) == (["cancelled"], 1)


def test_a_line_clear_that_x_never_took_is_cancelled_without_s1(line):
    line.agree()
    line.do(X, do.SendBell("is_line_clear"))
    line.do(Y, do.TurnHandle("tcf"), do.Acknowledge("is_line_clear"))
    line.speak(X, do.AskCancellation(UP, "Wrong train"))
    line.do(X, do.SendBell("cancel_last"))
    line.do(Y, do.TurnHandle("line_closed"), do.Acknowledge("cancel_last"))
    assert (line.outcomes(), line.counters(X)["s1"]) == (["cancelled"], 0)


def test_push_back_counts_s2_as_the_train_comes_home(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"))
    assert line.refused(X, do.TurnSwitch("s1", "reversed")) == ["train_in_section"]
    assert line.refused(X, do.TurnSwitch("s2", "reversed")) == ["out_of_sequence"]
    line.do(X, do.AdvisePushBack(UP, "Stalled"))
    assert line.refused(X, do.WorkSignal("reception", "off")) == ["out_of_sequence"]
    line.do(X, do.TurnSwitch("s2", "reversed"))
    assert line.refused(X, do.TurnSwitch("s2", "normal")) == ["train_in_section"]
    assert line.counters(X)["s2"] == 0

    line.do(X, do.WorkSignal("reception", "off"), do.LogReturn(UP, True))
    line.shows(X, arrival_buzzer="sounding", tol="red")
    line.do(X, do.WorkSignal("reception", "on"))
    line.speak(X, do.ReportReturn(UP))
    assert line.refused(X, do.SendBell("train_out")) == ["out_of_sequence"]
    line.do(X, do.TurnSwitch("s2", "normal"))
    close(line, X, "train_out")
    assert (line.outcomes(), line.counters(X)) == (["pushed_back"], {"s1": 0, "s2": 1})


def test_a_push_back_logged_before_s2_is_still_counted_once(line):
    line.despatch(UP)
    line.do(X, do.LogReturn(UP, True))
    line.follow()
    assert (line.outcomes(), line.counters(X)["s2"]) == (["pushed_back"], 1)


def test_a_switch_that_is_normal_cannot_be_put_back(line):
    assert line.refused(X, do.TurnSwitch("s1", "normal")) == ["out_of_sequence"]


def test_the_shunt_key_stays_in_behind_a_train(line):
    line.despatch(UP)
    assert line.refused(X, do.MoveKey("shunt", "out")) == ["key_locked"]
