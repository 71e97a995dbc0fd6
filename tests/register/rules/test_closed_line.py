"""What may go into a closed line, and when the line is said to be free again."""

import pytest

from register.catalogue import commands as do
from register.kernel.immutable import replace
from tests.support.memory import DOWN, NEXT, UP, M, X, Y, line_of

FREE = do.ReportLineFree()
CUT_OFF = do.ReportTotalInterruption("Cable cut")
RELIEF = do.IssueAuthority(NEXT, "T/A 602", "To the landslip")
WORKS = [do.IssueAuthority(NEXT, "T/462", "Rails"), do.IssueMachineOrder(NEXT, "Tamping")]
EACH_WORK = pytest.mark.parametrize("work", WORKS, ids=["material train", "machine"])


def obstruct_and_fail(line):
    line.fail()
    line.do(X, do.Suspend("obstruction", "Landslip"))


@EACH_WORK
def test_engineers_go_in_only_once_working_is_suspended_for_their_line_block(daido, work):
    daido.block("line_block")
    assert daido.refused(X, work) == ["not_suspended"]
    daido.fail()
    assert daido.refused(X, work) == ["not_suspended"]
    daido.do(X, do.Suspend("line_block", "Rails"), work)


def test_relief_goes_in_only_once_working_is_suspended_for_an_obstruction(line):
    line.fail()
    assert line.refused(X, RELIEF) == ["not_suspended"]


@EACH_WORK
def test_a_shunt_is_no_line_block(daido, work):
    daido.block("shunting")
    daido.fail("line_block")
    assert daido.refused(X, work) == ["block_not_granted", "line_blocked"]


@EACH_WORK
def test_engineers_do_not_go_in_while_a_token_is_out(work):
    line = line_of("neale_ball")
    line.line_clear()
    line.fail("line_block")
    assert line.refused(X, work) == ["block_not_granted", "line_clear_outstanding", "token_not_inserted"]


@EACH_WORK
def test_engineers_do_not_go_in_against_a_signal(daido, work):
    daido.authorise(DOWN, Y)
    daido.fail("line_block")
    assert "signals_not_normal" in daido.refused(X, work)


@EACH_WORK
@pytest.mark.parametrize(("sender", "code"), [(X, "authority_outstanding"), (Y, "wrong_train")])
def test_one_train_is_not_sent_on_both_lines(double, work, sender, code):
    closed = double.other(sender)
    double.block("line_block", from_=closed)
    double.do(X, do.Suspend("line_block", "Rails", closed))
    double.agree(NEXT, sender)
    assert double.refused(X, replace(work, from_=closed)) == [code]


def test_with_no_communication_no_train_goes_into_a_line_block(line):
    line.block("line_block")
    line.do(X, CUT_OFF)
    form = "T/C 602" if line.section.layout.double_line else "T/B 602"
    assert line.refused(X, do.IssueAuthority(UP, form, "Due away")) == ["line_blocked"]


def test_with_no_communication_no_train_follows_one_that_entered_without_authority(double):
    double.do(X, do.ReportIrregularEntry(UP, X, "Seen leaving"), CUT_OFF)
    double.wait(3600)
    assert double.refused(X, do.IssueAuthority(NEXT, "T/C 602", "Due away")) == ["previous_train_not_out"]


def test_communication_is_not_restored_with_a_train_still_inside(daido):
    daido.send_in()
    daido.do(X, CUT_OFF)
    assert daido.refused(X, do.ReportCommunicationRestored()) == ["previous_train_not_out"]


@pytest.mark.parametrize(
    ("before", "code"),
    [
        (lambda line: line.send_in(), "previous_train_not_out"),
        (lambda line: line.line_clear(), "line_clear_outstanding"),
        (lambda line: line.block("line_block"), "line_blocked"),
        (lambda line: line.exchange(Y, "obstruction_danger"), "section_obstructed"),
    ],
    ids=["train", "line clear", "block", "danger"],
)
def test_the_line_is_not_reported_free_while_anything_holds_it(line, before, code):
    before(line)
    obstruct_and_fail(line)
    assert line.refused(X, FREE) == line.refused(Y, FREE) == [code]


def test_the_line_is_reported_free_only_when_it_is_blocked_and_the_other_end_can_hear(daido):
    assert daido.refused(X, FREE) == daido.refused(X, do.Resume()) == ["not_suspended"]
    daido.fail()
    assert daido.refused(X, FREE) == ["out_of_sequence"]
    daido.do(X, do.Suspend("obstruction", "Landslip"), CUT_OFF)
    assert daido.refused(X, FREE) == ["no_communication"]


def test_the_line_out_of_use_is_not_reported_free_during_single_line_working(double):
    obstructed = (do.Suspend("obstruction", "Wagon off the rails", X), do.Suspend("instrument_failure", "Dead", X))
    double.do(X, *obstructed, do.ProposeSingleLine(Y, "Wagon off the rails", "control_phone"))
    double.do(Y, do.AcceptSingleLine())
    assert double.refused(X, do.ReportLineFree(X)) == ["out_of_sequence"]
    double.do(X, CUT_OFF)
    assert double.refused(X, do.EndSingleLine("Track fit")) == ["no_communication"]


def test_resuming_does_not_silence_a_danger_signal(daido):
    daido.fail()
    daido.do(M, do.Certify("Fit"))
    daido.do(Y, do.SendBell("obstruction_danger"))
    daido.do(X, do.SendBell("call_attention"))
    daido.resume()
    assert [bell.code for bell in daido.section.bells] == ["obstruction_danger"]


def test_only_the_end_that_asked_works_a_shunt_and_only_the_other_refuses_it(daido):
    daido.do(X, do.AskBlock("shunting", "Attaching a van", "PILOT"))
    assert daido.refused(Y, do.WithdrawBlock()) == daido.refused(X, do.RefuseBlock("No")) == ["wrong_station"]
    daido.do(Y, do.GrantBlock(47))
    assert "wrong_station" in daido.refused(Y, do.RepeatBlockPn(47))
    daido.do(X, do.RepeatBlockPn(47), do.MoveKey("shunt", "out"))
    assert "wrong_station" in daido.refused(Y, do.LogShuntEntry())
    daido.do(X, do.LogShuntEntry())
    assert daido.refused(Y, do.LogShuntReturn()) == ["wrong_station"]


def test_a_shunt_does_not_enter_once_its_block_is_given_back(daido):
    daido.block("shunting")
    daido.do(X, do.GiveBackBlock(), do.MoveKey("shunt", "out"))
    assert daido.refused(X, do.LogShuntEntry()) == ["out_of_sequence"]
