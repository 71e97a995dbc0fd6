"""Bell signals (GR 14.05, 14.06), the SM's key, and testing (chapter VII)."""

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from tests.support.memory import UP, M, X, Y, line_of


def test_an_unanswered_signal_is_repeated_after_twenty_seconds(line):
    line.do(X, do.SendBell("call_attention"))
    line.wait(19)
    assert line.refused(X, do.SendBell("call_attention")) == ["repeat_too_soon"]
    line.wait(1)
    line.exchange(X, "call_attention")
    line.exchange(X, "call_attention")
    assert line.section.bells == ()


def test_a_different_signal_waits_for_the_last_to_be_answered(daido):
    daido.agree()
    daido.do(X, do.SendBell("call_attention"))
    assert daido.refused(X, do.SendBell("is_line_clear")) == ["signal_not_acknowledged"]


def test_only_what_was_sent_is_acknowledged_and_by_the_other_end(daido):
    assert daido.refused(Y, do.Acknowledge("call_attention")) == ["nothing_to_acknowledge"]
    daido.do(X, do.SendBell("call_attention"))
    assert daido.refused(Y, do.Acknowledge("testing")) == ["nothing_to_acknowledge"]
    assert daido.refused(X, do.Acknowledge("call_attention")) == ["nothing_to_acknowledge"]


@pytest.mark.parametrize("who", [X, Y])
def test_either_end_voids_a_signal_given_in_error(daido, who):
    daido.agree()
    daido.do(X, do.SendBell("is_line_clear"))
    daido.exchange(who, "given_in_error")
    assert daido.refused(Y, do.TurnHandle("tcf")) == ["no_cooperation"]
    daido.follow()
    assert daido.outcomes() == ["completed"]


def test_a_signal_is_exchanged_once_for_each_train(daido):
    daido.despatch(UP)
    daido.exchange(X, "train_entering")
    assert daido.refused(X, do.SendBell("train_entering")) == ["out_of_sequence"]


def test_a_step_with_nothing_in_hand_is_out_of_sequence(daido):
    assert daido.refused(X, do.SendBell("cancel_last")) == ["out_of_sequence"]


@pytest.mark.parametrize(
    ("instrument", "action"),
    [
        ("daido", do.SendBell("call_attention")),
        ("daido", do.TurnHandle("tgt")),
        ("daido", do.TurnSwitch("s1", "reversed")),
        ("daido", do.MoveKey("shunt", "out")),
        ("push_button", do.PressButton("tgt")),
        ("panel", do.PressButton("cancel_coop")),
        ("sge", do.TurnHandle("tol")),
    ],
)
def test_the_sms_key_locks_the_instrument(instrument, action):
    assert "sm_key_out" in line_of(instrument, keys_in=False).refused(X, action)


def test_the_telephone_and_the_buzzer_work_with_the_key_out():
    line = line_of("panel", keys_in=False)
    line.agree()
    line.do(X, do.PressButton("ackn"))
    line.shows(X, sm_key="off")


@pytest.mark.parametrize(
    ("instrument", "action"),
    [
        ("neale_ball", do.PressButton("tgt")),
        ("daido", do.InsertToken(1)),
        ("daido", do.Consent(UP)),
        ("push_button", do.TurnHandle("tgt")),
        ("panel", do.TurnSwitch("s1", "reversed")),
        ("panel_single", do.MoveKey("lcb", "out")),
        ("sge", do.ReportAxleCounter("Red")),
    ],
)
def test_a_part_that_the_instrument_lacks(instrument, action):
    assert line_of(instrument).refused(X, action) == ["not_fitted"]


def test_testing_takes_a_line_clear_each_way_and_cancels_it(line):
    assert line.refused(X, do.AskLineClear("TEST", "testing")) == ["out_of_sequence"]
    assert line.refused(M, do.RecordTest("ok", "Monthly")) == ["out_of_sequence"]
    for sender in (X, Y):
        line.exchange(sender, "testing")
        line.line_clear("TEST", sender, "testing")
        line.do(sender, do.WorkSignal("lss", "off"))
        assert line.refused(sender, do.LogEntry("TEST")) == ["no_authority"]
        assert line.refused(M, do.RecordTest("ok", "Monthly")) == ["line_clear_outstanding"]
        line.follow()
        assert line.refused(sender, do.WorkSignal("lss", "off")) == ["no_line_clear"]
    line.do(M, do.RecordTest("ok", "Monthly"))
    assert (line.outcomes(), line.section.under_test) == (["cancelled", "cancelled"], False)
    line.authorise()
    assert line.facts(f.TicketIssued) == []


def test_a_token_drawn_for_a_test_goes_to_no_driver():
    line = line_of("neale_ball")
    line.exchange(X, "testing")
    line.line_clear("TEST", category="testing")
    assert line.refused(X, do.DeliverToken("TEST", 1)) == ["no_line_clear"]


def test_there_is_no_testing_while_a_train_has_the_line(line):
    line.agree()
    assert line.refused(Y, do.SendBell("testing")) == ["line_clear_outstanding"]
    line.follow(lambda s: s.stage(X) == "occupied")
    assert line.refused(Y, do.SendBell("testing")) == ["previous_train_not_out"]


def test_a_failed_test_suspends_block_working_until_certified(line):
    line.exchange(X, "testing")
    line.do(M, do.RecordTest("failed", "Signal came off at Line Closed"))
    assert line.refused(X, do.Resume()) == ["not_certified"]


def test_giving_line_clear_to_a_train_ends_a_test(daido):
    daido.do(X, do.AskLineClear(UP, "passenger"))
    daido.exchange(Y, "testing")
    daido.do(Y, do.GiveLineClear(UP))
    assert daido.refused(M, do.RecordTest("ok", "Monthly")) == ["out_of_sequence"]
