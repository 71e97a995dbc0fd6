"""Testing the instruments while they are suspended, before they are certified (A 7.4; B 7.4; C 7.3)."""

from itertools import count, islice

import pytest

from register.catalogue import commands as do
from tests.support.memory import KINDS, PANELS, UP, M, X, Y, line_of

TRIAL = do.AskLineClear("TEST", "testing")
PASSED = do.RecordTest("ok", "Locks proved")


def begun(line, sender=X):
    line.fail()
    line.exchange(sender, "testing")
    line.do(sender, TRIAL)
    return line


def test_a_trial_is_worked_on_the_instruments_and_no_train_runs_on_it(line, x):
    begun(line, x).work("TEST", lambda s, m: m.obtained)
    assert "no_line_clear" in line.refused(x, do.IssueTicket("TEST"))
    assert line.refused(x, do.LogEntry("TEST")) == ["no_authority"]
    assert line.refused(M, PASSED) == ["line_clear_outstanding"]
    line.settle()
    line.do(M, PASSED)
    assert (line.outcomes(), line.refused(x, do.Resume())) == (["cancelled"], ["not_certified"])
    line.do(x, do.AskLineClear(UP, "goods"))
    assert (x, "issue_ticket") in line.settle()
    line.restore()


def test_a_trial_follows_the_testing_signal_and_needs_no_caution_order(line):
    line.fail()
    assert line.refused(X, TRIAL) == ["out_of_sequence"]
    line.do(X, do.ImposeCaution("km 2", "Packing"))
    line.exchange(Y, "testing")
    line.do(X, TRIAL)
    assert (X, "issue_caution_order") not in line.settle()


def test_a_trial_starts_from_wherever_the_failure_left_the_handles(line, x, y):
    line.send_in(UP, x)
    line.fail()
    line.work(UP)
    line.exchange(y, "testing")
    for sender in (y, x):
        line.do(sender, TRIAL)
        line.work("TEST", lambda s, m: m.obtained)
        assert line.section.movements[0].obtained
        line.settle()


@pytest.mark.parametrize(
    "mishap",
    [
        do.RecordTest("failed", "Lock sticks"),
        do.SendBell("obstruction_danger"),
        do.ReportTotalInterruption("Cable cut"),
    ],
    ids=["failed", "six beats", "cut off"],
)
@pytest.mark.parametrize("instrument", KINDS)
def test_next_finds_a_way_out_of_a_mishap_after_any_step_of_a_trial(instrument, mishap):
    for steps in count():
        line = begun(line_of(instrument))
        if len(list(islice(line.stepwise(), steps))) < steps:
            break
        line.do(Y, mishap)
        line.settle()
        if line.section.obstructions:
            line.exchange(Y, "obstruction_removed")
        if line.section.interruption:
            line.do(X, do.ReportCommunicationRestored())
        line.settle()
        line.restore()
    assert steps > 5


@pytest.mark.parametrize(("instrument", "needed"), list(zip(PANELS, [False, True], strict=True)))
def test_a_link_failure_needs_a_certificate_only_on_the_single_line_panel(instrument, needed):
    line = line_of(instrument)
    line.fail("link_failure")
    if needed:
        assert line.refused(X, do.Resume()) == ["not_certified"]
        line.do(M, do.Certify("Link restored"))
    line.resume()
