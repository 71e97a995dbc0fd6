"""Every token is always somewhere on the record (BWM A 3.14-3.21, 7.5, 7.7, 8.2)."""

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from tests.support.memory import NEXT, UP, M, X, Y, line_of


@pytest.fixture
def line():
    return line_of("neale_ball", tokens={X: (1, 2, 3), Y: (4,)}, token_class="C")


def whereabouts(line):
    x, y = line.section.ends
    return x.tokens, y.tokens, {token.number: token.status for token in line.section.loose_tokens}


def test_the_token_is_delivered_once_with_a_memo_if_it_has_no_pouch(line):
    line.agree()
    assert line.refused(X, do.DeliverToken(UP, 1)) == ["no_line_clear", "wrong_token"]
    line.follow(lambda s: s.token_out)
    assert line.refused(X, do.DeliverToken(UP, 1, "A")) == line.refused(Y, do.RepeatToken(UP, 2)) == ["wrong_token"]
    line.do(X, do.DeliverToken(UP, 1, "C", memo="No pouch"))
    assert line.refused(X, do.DeliverToken(UP, 1)) == ["out_of_sequence"]
    assert line.facts(f.TokenDelivered)[0].memo == "No pouch"


def test_no_token_is_delivered_into_an_obstruction(line):
    line.line_clear(UP)
    line.do(Y, do.SendBell("obstruction_danger"))
    assert "section_obstructed" in line.refused(X, do.DeliverToken(UP, 1))


def test_no_ticket_or_consent_while_the_token_is_out(line):
    line.authorise()
    line.fail()
    line.do(X, do.WorkSignal("lss", "on"))
    assert line.refused(X, do.IssueTicket(UP)) == ["token_not_inserted"]
    line.do(X, do.AskCancellation(UP, "Detained", 31))
    assert line.refused(Y, do.RepeatPn(UP, 31)) == ["token_not_inserted"]
    line.do(X, do.AccountForToken(1, "secured"))
    line.do(Y, do.RepeatPn(UP, 31))
    assert (line.outcomes(), whereabouts(line)) == (["cancelled"], ((2, 3), (4,), {1: "secured"}))


def test_a_train_is_counted_out_without_its_token_but_the_next_waits_for_it(line):
    line.send_in(UP)
    line.fail("link_failure")
    line.arrive()
    line.speak(Y, do.ReportArrival(UP))
    assert line.refused(X, do.Resume()) == ["token_not_inserted"]
    line.agree(NEXT)
    assert line.refused(X, do.IssueTicket(NEXT)) == ["token_not_inserted"]
    line.do(Y, do.InsertToken(1))
    line.do(X, do.IssueTicket(NEXT))
    assert line.facts(f.TokenInserted)[0].train == UP


def test_a_lost_token_that_turns_up_is_kept_for_the_maintainer(line):
    line.despatch(UP)
    line.arrive()
    assert line.refused(Y, do.AccountForToken(1, "lost")) == ["not_suspended"]
    line.fail("token_lost")
    assert line.refused(Y, do.AccountForToken(2, "lost")) == ["wrong_token"]
    line.do(Y, do.AccountForToken(1, "lost"))
    line.follow()
    line.do(M, do.Certify("Instruments phased"))
    line.resume()

    assert line.refused(Y, do.InsertToken(1)) == ["wrong_token"]
    line.do(Y, do.AccountForToken(1, "secured", "Found by a trackman"))
    line.do(M, do.AddToken(1, Y, "Recovered"))
    assert (whereabouts(line), line.section.suspensions) == (((2, 3), (1, 4), {}), ())


@pytest.mark.parametrize("status", ["lost", "damaged"])
def test_a_lost_or_damaged_token_needs_a_certificate_whatever_the_first_cause(line, status):
    line.line_clear(UP)
    line.fail("link_failure")
    line.do(X, do.AccountForToken(1, status))
    line.follow()
    assert line.refused(X, do.Resume()) == ["not_certified"]


def test_the_maintainer_adds_removes_and_moves_tokens(line):
    line.do(M, do.AddToken(5, X, "New"), do.RemoveToken(2, "damaged", "Cracked"), do.MoveTokens((1, 3), Y, "Balance"))
    assert whereabouts(line) == ((5,), (1, 3, 4), {2: "damaged"})
    assert [event.fact.balance for event in line.events()[-3:]] == [4, 3, 3]


@pytest.mark.parametrize(
    "action", [do.AddToken(4, X, "New"), do.RemoveToken(9, "lost", "Gone"), do.MoveTokens((1, 4), Y, "Balance")]
)
def test_the_maintainer_cannot_double_a_token_or_move_one_that_is_not_there(line, action):
    assert line.refused(M, action) == ["wrong_token"]


def test_the_maintainer_leaves_the_tokens_alone_while_one_is_out(line):
    line.line_clear(UP)
    assert line.refused(M, do.MoveTokens((2,), Y, "Balance")) == ["instrument_not_normal"]
    line.fail()
    assert line.refused(M, do.AddToken(1, X, "New")) == line.refused(M, do.RemoveToken(1, "lost", "Gone"))
    assert whereabouts(line)[2] == {1: "out"}


def test_only_relief_goes_in_while_a_token_is_out(line):
    line.send_in(UP)
    line.fail("line_block")
    line.arrive()
    line.speak(Y, do.ReportArrival(UP))
    line.block("line_block")
    assert line.refused(X, do.IssueAuthority("BALLAST", "T/462", "To unload")) == ["token_not_inserted"]
