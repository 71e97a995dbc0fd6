import pytest

from register.catalogue import commands as do
from tests.support.audit import DAY, NEXT_DAY, at, codes, enter, findings


@pytest.fixture
def line(quick_railway):
    return quick_railway.line("daido", running_minutes=8)


@pytest.mark.parametrize(
    ("category", "seconds", "overdue"),
    [("passenger", 1080, False), ("passenger", 1081, True), ("goods", 1680, False), ("goods", 1681, True)],
)
def test_a_train_is_overdue_only_beyond_its_allowance(line, category, seconds, overdue):
    enter(line, "17663", category=category)
    line.wait(seconds)
    line.do("Y", do.LogArrival("17663", True))
    assert [(f.train, f.severity) for f in findings(line, "train_overdue")] == [("17663", "high")] * overdue


def test_a_train_still_out_is_critical_by_the_servers_clock(line):
    enter(line, "17663")
    line.wait(1081)
    [found] = findings(line, "train_overdue")
    assert (found.severity, found.rule) == ("critical", "GR 6.04")
    assert "still at 10:18:01" in found.message


def test_each_overdue_train_has_its_own_finding(line):
    line.run("1", minutes=20)
    line.run("2", minutes=20)
    assert [f.train for f in findings(line, "train_overdue")] == ["1", "2"]


def test_a_train_overdue_after_midnight_shows_on_both_days(railway):
    line = railway.line("panel", running_minutes=8)
    at(line, 23, 55)
    line.run("17663", minutes=30)
    [first], [second] = findings(line, "train_overdue"), findings(line, "train_overdue", NEXT_DAY)
    assert (first.at, first.events) == (second.at, second.events)
    assert "to 00:25:00 on 2025-11-13" in first.message
    assert "from 23:55:00 on 2025-11-12" in second.message


def test_a_train_on_time_across_midnight_is_no_finding(line):
    at(line, 23, 58)
    line.run("17663")
    line.wait(3600)
    assert codes(line) == codes(line, NEXT_DAY) == []


def test_a_train_missing_for_days_is_brought_forward_onto_days_with_no_entry(railway):
    line = railway.line("panel")
    enter(line, "17663")
    entry = next(e for e in line.events() if e.fact.TOPIC == "train_entered")
    at(line, 9, days=3)
    [found] = findings(line, day=DAY.replace(day=14))
    assert (found.code, found.events, found.at.date()) == ("train_overdue", (entry.originator_version,), DAY)
    assert codes(line, DAY.replace(day=16)) == []


@pytest.mark.parametrize(("seconds", "expected"), [(60, []), (60.5, ["signal_unacknowledged"])])
@pytest.mark.parametrize("answered", [True, False])
def test_a_signal_may_wait_exactly_a_minute(line, seconds, expected, answered):
    line.do("X", do.SendBell("call_attention"))
    line.wait(seconds)
    if answered:
        line.do("Y", do.Acknowledge("call_attention"))
        line.wait(600)
    assert codes(line) == expected


def test_a_repeated_signal_waits_from_its_first_sending(line):
    for _ in range(3):
        line.do("X", do.SendBell("call_attention"))
        line.wait(25)
    line.do("Y", do.Acknowledge("call_attention"))
    [found] = findings(line)
    assert (found.station, found.by, len(found.events)) == ("Y", "X", 4)
    assert "1 min 15 s" in found.message and "sent 3 times" in found.message


@pytest.mark.parametrize(("code", "ending"), [("given_in_error", "voided"), ("stop_and_examine", "superseded")])
@pytest.mark.parametrize("seconds", [30, 90])
def test_a_signal_waits_only_until_it_lapses(line, code, ending, seconds):
    line.do("X", do.SendBell("call_attention"))
    line.wait(seconds)
    line.do("X", do.SendBell(code))
    line.do("Y", do.Acknowledge(code))
    line.wait(600)
    assert [ending in f.message for f in findings(line, "signal_unacknowledged")] == [True] * (seconds > 60)


@pytest.mark.parametrize(("seconds", "expected"), [(50, []), (70, ["signal_unacknowledged"])])
def test_an_answer_after_midnight_is_found(line, seconds, expected):
    at(line, 23, 59, 30)
    line.do("X", do.SendBell("call_attention"))
    line.wait(seconds)
    line.do("Y", do.Acknowledge("call_attention"))
    line.wait(3600)
    assert codes(line) == expected


@pytest.mark.parametrize(("minutes", "expected"), [(30, []), (31, [("line_clear_unused", "X", "17663")])])
def test_line_clear_held_unused(line, minutes, expected):
    line.line_clear("17663")
    line.wait(minutes * 60)
    line.follow(lambda section: section.movements[0].place == "inside")
    line.wait(300)
    line.follow()
    assert [(f.code, f.station, f.train) for f in findings(line)] == expected


def test_an_enquiry_never_answered_and_a_line_never_closed_raise_one_finding_each(quick_railway):
    line = quick_railway.line("sge")
    enter(line, "1")
    line.wait(300)
    line.do("Y", do.LogArrival("1", True), do.AskLineClear("2", "goods"))
    line.wait(1801)
    assert {(f.code, f.train) for f in findings(line)} == {
        ("entries_incomplete", "1"),
        ("enquiry_unanswered", "2"),
    }


@pytest.mark.parametrize(("kind", "hours"), [("line_block", 4), ("shunting", 1)])
def test_a_block_left_open_is_found_and_brought_forward(line, kind, hours):
    line.do("X", do.AskBlock(kind, "Rail renewal", "E1"))
    line.do("X", do.RepeatBlockPn(line.do("Y", do.GrantBlock())["pn"]))
    line.wait(hours * 3600)
    assert codes(line) == []
    line.wait(1)
    [found] = findings(line)
    assert (found.code, found.station) == ("block_left_open", "X")
    at(line, 1, days=1)
    assert [f.events for f in findings(line, day=NEXT_DAY)] == [found.events]
