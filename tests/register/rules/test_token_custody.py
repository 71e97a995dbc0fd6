"""Who may account for a token that is out, and what then waits for the maintainer (GR 14.12(2); A 8.2)."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import UP, M, line_of


@pytest.fixture(params=["neale_ball", "neale_tablet"])
def line(request):
    return line_of(request.param)


def take_token(line, sender, where):
    """Draws a token and moves it that far. Returns its number, and the station that then has it."""
    {"drawn": line.line_clear, "delivered": line.authorise}.get(where, line.send_in)(UP, sender)
    holder = line.other(sender) if where == "arrived" else sender
    line.do(sender, do.WorkSignal("lss", "on"))
    if where in ("arrived", "returned"):
        line.do(holder, (do.LogArrival if where == "arrived" else do.LogReturn)(UP, True))
    return line.section.token_out.number, holder


@pytest.mark.parametrize("status", ["secured", "damaged"])
@pytest.mark.parametrize("where", ["drawn", "delivered", "arrived", "returned"])
def test_only_the_station_that_has_a_token_keeps_it_and_then_the_maintainer_must_come(line, x, where, status):
    token, holder = take_token(line, x, where)
    line.fail("link_failure")
    for action in (do.AccountForToken(token, status), do.InsertToken(token)):
        assert line.refused(line.other(holder), action) == ["wrong_station"]
    line.do(holder, do.AccountForToken(token, status))
    assert line.refused(holder, do.InsertToken(token)) == ["wrong_token"]
    line.settle()
    assert line.refused(holder, do.Resume()) == ["not_certified"]
    line.restore()


def test_neither_station_keeps_a_token_that_is_in_the_section(line, x, y):
    token, _ = take_token(line, x, "inside")
    line.fail()
    for station in (x, y):
        assert line.refused(station, do.AccountForToken(token, "secured")) == ["wrong_station"]


def test_a_certificate_given_before_the_token_was_secured_does_not_cover_it(line, x):
    token, holder = take_token(line, x, "arrived")
    line.fail()
    line.do(M, do.Certify("Fit"))
    line.do(holder, do.AccountForToken(token, "secured"))
    line.settle()
    assert line.refused(holder, do.Resume()) == ["not_certified"]


@pytest.mark.parametrize("where", ["drawn", "delivered", "arrived", "returned"])
def test_a_token_reported_lost_is_never_inserted_and_next_accounts_for_it(line, x, where):
    token, holder = take_token(line, x, where)
    line.fail("token_lost")
    assert line.refused(holder, do.InsertToken(token)) == ["wrong_token"]
    assert "account_for_token" in [step for _, step in line.settle()]
    line.restore()


def test_a_trial_draws_no_second_token_while_one_is_out(line, x, y):
    token, _ = take_token(line, x, "arrived")
    line.fail()
    line.speak(y, do.ReportArrival(UP))
    steps = [(x, do.SendBell("testing")), (y, do.Acknowledge("testing")), (x, do.AskLineClear("TEST", "testing"))]
    steps += [(y, do.GiveLineClear("TEST", 77)), (x, do.RepeatPn("TEST", 77)), (x, do.SendBell("is_line_clear"))]
    steps += [(y, do.TurnHandle("tcf")), (y, do.Acknowledge("is_line_clear"))]
    for who, action in (*steps, (x, do.TurnHandle("tgt", line.section.end(x).tokens[0]))):
        line.attempt(who, action)
    assert [each.number for each in line.section.loose_tokens] == [token]
