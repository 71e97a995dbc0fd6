"""Neale's ball and tablet instruments, step by step (BWM A 3.2-3.4, 7.4)."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import DOWN, UP, X, Y, line_of


@pytest.fixture(params=["neale_ball", "neale_tablet"])
def line(request):
    return line_of(request.param)


def offer(line):
    """Up to the moment at which X may turn its handle."""
    line.agree()
    line.do(X, do.SendBell("is_line_clear"))
    line.do(Y, do.TurnHandle("tcf"), do.Acknowledge("is_line_clear"))


def balances(line):
    return [len(end.tokens) for end in line.section.ends]


def test_despatch(line):
    line.exchange(X, "call_attention")
    line.agree()
    line.shows(X, Y, galvanometer="clockwise", token_window="token")
    line.do(X, do.SendBell("is_line_clear"))
    line.do(Y, do.TurnHandle("tcf"), do.Acknowledge("is_line_clear"))
    line.shows(X, Y, galvanometer="opposite")
    line.do(X, do.TurnHandle("tgt", token=7, galvanometer="left"))
    line.shows(X, Y, galvanometer="anticlockwise")
    assert (line.stage(), balances(line)) == ("line_clear", [17, 18])

    line.do(Y, do.RepeatToken(UP, 7, "A"))
    line.do(X, do.WorkSignal("lss", "off"), do.DeliverToken(UP, 7), do.LogEntry(UP), do.WorkSignal("lss", "on"))
    line.exchange(X, "train_entering")
    line.do(X, do.AdviseTime(UP, "departure"))
    assert line.stage() == "occupied"

    line.do(Y, do.WorkSignal("reception", "off"), do.LogArrival(UP, True), do.WorkSignal("reception", "on"))
    line.do(Y, do.InsertToken(7), do.AdviseTime(UP, "arrival"), do.SendBell("train_out"))
    line.do(X, do.TurnHandle("line_closed"), do.Acknowledge("train_out"))
    assert line.stage() == "closing"
    line.do(Y, do.TurnHandle("line_closed"))
    line.shows(X, Y, galvanometer="clockwise")
    assert (line.outcomes(), balances(line)) == (["completed"], [17, 19])


def test_cancellation_puts_the_token_back_with_no_wait(line):
    line.authorise()
    assert line.refused(X, do.InsertToken(1)) == ["train_not_arrived", "signals_not_normal"]
    line.do(X, do.WorkSignal("lss", "on"))
    line.speak(X, do.AskCancellation(UP, "Engine failed"))
    assert line.refused(X, do.LogEntry(UP)) == ["no_authority"]
    assert line.refused(X, do.SendBell("cancel_last")) == ["token_not_inserted"]
    assert line.refused(Y, do.InsertToken(1)) == ["wrong_station"]
    line.do(X, do.InsertToken(1), do.SendBell("cancel_last"))
    line.do(Y, do.TurnHandle("line_closed"), do.Acknowledge("cancel_last"))
    line.do(X, do.TurnHandle("line_closed"))
    assert (line.outcomes(), balances(line), line.counters(X)) == (["cancelled"], [18, 18], {})


def test_push_back_is_signalled_out_by_the_sender(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"), do.AdvisePushBack(UP, "Stalled"), do.LogReturn(UP, True))
    assert line.refused(X, do.SendBell("train_out")) == ["no_consent", "token_not_inserted"]
    line.speak(X, do.ReportReturn(UP))
    assert line.refused(X, do.DeliverToken(UP, 1))[0] == "no_line_clear"
    line.do(X, do.InsertToken(1), do.SendBell("train_out"))
    line.do(Y, do.TurnHandle("line_closed"), do.Acknowledge("train_out"))
    line.do(X, do.TurnHandle("line_closed"))
    assert (line.outcomes(), balances(line)) == (["pushed_back"], [18, 18])


def test_a_handle_turns_only_on_the_other_ends_beat(line):
    line.agree()
    assert line.refused(Y, do.TurnHandle("tcf")) == ["no_cooperation"]
    line.do(X, do.SendBell("is_line_clear"))
    assert line.refused(Y, do.Acknowledge("is_line_clear")) == ["out_of_sequence"]
    line.do(Y, do.TurnHandle("tcf"))
    assert line.refused(X, do.TurnHandle("tgt", 1)) == ["no_cooperation"]
    assert line.refused(Y, do.TurnHandle("line_closed")) == ["no_cooperation"]


@pytest.mark.parametrize(
    ("turn", "code"),
    [
        (do.TurnHandle("tgt"), "wrong_token"),
        (do.TurnHandle("tgt", token=19), "wrong_token"),
        (do.TurnHandle("tgt", token=1, galvanometer="right"), "wrong_deflection"),
    ],
)
def test_a_token_is_drawn_from_this_instrument_on_a_good_deflection(line, turn, code):
    offer(line)
    assert line.refused(X, turn) == [code]


def test_only_one_token_comes_out(line):
    line.line_clear(UP)
    assert line.refused(X, do.TurnHandle("tgt", token=2)) == ["instrument_not_normal"]
    assert "not_fitted" in line.refused(Y, do.TurnHandle("tcf", token=19))


def test_an_empty_instrument_is_worked_by_ticket_and_resumed_without_a_certificate():
    line = line_of("neale_ball", tokens={X: (), Y: (1, 2)})
    line.shows(X, token_window="empty")
    offer(line)
    assert line.refused(X, do.TurnHandle("tgt", 1)) == ["wrong_token"]
    line.fail("no_token_left")
    assert (X, "issue_ticket") in line.follow()
    line.resume()
    line.run(DOWN, Y)
    line.shows(X, token_window="token")


def test_the_signal_alone_is_no_authority(line):
    line.line_clear(UP)
    line.do(X, do.WorkSignal("lss", "off"))
    assert line.refused(X, do.LogEntry(UP)) == ["no_authority"]


def test_the_token_goes_in_only_behind_a_complete_train_with_the_signals_on(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"))
    line.exchange(X, "train_entering")
    assert line.refused(Y, do.InsertToken(1)) == ["train_not_arrived"]
    line.do(Y, do.WorkSignal("reception", "off"), do.LogArrival(UP, False))
    assert line.refused(Y, do.InsertToken(1)) == ["train_incomplete", "signals_not_normal"]
    line.do(Y, do.LogArrival(UP, True), do.WorkSignal("reception", "on"))
    assert line.refused(Y, do.SendBell("train_out")) == ["token_not_inserted"]
    assert line.refused(Y, do.InsertToken(2)) == ["wrong_token"]
    assert line.refused(Y, do.InsertToken(1, "B")) == ["wrong_token"]


def test_the_signal_control_key_is_free_only_at_tgt_and_holds_the_handle_there(line):
    assert line.refused(X, do.MoveKey("lss_control", "out")) == ["key_locked"]
    line.line_clear(UP)
    line.do(X, do.MoveKey("lss_control", "out"))
    line.speak(X, do.AskCancellation(UP, "Not ready"))
    line.do(X, do.InsertToken(1), do.SendBell("cancel_last"))
    line.do(Y, do.TurnHandle("line_closed"), do.Acknowledge("cancel_last"))
    assert line.refused(X, do.TurnHandle("line_closed")) == ["instrument_not_normal"]
    line.do(X, do.MoveKey("lss_control", "in"), do.TurnHandle("line_closed"))
    assert line.stage() == "closed"


def test_shunting_is_agreed_by_telephone_as_there_is_no_shunt_key(line):
    assert line.refused(X, do.MoveKey("shunt", "out")) == ["not_fitted"]
    line.block("shunting")
    line.do(X, do.LogShuntEntry())
    assert line.refused(Y, do.AskLineClear(DOWN, "goods")) == ["line_blocked"]
    line.do(X, do.LogShuntReturn())
    line.speak(X, do.GiveBackBlock())
    assert line.section.blocks == ()
