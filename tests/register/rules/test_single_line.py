"""Temporary single line working (SR 6.02.1). The line from `x` is out of use, so its trains take the wrong line."""

from itertools import count, islice

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from tests.support.memory import DOUBLE_LINE, DOWN, NEXT, UP, M, X, Y, line_of

ACCEPT, END = do.AcceptSingleLine(), do.EndSingleLine("Track certified fit")
ASK = do.AskLineClear(NEXT, "goods")
LSS_OFF = do.WorkSignal("lss", "off")


def proposal(usable):
    return do.ProposeSingleLine(usable, "Wagon off the rails", "control_phone")


def introduce(line, x, y):
    line.do(x, do.Suspend("obstruction", "Wagon off the rails", x), proposal(y))
    line.do(y, ACCEPT)
    return line


@pytest.fixture
def shared(double, x, y):
    return introduce(double, x, y)


def test_a_single_line_has_no_other_to_share(single):
    single.do(X, do.Suspend("link_failure", "Dead"))
    assert single.refused(X, proposal(Y)) == ["not_fitted"]


def test_one_end_proposes_the_clear_line_and_the_other_accepts_once(double, x, y):
    assert double.refused(y, proposal(y)) == ["not_suspended"]
    double.do(x, do.Suspend("obstruction", "Wagon off the rails", x))
    assert double.refused(y, proposal(x)) == ["not_suspended", "section_obstructed"]
    assert double.refused(x, END) == ["out_of_sequence"]
    double.do(y, proposal(y))
    assert double.refused(y, ACCEPT) == ["out_of_sequence"]
    assert double.refused(x, ASK) == ["section_obstructed", "means_not_agreed"]
    assert "accept_single_line" in double.offered(x)
    double.do(x, ACCEPT)
    assert double.refused(x, ACCEPT) == double.refused(x, proposal(y)) == ["out_of_sequence"]
    assert double.section.shared_line == y


def test_it_begins_only_once_the_usable_line_is_empty(double, x, y):
    double.line_clear(DOWN, y)
    double.do(x, do.Suspend("obstruction", "Wagon off the rails", x), proposal(y))
    assert double.refused(y, ACCEPT) == ["line_clear_outstanding"]
    double.work(DOWN, lambda s, m: m.place == "inside")
    assert double.refused(y, ACCEPT) == ["previous_train_not_out"]
    double.work(DOWN)
    double.do(y, ACCEPT)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda line: line.resume(X), "not_suspended"),
        (lambda line: line.do(Y, do.Suspend("obstruction", "Fouled too", Y)), "section_obstructed"),
        (lambda line: line.do(Y, do.SendBell("running_away")), "section_obstructed"),
        (lambda line: line.block("line_block", from_=Y), "line_blocked"),
        (lambda line: line.do(Y, do.ReportTotalInterruption("Cable cut")), "no_communication"),
        (lambda line: line.do(Y, END), "out_of_sequence"),
    ],
)
def test_a_proposal_is_judged_again_when_it_is_accepted(double, change, code):
    double.do(X, do.Suspend("obstruction", "Wagon off the rails", X), proposal(Y))
    change(double)
    assert double.refused(Y, ACCEPT)[0] == code


def test_trains_pass_one_that_is_disabled_on_the_other_line(double, x, y):
    double.send_in(UP, x)
    introduce(double, x, y)
    double.run(NEXT, x)
    double.run(DOWN, y)
    assert [(ticket.train, ticket.form) for ticket in double.facts(f.TicketIssued)] == [
        (NEXT, "T/D 602"),
        (DOWN, "T/D 602"),
    ]
    assert double.refused(x, do.AskLineClear(UP, "goods")) == ["authority_outstanding"]


@pytest.mark.parametrize("wrong_line", [True, False])
def test_one_train_at_a_time_has_the_line_whichever_way_it_runs(shared, x, y, wrong_line):
    sender, receiver = (x, y) if wrong_line else (y, x)
    shared.do(sender, do.AskLineClear(UP, "goods"))
    assert shared.refused(receiver, ASK) == ["enquiry_open"]
    shared.speak(receiver, do.GiveLineClear(UP))
    assert shared.refused(receiver, ASK) == ["opposing_line_clear"]
    assert shared.refused(sender, ASK) == shared.refused(receiver, END) == ["line_clear_outstanding"]
    shared.work(UP, lambda s, m: m.place == "inside")
    for station in (x, y):
        assert shared.refused(station, ASK)[0] == "previous_train_not_out"
        assert shared.refused(station, END) == ["previous_train_not_out"]
    assert shared.refused(x, do.AskBlock("block_back", "Run round", "LE")) == ["previous_train_not_out"]


def test_a_wrong_line_train_goes_by_the_proposed_means_and_never_by_the_signal(shared, x, y):
    assert shared.refused(x, do.AskLineClear(UP, "goods", means="vhf")) == ["means_not_agreed"]
    shared.agree(UP, x)
    assert "block_suspended" in shared.refused(x, LSS_OFF)
    assert shared.refused(x, do.LogEntry(UP)) == ["no_authority"]
    shared.do(x, do.IssueTicket(UP), do.LogEntry(UP))
    shared.arrive(UP, y)
    assert shared.refused(y, ASK) == ["previous_train_not_out"]
    assert shared.follow() == [(y, "report_arrival"), (x, "repeat_pn")]


def test_a_right_line_train_needs_the_instrument_the_ticket_and_the_signal(shared, y):
    shared.agree(DOWN, y)
    assert shared.refused(y, do.IssueTicket(DOWN)) == ["no_line_clear"]
    shared.work(DOWN, lambda s, m: m.obtained)
    assert shared.refused(y, LSS_OFF) == ["ticket_required"]
    shared.do(y, do.IssueTicket(DOWN))
    assert shared.refused(y, do.LogEntry(DOWN)) == ["no_authority"]
    shared.do(y, do.WithdrawTicket(DOWN))
    assert shared.refused(y, LSS_OFF) == ["ticket_required"]
    shared.do(y, do.IssueTicket(DOWN, lss_failed=True), do.LogEntry(DOWN))
    shared.settle()


def test_a_wrong_line_train_is_warned_of_the_cautions_on_the_line_that_it_takes(shared, x, y):
    shared.do(x, do.ImposeCaution("km 3", "Rerailing", from_=x), do.ImposeCaution("km 4", "Men at work", from_=y))
    shared.agree(UP, x)
    assert shared.refused(x, do.IssueTicket(UP)) == ["caution_order_not_issued"]
    shared.settle()
    assert shared.facts(f.CautionOrderIssued)[0].cautions == (2,)


def test_both_ends_end_it_with_no_train_between_their_words_and_only_then_resume(shared, x, y):
    assert shared.refused(x, do.Resume()) == ["out_of_sequence"]
    shared.do(x, END, END)
    assert "end_single_line" in shared.offered(y)
    shared.run(UP, x)
    shared.do(y, END)
    assert shared.section.shared_line == y
    shared.do(x, END)
    assert shared.refused(x, ASK)[0] == "section_obstructed"
    shared.restore()
    assert len(shared.facts(f.TicketIssued)) == 1


def test_the_usable_line_may_fail_and_be_resumed_meanwhile(shared, x, y):
    shared.do(y, do.Suspend("instrument_failure", "Bell dead", y))
    assert shared.refused(x, ASK) == shared.refused(y, ASK) == ["means_not_agreed"]
    shared.settle()
    shared.run(DOWN, y)
    shared.run(UP, x)
    shared.do(M, do.Certify("Fit", y))
    shared.resume(y)
    assert ({ticket.form for ticket in shared.facts(f.TicketIssued)}, shared.section.shared_line) == ({"T/D 602"}, y)


@pytest.mark.parametrize("wrong_line", [True, False])
def test_a_train_is_cancelled_or_pushed_back_and_the_next_runs(shared, x, y, wrong_line):
    sender = x if wrong_line else y
    shared.line_clear(UP, sender)
    shared.do(sender, do.IssueTicket(UP))
    assert shared.refused(sender, do.AskCancellation(UP, "No crew")) == ["ticket_outstanding"]
    shared.do(sender, do.WithdrawTicket(UP), do.AskCancellation(UP, "No crew"))
    shared.settle()
    shared.despatch(UP, sender)
    shared.do(sender, do.AdvisePushBack(UP, "Stalled"))
    shared.settle()
    shared.run(NEXT, x)
    shared.run(DOWN, y)
    assert shared.outcomes() == ["cancelled", "pushed_back", "completed", "completed"]


@pytest.mark.parametrize(
    "mishap",
    [
        do.Suspend("instrument_failure", "Bell dead"),
        do.SendBell("obstruction_danger"),
        do.Suspend("obstruction", "Tree"),
    ],
    ids=["failure", "six beats", "blocked"],
)
@pytest.mark.parametrize("sender", [X, Y])
@pytest.mark.parametrize("instrument", DOUBLE_LINE)
def test_next_finds_a_way_out_of_a_mishap_after_any_step(instrument, sender, mishap):
    for steps in count():
        line = introduce(line_of(instrument), X, Y)
        line.do(sender, do.AskLineClear(UP, "goods"))
        if len(list(islice(line.stepwise(), steps))) < steps:
            break
        line.do(Y, mishap)
        if any(m.void and m.ticket and m.place == "waiting" for m in line.section.movements):
            line.do(sender, do.WithdrawTicket(UP))
        line.settle()
        if line.section.obstructions:
            line.exchange(Y, "obstruction_removed")
        line.do(X, END)
        line.settle()
        line.restore()
    assert steps > 6


@pytest.mark.parametrize("had_line_clear", [False, True])
def test_a_train_that_strays_on_to_the_wrong_line_holds_that_line(double, x, y, had_line_clear):
    if had_line_clear:
        double.line_clear(UP, x)
    double.do(y, do.ReportIrregularEntry(UP, x, "Crossover was reversed", wrong_line=True))
    double.fail()
    assert (double.stage(x), double.stage(y)) == ("closed", "occupied")
    assert double.refused(y, ASK) == ["previous_train_not_out"]
    double.settle()
    double.restore()


@pytest.mark.parametrize("signaller", [X, Y])
def test_six_beats_may_stand_for_the_line_that_was_then_suspended(double, x, y, signaller):
    double.exchange(signaller, "obstruction_danger")
    double.do(x, do.Suspend("obstruction", "Wagon off the rails", x))
    assert "section_obstructed" in double.refused(y, ASK)
    double.do(x, proposal(y))
    assert "section_obstructed" in double.refused(y, ASK)
    double.do(y, ACCEPT)
    for train, sender in ((UP, x), (DOWN, y), (NEXT, x)):
        double.do(sender, do.AskLineClear(train, "goods"))
        double.settle()
    assert (double.outcomes(), double.state()["obstructed"]) == (["completed"] * 3, True)
    double.do(x, END)
    double.do(y, END)
    assert "section_obstructed" in double.refused(y, ASK)


@pytest.mark.parametrize("code", ["obstruction_danger", "running_away"])
def test_a_danger_signalled_since_holds_the_shared_line(shared, x, y, code):
    shared.exchange(y, code)
    assert "section_obstructed" in shared.refused(x, ASK)


def test_loose_vehicles_are_on_no_one_line(double, x, y):
    double.exchange(x, "running_away")
    double.do(x, do.Suspend("obstruction", "Wagons ran away", x))
    assert double.refused(x, proposal(y)) == ["section_obstructed"]
