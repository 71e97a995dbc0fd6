"""Working with no communication at all (SR 6.02.3, 6.02.4)."""

from itertools import count, islice

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from tests.support.memory import DOWN, KINDS, NEXT, UP, X, Y, line_of

CUT_OFF, RESTORED = do.ReportTotalInterruption("Cable stolen, and VHF dead"), do.ReportCommunicationRestored()
TICKET = {X: "T/G 602", Y: "T/H 602"}
HALF_AN_HOUR = 30 * 60


def form(train, name):
    return do.IssueAuthority(train, name, "Nobody answers")


def send(line, sender, train, name):
    line.do(sender, form(train, name), do.LogEntry(train))


def first_form(line):
    return "T/C 602" if line.section.layout.double_line else "T/B 602"


def open_communication(line, x, y):
    for sender, receiver, name in ((x, y, "T/B 602"), (y, x, TICKET[y])):
        send(line, sender, "LE", name)
        line.arrive("LE", receiver)


def test_nothing_is_agreed_with_an_end_that_cannot_be_reached(line, x, y):
    assert line.refused(x, form(UP, first_form(line))) == line.refused(x, RESTORED) == ["out_of_sequence"]
    line.do(y, CUT_OFF)
    for action in (do.AskLineClear(UP, "goods"), do.AgreeMeans("vhf"), do.AskBlock("line_block", "Rails"), do.Resume()):
        assert line.refused(x, action) == ["no_communication"]


def test_a_line_clear_already_given_gets_no_ticket_and_is_cancelled_by_one_end(line, x, y):
    line.agree(UP, x)
    line.do(y, CUT_OFF)
    assert line.refused(x, do.IssueTicket(UP)) == ["no_communication"]
    assert line.refused(x, form(NEXT, first_form(line))) == ["authority_outstanding"]
    line.do(x, do.AskCancellation(UP, "Cut off"), form(UP, first_form(line)))


def test_each_line_has_its_own_forms(line, x, y):
    line.do(x, CUT_OFF)
    if line.section.layout.double_line:
        wrong = [form(UP, "T/B 602"), form(UP, TICKET[x]), do.IssueAuthority(UP, "T/C 602", "Due away", y)]
    else:
        wrong = [form(UP, "T/C 602")]
    assert {code for action in wrong for code in line.refused(x, action)} == {"not_fitted"}


@pytest.mark.parametrize("ahead", ["on the form", "on Line Clear"])
def test_on_double_line_trains_follow_half_an_hour_after_the_last_entry(double, x, y, ahead):
    if ahead == "on Line Clear":
        double.send_in(UP, x)
    double.do(x, CUT_OFF)
    if ahead == "on the form":
        double.do(x, form(UP, "T/C 602"))
        assert double.refused(x, form(NEXT, "T/C 602")) == ["authority_outstanding"]
        double.wait(600)
        double.do(x, do.LogEntry(UP))
    send(double, y, DOWN, "T/C 602")
    double.wait(HALF_AN_HOUR - 1)
    assert double.refused(x, form(NEXT, "T/C 602")) == ["too_soon_behind"]
    double.wait(1)
    assert double.refused(x, form(UP, "T/C 602")) == ["previous_train_not_out"]
    send(double, x, NEXT, "T/C 602")
    double.settle()
    assert double.refused(x, form("G1", "T/C 602")) == ["too_soon_behind"]  # for `x` cannot know that it arrived


@pytest.mark.parametrize(
    ("who", "trouble", "code"),
    [
        (Y, do.LogArrival(UP, False), "previous_train_not_out"),
        (X, do.AdvisePushBack(UP, "Stalled"), "previous_train_not_out"),
        (X, do.Suspend("obstruction", "Landslip"), "section_obstructed"),
        (X, do.SendBell("running_away"), "section_obstructed"),
        (X, do.SendBell("stop_and_examine", UP), "section_obstructed"),
    ],
)
def test_no_train_follows_one_that_is_in_trouble(double, who, trouble, code):
    double.do(X, CUT_OFF)
    send(double, X, UP, "T/C 602")
    double.wait(HALF_AN_HOUR)
    double.do(who, trouble)
    assert double.refused(X, form(NEXT, "T/C 602")) == [code]


def test_on_single_line_nothing_leaves_until_the_engine_is_back(single, x, y):
    single.do(x, CUT_OFF)
    assert single.refused(x, form(UP, TICKET[x])) == ["out_of_sequence"]
    single.do(x, form("LE", "T/B 602"))
    assert single.refused(y, form("LE2", "T/B 602")) == ["authority_outstanding"]
    single.do(x, do.LogEntry("LE"))
    single.wait(HALF_AN_HOUR)
    assert single.refused(y, form(DOWN, TICKET[y])) == ["out_of_sequence", "previous_train_not_out"]
    single.arrive("LE", y)
    for who, name in ((x, "T/B 602"), (x, TICKET[x]), (y, "T/B 602"), (y, TICKET[x])):
        assert single.refused(who, form(UP, name)) == ["out_of_sequence"]
    send(single, y, "LE", TICKET[y])
    single.wait(HALF_AN_HOUR)
    assert single.refused(y, form(DOWN, TICKET[y])) == ["out_of_sequence"]
    single.arrive("LE", x)
    send(single, x, UP, TICKET[x])


def test_conditional_tickets_follow_at_half_an_hour_and_the_last_brings_line_clear_back(single, x, y):
    single.do(x, CUT_OFF)
    open_communication(single, x, y)
    send(single, x, UP, TICKET[x])
    assert single.refused(x, form(NEXT, TICKET[x])) == ["too_soon_behind"]
    single.wait(HALF_AN_HOUR)
    send(single, x, NEXT, TICKET[x])
    single.arrive(UP, y)
    assert single.refused(y, form(DOWN, TICKET[y])) == ["previous_train_not_out"]
    single.arrive(NEXT, y)
    send(single, y, DOWN, TICKET[y])
    single.arrive(DOWN, x)
    send(single, x, "G1", TICKET[x])


@pytest.mark.parametrize("undoing", [[do.WithdrawTicket("LE")], [do.LogEntry("LE"), do.LogReturn("LE", True)]])
def test_an_engine_that_never_got_there_has_opened_nothing(single, x, y, undoing):
    single.do(x, CUT_OFF, form("LE", "T/B 602"), *undoing)
    for station in (x, y):
        assert single.refused(station, form(UP, TICKET[station])) == ["out_of_sequence"]
    open_communication(single, y, x)


def test_during_single_line_working_the_single_lines_rules_hold(double, x, y):
    double.do(x, do.Suspend("obstruction", "Derailment", x), do.ProposeSingleLine(y, "Derailment", "vhf"))
    double.do(y, do.AcceptSingleLine(), CUT_OFF)
    assert double.refused(y, form(DOWN, "T/C 602")) == ["not_fitted"]
    open_communication(double, x, y)
    send(double, x, UP, TICKET[x])
    assert {fact.line for fact in double.facts(f.AuthorityIssued)} == {y}


def test_it_ends_on_both_ends_words_with_every_train_out_and_needs_no_certificate(line, x, y):
    line.do(x, CUT_OFF, RESTORED, RESTORED, form(UP, first_form(line)))
    assert line.refused(y, RESTORED) == ["previous_train_not_out"]
    line.do(x, do.LogEntry(UP))
    line.do(y, do.LogArrival(UP, False))
    assert line.refused(y, RESTORED) == ["previous_train_not_out"]
    line.do(y, do.LogArrival(UP, True), RESTORED)
    assert line.refused(y, do.Resume()) == ["no_communication"]
    assert line.settle()[0] == (x, "report_communication_restored")
    line.resume()
    line.restore()


def test_it_does_not_excuse_a_certificate_that_was_already_due(daido):
    daido.fail()
    daido.do(X, CUT_OFF, RESTORED)
    daido.do(Y, RESTORED)
    assert daido.refused(X, do.Resume()) == ["not_certified"]
    assert daido.refused(X, do.AskLineClear(UP, "goods")) == ["means_not_agreed"]


@pytest.mark.parametrize("instrument", KINDS)
def test_communication_may_fail_after_any_step(instrument):
    for steps in count():
        line = line_of(instrument)
        line.do(X, do.AskLineClear(UP, "goods"))
        if len(list(islice(line.stepwise(), steps))) < steps:
            break
        line.do(Y, CUT_OFF)
        line.settle()
        line.do(X, RESTORED)
        line.settle()
        line.restore()
    assert steps > 6
