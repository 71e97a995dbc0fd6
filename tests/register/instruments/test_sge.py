"""The SGE lock and block instrument, step by step (BWM C 3.2, 5.2-5.5, 8.3)."""

import pytest

from register.catalogue import commands as do
from tests.safety.play import Play
from tests.support.memory import DOWN, NEXT, UP, M, X, Y, line_of


@pytest.fixture
def line():
    return line_of("sge")


def dials(line, shows, sender=X):
    line.shows(sender, tgt_dial=shows, tcf_dial="line_closed")
    line.shows(line.other(sender), tcf_dial=shows, tgt_dial="line_closed")


def answer(line, code, position):
    line.do(X, do.SendBell(code))
    assert line.refused(Y, do.Acknowledge(code)) == ["out_of_sequence"]
    line.do(Y, do.TurnHandle(position), do.Acknowledge(code))
    dials(line, position)


def test_despatch(line):
    line.agree()
    assert line.refused(Y, do.TurnHandle("line_clear")) == ["no_cooperation"]
    answer(line, "is_line_clear", "line_clear")
    line.do(X, do.WorkSignal("lss", "off"), do.LogEntry(UP))
    assert line.refused(X, do.SendBell("train_entering")) == ["signals_not_normal"]
    assert line.refused(Y, do.TurnHandle("tol")) == ["no_cooperation"]
    line.do(X, do.WorkSignal("lss", "on"))
    answer(line, "train_entering", "tol")

    assert line.refused(Y, do.TurnHandle("line_closed")) == ["no_cooperation"]
    line.do(Y, do.WorkSignal("reception", "off"), do.LogArrival(UP, True), do.WorkSignal("reception", "on"))
    line.do(Y, do.SendBell("train_out"))
    assert line.refused(X, do.Acknowledge("train_out")) == ["out_of_sequence"]
    line.do(Y, do.TurnHandle("line_closed"))
    dials(line, "line_closed")
    line.do(X, do.Acknowledge("train_out"))
    assert line.outcomes() == ["completed"]


def test_each_handle_works_its_own_line(line):
    line.line_clear(UP)
    line.line_clear(DOWN, Y)
    line.shows(X, Y, tgt_dial="line_clear", tcf_dial="line_clear")


def test_after_a_cancellation_one_train_goes_on_a_ticket(line):
    line.line_clear(UP)
    line.speak(X, do.AskCancellation(UP, "Engine failed"))
    answer(line, "cancel_last", "line_closed")
    line.line_clear(NEXT)
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["ticket_required"]
    assert line.do(X, do.IssueTicket(NEXT, lss_failed=True))["ticket"] == 1
    line.follow()
    line.line_clear(UP)
    line.do(X, do.WorkSignal("lss", "off"))
    assert line.outcomes() == ["cancelled", "completed"]


def test_a_push_back_suspends_that_line_until_certified(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"))
    answer(line, "train_entering", "tol")
    line.do(X, do.AdvisePushBack(UP, "Stalled"), do.LogReturn(UP, True))
    assert [each.line for each in line.section.suspensions] == [X]
    line.speak(X, do.ReportReturn(UP))
    assert line.refused(X, do.Resume()) == ["not_certified"]
    line.do(M, do.Certify("Handle released"))
    line.resume()
    dials(line, "line_closed")
    assert line.outcomes() == ["pushed_back"]


def test_an_obstruction_is_shown_as_train_on_line_until_it_is_removed(line):
    line.exchange(Y, "obstruction_danger")
    line.do(Y, do.TurnHandle("tol"))
    assert line.refused(Y, do.TurnHandle("tol")) == ["out_of_sequence"]
    assert line.refused(Y, do.TurnHandle("line_closed")) == ["no_cooperation"]
    line.exchange(Y, "obstruction_removed")
    assert line.refused(X, do.AskLineClear(UP, "goods")) == ["instrument_not_normal"]
    line.do(Y, do.TurnHandle("line_closed"))
    line.run(UP)


def test_block_forward(line):
    line.block("block_forward")
    assert line.refused(X, do.LogShuntEntry()) == ["shunt_not_protected"]
    assert line.refused(X, do.MoveKey("shunt", "out")) == ["key_locked"]
    answer(line, "is_line_clear", "tol")
    line.do(X, do.MoveKey("shunt", "out"), do.LogShuntEntry())
    line.exchange(X, "train_entering")
    line.do(X, do.LogShuntReturn())
    assert line.refused(X, do.GiveBackBlock()) == ["instrument_not_normal"]
    line.do(X, do.MoveKey("shunt", "in"))
    line.speak(X, do.GiveBackBlock())
    answer(line, "cancel_last", "line_closed")
    line.authorise()
    assert line.section.end(X).signals_off == {"lss"}


def test_block_back_is_worked_on_the_askers_own_handle(line):
    line.block("block_back")
    line.do(X, do.SendBell("is_line_clear"), do.TurnHandle("tol"))
    line.do(Y, do.Acknowledge("is_line_clear"))
    dials(line, "tol", sender=Y)
    line.do(X, do.LogShuntEntry())
    line.exchange(X, "train_entering")
    assert "line_blocked" in line.refused(Y, do.AskLineClear(DOWN, "goods"))
    line.do(X, do.LogShuntReturn())
    line.speak(X, do.GiveBackBlock())
    line.do(X, do.SendBell("cancel_last"), do.TurnHandle("line_closed"))
    line.do(Y, do.Acknowledge("cancel_last"))
    assert line.section.blocks == ()


def test_the_handle_is_not_normalised_with_the_shunt_key_out(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"))
    answer(line, "train_entering", "tol")
    line.do(X, do.MoveKey("shunt", "out"))
    line.do(Y, do.LogArrival(UP, True), do.SendBell("train_out"))
    assert line.refused(Y, do.TurnHandle("line_closed")) == ["instrument_not_normal"]


def test_after_a_locked_handle_one_train_on_a_ticket_lets_the_station_masters_resume():
    play = Play("sge").ask("T1").entered().suspend("handle_locked", "X").counted_out("T1")
    assert play.codes("X", do.Resume()) == ["ticket_required"]
    play.do("X", do.WorkSignal("lss", "on")).ask("T2").until(lambda m: m.ticket)
    play.do("X", do.WithdrawTicket("T2"), do.AskCancellation("T2", "No crew"))
    assert play.closed().codes("X", do.Resume()) == ["ticket_required"]
    play.ask("T3").closed().do("X", do.Resume()).do("Y", do.Resume())
    assert not play.section.suspensions


@pytest.mark.parametrize(("instrument", "code"), [("sge", "ticket_required"), ("daido", "not_certified")])
def test_a_certificate_ends_a_suspension_for_a_locked_handle_on_any_instrument(instrument, code):
    play = Play(instrument).suspend("handle_locked")
    assert play.codes("X", do.Resume()) == [code]
    play.do(None, do.Certify("Lock freed")).do("X", do.Resume())
