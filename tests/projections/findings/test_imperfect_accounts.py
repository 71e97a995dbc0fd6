"""Findings about heard, late and wrong entries."""

from datetime import timedelta

import pytest

from register.catalogue import commands as do
from register.kernel.immutable import replace
from tests.support.accounts import PN, account, alone, before, heard, live, minute, passage
from tests.support.audit import NEXT_DAY, ago, codes, findings
from tests.support.memory import UP

STEPS = passage("panel", "X")


@pytest.fixture
def line(quick_railway):
    return quick_railway.line("panel")


def hear_line_clear(line):
    line.do("X", do.AskLineClear(UP, "goods"))
    return line.do("X", heard(do.GiveLineClear(UP, PN)))["entry"]


@pytest.mark.parametrize("answer", ["confirm", "dispute", "journal", "retract"])
@pytest.mark.parametrize("days", [0, 2])
def test_a_heard_step_is_unconfirmed_after_an_hour_and_until_it_is_answered(line, answer, days):
    given = hear_line_clear(line)
    line.wait(3600)
    assert findings(line, "entry_unconfirmed") == []
    line.wait(1)
    [finding] = findings(line, "entry_unconfirmed")
    assert (finding.train, finding.by, finding.station, finding.events) == (UP, "X", "Y", (given,))
    line.wait(days * 86400)
    line.do("X", do.Note("Fog"))
    match answer:
        case "confirm" | "dispute":
            line.do("Y", do.Confirm(UP) if answer == "confirm" else do.Dispute("Not so", UP))
        case "journal":
            line.write_up("Y", do.GiveLineClear(UP, PN, at=minute(0)))
        case "retract":
            line.write_up("X", do.Retract(given, "Wrong tap", at=minute(1)))
    assert findings(line, "entry_unconfirmed") == []
    assert ("accounts_differ" in codes(line)) == (answer == "dispute")


def test_a_step_confirmed_by_a_journal_timed_after_midnight_is_confirmed(line):
    line.clock.now = minute(839.5)
    hear_line_clear(line)
    line.wait(7200)
    assert line.write_up("Y", do.GiveLineClear(UP, PN, at=minute(840.5)))[0]["outcome"] == "confirms"
    assert "entry_unconfirmed" not in codes(line) + codes(line, NEXT_DAY)


def test_a_paper_neighbour_leaves_nothing_to_find(line):
    line.service.amend_station(line.railway.admin, "Y", {"on_paper": True})
    alone(line, "X", STEPS)
    line.wait(7200)
    assert codes(line) == []


def test_a_differing_account_cites_both_entries(line):
    given = hear_line_clear(line)
    [result] = line.write_up("Y", do.GiveLineClear(UP, 24))
    [finding] = findings(line, "accounts_differ")
    assert (finding.train, finding.by, finding.events) == (UP, "Y", (given, result["entry"]))


def test_an_unreconciled_entry_is_found_on_its_own_day(line):
    line.wait(86400)
    [result] = line.write_up("Y", do.LogArrival(UP, True, at=minute(5)))
    [finding] = findings(line, "entry_unreconciled")
    assert (finding.train, finding.station, finding.events) == (UP, "Y", (result["entry"],))
    assert codes(line, NEXT_DAY) == []


def test_a_struck_entry_raises_nothing_but_its_retraction(line):
    asked = line.do("X", do.AskLineClear(UP, "goods"))["entry"]
    line.wait(1200)
    retraction = line.do("X", do.Retract(asked, "Wrong instrument"))["entry"]
    line.wait(7200)
    [finding] = findings(line)
    assert (finding.code, finding.train, finding.events) == ("entry_retracted", UP, (asked, retraction))


@pytest.mark.parametrize(("seconds", "found"), [(300, 0), (301, 1)])
@pytest.mark.parametrize("answer", [None, do.GiveLineClear(UP), do.RefuseLineClear(UP, "No room")])
def test_an_enquiry_is_answered_within_five_minutes(line, seconds, found, answer):
    line.do("X", do.AskLineClear(UP, "goods"))
    line.wait(seconds)
    if answer:
        line.do("Y", answer)
        line.wait(600)
    assert [(each.train, each.station) for each in findings(line, "enquiry_unanswered")] == [(UP, "Y")] * found


def test_an_answer_written_up_late_counts_at_its_own_time(line):
    line.do("X", do.AskLineClear(UP, "goods"))
    line.wait(900)
    line.do("X", do.Note("No word"))
    line.write_up("Y", do.GiveLineClear(UP, at=minute(1)))
    assert findings(line, "enquiry_unanswered") == []


def run(line, entered_ago=0, seconds=0, arrived_ago=0):
    """A train whose arrival is logged that many seconds after its entry was."""
    live(line, before(do.LogEntry, STEPS))
    line.wait(1800)
    line.do("X", do.LogEntry(UP, actual_time=ago(line, entered_ago) if entered_ago else None))
    line.wait(seconds)
    line.do("Y", do.LogArrival(UP, True, actual_time=ago(line, arrived_ago) if arrived_ago else None))


@pytest.mark.parametrize(
    ("entered_ago", "seconds", "arrived_ago", "found"),
    [(0, 149, 0, 1), (0, 150, 0, 0), (400, 10, 0, 0), (0, 600, 500, 1)],
)
def test_a_run_takes_a_quarter_of_the_running_time(line, entered_ago, seconds, arrived_ago, found):
    run(line, entered_ago, seconds, arrived_ago)
    assert [each.train for each in findings(line, "run_too_quick")] == [UP] * found


@pytest.mark.parametrize(
    ("entered_ago", "seconds", "arrived_ago", "found"), [(0, 600, 0, 0), (1500, 600, 0, 1), (0, 3000, 2400, 1)]
)
def test_an_actual_time_can_make_a_train_overdue_but_not_excuse_it(line, entered_ago, seconds, arrived_ago, found):
    run(line, entered_ago, seconds, arrived_ago)
    assert [each.train for each in findings(line, "train_overdue")] == [UP] * found


def test_the_state_shows_it_overdue_too(line):
    live(line, before(do.LogEntry, STEPS))
    line.wait(1800)
    line.do("X", do.LogEntry(UP, actual_time=ago(line, 1500)))
    assert line.state()["directions"]["X"]["movements"][0]["overdue"]


@pytest.mark.parametrize("instrument", ["neale_ball", "daido", "sge"])
def test_a_presumed_entry_is_judged_and_blames_nobody(quick_railway, instrument):
    line, steps = quick_railway.line(instrument), passage(instrument, "X")
    alone(line, "Y", [step for step in before(do.LogArrival, steps) if not isinstance(step[1], do.LogEntry)])
    line.wait(3000)
    [finding] = findings(line, "train_overdue")
    assert (finding.train, finding.by) == (UP, None)


def test_two_true_accounts_sent_at_once_are_only_late(line):
    line.wait(7200)
    for who in "YX":
        line.write_up(who, *(replace(x, at=x.at + timedelta(seconds=20 * (who == "X"))) for x in account(who, STEPS)))
    assert set(codes(line)) <= {"late_entry"}


def test_only_a_count_that_differs_is_found(quick_railway):
    tokens, counter = quick_railway.line("neale_ball"), quick_railway.line("push_button", "Y", "Z")
    held = tokens.section.end("X").tokens
    tokens.do("X", do.CountTokens(held[::-1]))
    counter.do("Y", do.ReadCounter("cancel", 4127), do.ReadCounter("cancel", 4127))
    counter.do("Z", do.ReadCounter("cancel", 88))
    assert codes(tokens) == codes(counter) == []
    tokens.do("X", do.CountTokens(held[1:]))
    counter.do("Y", do.ReadCounter("cancel", 4129))
    assert codes(tokens) == codes(counter) == ["count_differs"]
