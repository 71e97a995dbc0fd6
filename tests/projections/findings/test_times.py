from datetime import timedelta

import pytest

from register.catalogue import commands as do
from register.station.duty.commands import HandOver, TakeOver
from tests.support.audit import NEXT_DAY, ago, at, codes, enter, findings


@pytest.fixture
def line(quick_railway):
    line = quick_railway.line("panel")
    line.wait(3600)
    return line


@pytest.mark.parametrize(("seconds", "expected"), [(60, []), (60.001, ["late_entry"])])
def test_an_entry_is_late_only_after_a_minute(line, seconds, expected):
    line.do("X", do.Note("Fog", at=ago(line, seconds)))
    assert codes(line) == expected


def test_a_run_of_late_entries_is_one_finding_for_each_person(line):
    versions = [line.do("X", do.Note("Fog", at=ago(line, 600 - step)))["entry"] for step in range(5)]
    line.do("Y", do.Note("Fog", at=ago(line, 300)))
    line.wait(7200)
    later = line.do("X", do.Note("Clear", at=ago(line, 1000)))["entry"]
    found = [(f.by, f.severity, f.events) for f in findings(line)]
    assert found == [("X", "medium", (later,)), ("X", "low", tuple(versions)), ("Y", "low", (later - 1,))]


def test_a_late_entry_is_filed_under_the_day_it_happened(line):
    at(line, 0, 5, days=1)
    line.do("X", do.Note("Fog", at=ago(line, 600)))
    assert (codes(line), codes(line, NEXT_DAY)) == (["late_entry"], [])


def test_a_timers_closing_is_nobodys_late_entry(line):
    line.line_clear("12721")
    line.do("X", do.AskCancellation("12721", "Engine failed"))
    line.follow()
    line.wait(7200)
    assert codes(line) == []
    line.do("X", do.Note("All quiet"))
    assert any(event.by is None for event in line.events())
    assert codes(line) == []


def test_a_mistimed_protective_action_is_filed_under_the_day_it_was_recorded(line):
    line.do("X", do.WorkSignal("lss", "on", at=line.clock() + timedelta(days=1)))
    [found] = findings(line)
    assert (found.code, found.at) == ("mistimed_entry", line.clock())
    assert "11:00:00 on 2025-11-13" in found.message


def test_an_actual_time_is_flagged_and_hides_no_overdue_train(line):
    enter(line, "12721")
    line.wait(1500)
    line.do("Y", do.LogArrival("12721", True, ago(line, 1000)))
    assert codes(line) == ["train_overdue", "actual_time_given"]


def test_one_ends_times_out_of_order(line):
    first = line.do("X", do.Note("One"))["entry"]
    line.do("X", do.Note("Within rounding", at=ago(line, 0.9)))
    assert codes(line) == []
    second = line.do("X", do.Note("Two", at=ago(line, 40)))["entry"]
    assert [(f.code, f.events) for f in findings(line)] == [("times_out_of_order", (first, second))]


@pytest.mark.parametrize("skews", [{"X": 0, "Y": 40}, {"X": -25, "Y": 0}])
def test_shrivenham_one_wrong_clock_is_one_finding(line, skews):
    for _ in range(3):
        line.wait(120)
        line.do("X", do.SendBell("call_attention", at=ago(line, skews["X"])))
        line.do("Y", do.Acknowledge("call_attention", at=ago(line, skews["Y"])))
    [found] = findings(line)
    assert found.code == "clock_difference"
    assert f"differ by at least {skews['Y'] - skews['X']} s" in found.message


def test_entries_for_different_lines_may_cross_on_the_way(line):
    line.do("X", do.AskLineClear("1", "goods"))
    line.do("Y", do.AskLineClear("2", "goods", at=ago(line, 20)))
    assert codes(line) == []


def test_quintinshill_entries_copied_in_by_the_late_relief(line):
    line.railway.duty("X", HandOver("X2"))
    line.railway.duty("X2", TakeOver("ok"))
    for minutes in (30, 20):
        line.do("X2", do.Note("Copied from a slip", at=ago(line, minutes * 60)))
    assert [(f.code, f.by, len(f.events)) for f in findings(line)] == [
        ("entry_before_duty", "X2", 2),
        ("late_entry", "X2", 2),
    ]


def test_quintinshill_a_change_of_duty_timed_before_the_outgoing_masters_entries(line):
    entry = line.do("X", do.Note("Still here"))["entry"]
    line.railway.duty("X", HandOver("X2", at=ago(line, 45)))
    line.railway.duty("X2", TakeOver("ok", at=ago(line, 45)))
    [found] = findings(line, "duty_backdated")
    assert found.events == (entry, entry + 1)


def test_a_correction_adds_a_finding_on_both_days_and_removes_none(line):
    enter(line, "12721")
    on_time = line.clock() + timedelta(minutes=10)
    line.wait(1500)
    entry = line.do("Y", do.LogArrival("12721", True))["entry"]
    line.follow()
    [overdue] = findings(line)
    at(line, 9, days=1)
    correction = line.do("Y", do.Correct(entry, "time", on_time.isoformat(), "Misread the clock"))["entry"]
    still, corrected = findings(line)
    assert still == overdue
    assert (corrected.code, corrected.events) == ("entry_corrected", (entry, correction))
    assert "was 11:25:00 and should be 11:10:00" in corrected.message
    assert codes(line, NEXT_DAY) == ["entry_corrected"]


def test_an_actual_time_that_cannot_be_true_is_said_to_be_so(line):
    line.line_clear("12721")
    line.wait(600)
    line.do("X", do.WorkSignal("lss", "off"), do.LogEntry("12721", ago(line, 1200)))
    line.do("Y", do.LogArrival("12721", True, ago(line, 1500)))
    assert [(f.severity, f.message.rpartition(". ")[2]) for f in findings(line, "actual_time_given")] == [
        ("high", "That is before Line Clear was given, at 11:00:00."),
        ("high", "That is before it entered, at 10:50:00."),
    ]


def test_an_obstruction_with_a_mistimed_signal_does_not_end_before_it_begins(line):
    line.do("X", do.Note("Fog", at=ago(line, 600)))
    assert line.do("Y", do.SendBell("obstruction_danger", at=ago(line, 900)))["mistimed"]
    line.do("X", do.Acknowledge("obstruction_danger", at=ago(line, 540)))
    line.do("Y", do.SendBell("obstruction_removed", at=ago(line, 420)))
    line.do("X", do.Acknowledge("obstruction_removed", at=ago(line, 420)))
    assert "for 2 min, from 10:51:00 to 10:53:00" in findings(line, "obstruction")[0].message
