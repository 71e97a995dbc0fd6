"""What is kept because it happened, and flagged because it should not have."""

import pytest

from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from tests.support.audit import NEXT_DAY, at, codes, findings

ENDS = pytest.mark.parametrize(("x", "y"), [("X", "Y"), ("Y", "X")])
CAUTION = do.ImposeCaution("km 41/2", "Packing", 20)


def found(line, code):
    return [(each.train, each.station, each.rule) for each in findings(line, code)]


@ENDS
@pytest.mark.parametrize("instrument", ["neale_ball", "daido", "push_button"])
def test_a_train_over_points_that_were_not_set(quick_railway, instrument, x, y):
    line = quick_railway.line(instrument, catch_sidings=(y,), slip_sidings=(x,))
    line.run("1", x)
    line.despatch("2", x)
    assert codes(line) == []
    line.do(y, do.LogArrival("2", True))
    assert [each[:2] for each in found(line, "passed_over_unset_points")] == [("2", y)]


@ENDS
@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_a_return_is_flagged_only_if_no_push_back_was_advised(quick_railway, instrument, x, y):
    for advised, ends in ((True, (x, y)), (False, (x + "A", y + "A"))):
        line = quick_railway.line(instrument, *sorted(ends))
        line.despatch("1", ends[0])
        line.do(ends[0], *[do.AdvisePushBack("1", "Stalled")] * advised, do.LogReturn("1", True))
        assert found(line, "push_back_not_advised") == [("1", ends[0], "SR 4.12.2.1")] * (not advised)


@pytest.mark.parametrize(
    ("instrument", "cause", "rule"),
    [
        ("neale_ball", "maintenance", "BWM A 7.10(a)"),
        ("sge", "maintenance", "BWM C 7.5(a)"),
        ("daido", "maintenance", "Register's own rule"),
        ("panel", "line_block", "SR 15.06.2.4 para 6"),
        ("panel", "instrument_failure", None),
    ],
)
def test_planned_work_begun_over_a_train(quick_railway, instrument, cause, rule):
    line = quick_railway.line(instrument)
    line.despatch("1")
    line.do("Y", do.Suspend(cause, "Work"))
    assert found(line, "suspended_over_train") == [("1", "Y", rule)] * bool(rule)


def test_work_on_the_other_line_is_over_no_train(quick_railway):
    line = quick_railway.line("sge")
    line.despatch("1")
    line.do("Y", do.Suspend("maintenance", "Work", "Y"))
    assert found(line, "suspended_over_train") == []


@pytest.mark.parametrize(
    ("instrument", "cause", "words"),
    [
        ("neale_ball", "no_token_left", "tokens in both instruments"),
        ("neale_tablet", "token_lost", "no token out"),
        ("daido", "token_lost", "have no tokens"),
        ("push_button", "handle_locked", "have no handle"),
        ("sge", "link_failure", "have no link"),
        ("sge", "handle_locked", None),
        ("panel_single", "link_failure", None),
    ],
)
def test_a_cause_that_cannot_be(quick_railway, instrument, cause, words):
    line = quick_railway.line(instrument)
    line.do("X", do.Suspend(cause, "So it seems"))
    assert [words in each.message for each in findings(line, "cause_contradicts_state")] == [True] * bool(words)


@pytest.mark.parametrize(("tests", "flagged"), [([], True), (["ok"], False), (["ok", "failed"], True)])
def test_a_certificate_needs_a_passed_test_since_the_failure(quick_railway, tests, flagged):
    line = quick_railway.line("daido")
    line.fail()
    for result in tests:
        line.do("X", do.SendBell("testing"))
        line.do("Y", do.Acknowledge("testing"))
        line.do("M", do.RecordTest(result, "Tried"))
    line.do("M", do.Certify("Fit"))
    assert found(line, "certified_without_test") == [(None, None, "BWM B 8.11(b)")] * flagged


@ENDS
@pytest.mark.parametrize(("seconds", "flagged"), [(300, False), (301, True)])
def test_a_caution_awaits_the_other_end_for_five_minutes(quick_railway, x, y, seconds, flagged):
    line = quick_railway.line("panel")
    for action in (CAUTION, do.CancelCaution("Packed")):
        line.do(x, action)
        line.wait(seconds)
        line.do(y, do.AcknowledgeCaution())
    told = [(each.station, each.severity) for each in findings(line)]
    assert told == [(y, "high"), (y, "low")] * flagged


def test_an_unacknowledged_caution_is_found_on_a_day_with_no_entry(quick_railway):
    line = quick_railway.line("daido")
    line.do("X", CAUTION)
    at(line, 9, days=1)
    assert codes(line, NEXT_DAY) == ["caution_unacknowledged"]


@pytest.mark.parametrize("warned", [True, False])
def test_a_caution_that_came_after_the_signal_was_off(quick_railway, warned):
    line = quick_railway.line("panel")
    line.line_clear("1")
    line.do("X", do.WorkSignal("lss", "off"))
    line.do("Y", CAUTION)
    line.do("X", *[do.IssueCautionOrder("1")] * warned, do.LogEntry("1"))
    assert found(line, "entered_unwarned") == [("1", "X", "App I 2.3")] * (not warned)


@pytest.mark.parametrize("words", [0, 1, 2])
def test_relief_goes_in_on_both_ends_private_numbers(quick_railway, words):
    line = quick_railway.line("daido")
    line.fail("obstruction")
    line.do("X", do.IssueAuthority("LE1", "T/A 602", "To the slip"))
    for station, action in [("X", do.AdviseRelief("LE1", "X")), ("Y", do.AcknowledgeRelief("LE1"))][:words]:
        line.do(station, action)
    line.do("X", do.LogEntry("LE1"), do.LogReturn("LE1", True))
    assert codes(line) == ["block_suspended", *["relief_not_advised"] * (words < 2)]
