"""A train that has parted, and one that entered with no authority (C 5.10; A 3.16(f); SR 6.06.1)."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import DOWN, NEXT, UP, X, Y

ASK = do.AskLineClear(NEXT, "goods")
REMOVED = do.SendBell("obstruction_removed")
VOUCH = do.VouchForPortion(UP, "Wagons counted against the Guard's list")
HELD = ["section_obstructed"]


def opening(sender):
    return do.OpenUnderCaution(sender, "Parted train alongside")


def part(line, x, y, known_by):
    line.send_in(UP, x)
    if known_by != "signal":
        line.do(y, do.LogArrival(UP, False))
    if known_by != "arrival":
        line.exchange(y, "train_divided", UP)


@pytest.mark.parametrize("known_by", ["signal", "both"])
def test_neither_end_removes_the_danger_until_the_whole_train_is_out(line, x, y, known_by):
    part(line, x, y, known_by)
    assert line.refused(x, REMOVED) == line.refused(y, REMOVED) == ["train_in_section"]
    line.arrive(UP, y)
    line.exchange(x, "obstruction_removed")
    line.settle()
    line.restore()


def test_a_removal_sent_before_the_parting_was_known_lifts_nothing(line):
    line.send_in(UP)
    line.exchange(Y, "obstruction_danger")
    line.do(Y, REMOVED, do.LogArrival(UP, False))
    line.do(X, do.Acknowledge("obstruction_removed"))
    assert line.section.obstructions


@pytest.mark.parametrize("known_by", ["arrival", "signal", "both"])
def test_the_other_line_is_held_until_both_ends_open_it_under_caution(double, x, y, known_by):
    assert double.refused(y, opening(y)) == ["out_of_sequence"]
    part(double, x, y, known_by)
    assert double.refused(y, opening(x)) == HELD
    assert double.do(y, opening(y))["caution"] == 1
    assert set(double.refused(y, ASK)) == {*HELD}
    double.do(x, do.AcknowledgeCaution())
    double.line_clear(DOWN, y)
    assert double.refused(y, do.WorkSignal("lss", "off")) == ["caution_order_not_issued"]
    double.work(DOWN)
    assert "previous_train_not_out" in double.refused(x, ASK)
    double.do(x, do.CancelCaution("Wagons found foul"))
    assert set(double.refused(y, ASK)) == {*HELD}


@pytest.mark.parametrize(
    "more",
    [
        [do.SendBell("running_away")],
        [do.SendBell("obstruction_danger")],
        [do.LogArrival(UP, True), do.ReportIrregularEntry("G2", X, "Followed it"), do.LogArrival("G2", False)],
    ],
)
def test_the_caution_lets_trains_pass_that_parting_and_nothing_else(double, more):
    part(double, X, Y, "arrival")
    double.do(X, opening(Y))
    double.do(Y, do.AcknowledgeCaution(), *more)
    assert "section_obstructed" in double.refused(Y, ASK)


def test_a_single_line_has_no_other_to_open(single):
    part(single, X, Y, "arrival")
    assert single.refused(Y, opening(Y)) == ["not_fitted"]


def test_a_train_cleared_to_both_ends_is_closed_on_the_word_of_each(line, x, y):
    part(line, x, y, "both")
    assert line.refused(y, VOUCH) == ["not_suspended", "train_incomplete"]
    line.fail("obstruction")
    assert line.refused(y, VOUCH) == ["train_incomplete"]
    line.do(x, do.LogReturn(UP, False))
    assert "vouch_for_portion" in line.offered(x)
    line.do(x, VOUCH, VOUCH)
    assert line.refused(x, REMOVED) == ["train_in_section"]
    assert "vouch_for_portion" in line.offered(y)
    line.do(y, VOUCH)
    assert line.outcomes() == ["divided"]
    line.exchange(y, "obstruction_removed")
    line.settle()
    line.restore()


def test_a_train_with_no_line_clear_is_accepted_and_then_sent_a_ticket(line, x, y):
    accept, ticket = do.AcceptTrain(UP), do.IssueTicket(UP)
    line.do(x, do.ReportIrregularEntry(UP, x, "Took the Starter for authority"))
    assert line.refused(y, accept) == ["means_not_agreed"]
    line.fail()
    assert line.refused(x, accept)[0] == "wrong_station"
    assert "no_line_clear" in line.refused(x, ticket)
    assert "accept_train" in line.offered(y)
    line.speak(y, accept)
    assert line.refused(y, accept) == ["out_of_sequence"]
    line.do(y, do.ImposeCaution("km 9", "Packing"))
    assert line.refused(x, ticket) == ["caution_order_not_issued"]
    line.do(y, do.IssueCautionOrder(UP))
    assert "issue_ticket" in line.offered(x)
    line.do(x, ticket)
    line.settle()
    line.restore()


def test_a_train_that_left_before_its_authority_gets_a_ticket_on_the_line_clear_that_it_had(line, x, y):
    line.line_clear(UP, x)
    line.do(y, do.ReportIrregularEntry(UP, x, "Left too soon"))
    line.fail()
    assert line.refused(y, do.AcceptTrain(UP)) == ["out_of_sequence"]
    if token := line.section.token_out:
        assert line.refused(x, do.IssueTicket(UP)) == ["token_not_inserted"]
        line.do(x, do.InsertToken(token.number))
    line.do(x, do.IssueTicket(UP))
    line.settle()
    line.restore()


def test_it_is_neither_accepted_nor_ticketed_while_another_train_has_the_line(line, x, y):
    line.fail()
    line.agree(UP, x)
    for train in (UP, NEXT):
        line.do(x, do.ReportIrregularEntry(train, x, "Left too soon"))
    assert line.refused(y, do.AcceptTrain(NEXT)) == ["previous_train_not_out"]
    assert line.refused(x, do.IssueTicket(UP)) == ["no_line_clear"]
