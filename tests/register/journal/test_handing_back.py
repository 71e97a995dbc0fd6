"""A station that has been spoken for comes back in the middle of a train."""

import pytest

from register.catalogue import commands as do
from register.kernel.immutable import replace
from tests.support.memory import MemoryRailway, X, Y


def test_once_its_journal_is_in_it_logs_its_own_controls():
    line = MemoryRailway().line("daido")
    line.despatch("T1")
    line.work("T1", lambda s, m: "train_entering" in m.signalled)
    line.do(X, do.SendBell("train_out", "T1", heard=True))
    results = line.write_up(Y, do.LogArrival("T1", True), do.SendBell("train_out", "T1"))
    assert [each["outcome"] for each in results] == ["confirms"] * 2
    line.do(X, do.TurnHandle("line_closed"), do.Acknowledge("train_out"))
    line.do(Y, do.TurnHandle("line_closed"))
    assert not line.section.movements


@pytest.mark.parametrize("instrument", ["daido", "sge", "push_button"])
def test_a_journal_may_end_with_a_signal_off_and_the_next_put_it_back(instrument):
    line = MemoryRailway().line(instrument)
    line.despatch("T1")
    line.work("T1", lambda s, m: "train_entering" in m.signalled)
    line.wait(60)
    signalled = line.clock()
    line.wait(300)
    line.do(X, do.LogArrival("T1", True, heard=True), do.SendBell("train_out", "T1", heard=True))
    [first] = line.write_up(Y, do.WorkSignal("reception", "off", at=signalled))
    [second] = line.write_up(Y, do.WorkSignal("reception", "on"))
    assert (first["outcome"], second["outcome"], line.section.end(Y).signals_off) == ("recorded", "confirms", set())


@pytest.mark.parametrize("sender", [X, Y])
def test_a_token_is_repeated_before_its_drawing_has_been_presumed(sender):
    line = MemoryRailway().line("neale_ball")
    own, token = line.other(sender), line.section.end(sender).tokens[3]
    line.do(
        own, do.AskLineClear("T1", "goods", heard=True), do.GiveLineClear("T1", 24), do.RepeatPn("T1", 24, heard=True)
    )
    line.do(own, do.SendBell("is_line_clear", "T1", heard=True), do.TurnHandle("tcf"), do.Acknowledge("is_line_clear"))
    line.do(own, do.RepeatToken("T1", token))
    assert line.section.movements[0].token == token


@pytest.mark.parametrize("answer", [do.Confirm("t7"), do.Dispute("It has not come", "t7")])
def test_a_corrected_trains_old_number_still_names_it_once_the_line_has_closed(answer):
    line = MemoryRailway().line("panel")
    asked = line.do(X, do.AskLineClear("T7", "goods"))["entry"]
    line.work("T7", lambda s, m: m.place == "inside" and not s.end(X).signals_off)
    line.do(X, do.LogArrival("T7", True, heard=True), do.Correct(asked, "train", "T1", "Misheard"))
    assert not line.section.movements
    line.do(Y, answer)
    assert not line.section.unconfirmed


@pytest.mark.parametrize("instrument", ["daido", "push_button", "panel", "sge"])
def test_entries_of_one_second_keep_the_journals_order(instrument):
    line = MemoryRailway().line(instrument)
    line.line_clear("T1")
    line.wait(30)
    signalled = line.clock()
    line.wait(30)
    cancel = do.AskCancellation("T1", "Engine failed", 77)
    line.do(Y, replace(cancel, heard=True))
    results = line.write_up(X, do.WorkSignal("lss", "off", at=signalled), do.WorkSignal("lss", "on"), cancel)
    assert [each["outcome"] for each in results] == ["recorded", "recorded", "confirms"]
    assert not line.section.end(X).signals_off
