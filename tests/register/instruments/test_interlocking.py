"""What locks an instrument at each step of its working, and not only at the first."""

import pytest

from register.catalogue import commands as do
from register.section.model.commands import GivingAction
from tests.support.memory import KINDS, UP, WITH_SIDINGS, M, X, Y, line_of

ON_THE_INSTRUMENT = (do.SendBell, do.TurnHandle, do.TurnSwitch, do.PressButton)
KEY_OUT, KEY_IN = do.MoveKey("sm", "out"), do.MoveKey("sm", "in")


def run(line):
    line.do(X, do.AskLineClear(UP, "goods"))


def cancel(line):
    line.line_clear()
    line.do(X, do.AskCancellation(UP, "Engine failed"))


def push_back(line):
    line.send_in()
    line.do(X, do.AdvisePushBack(UP, "Stalled"))


EACH_WORKING = pytest.mark.parametrize("begin", [run, cancel, push_back])


def steps(line):
    """Yields each step that is offered before taking it, until none is."""
    for _ in range(100):
        offers = ((who, each.action) for who in (X, Y) for each in line.proposals(who))
        offer = next((each for each in offers if not isinstance(each[1], do.AskLineClear | do.Resume)), None)
        if offer:
            yield offer
            line.do(*offer)
        elif any(m.release_ends_at and m.release_ends_at > line.clock() for m in line.section.movements):
            line.wait(120)
        else:
            assert line.outcomes()
            return
    raise AssertionError("The steps go round and round")


def up_to(line, step):
    return next(each for each in steps(line) if each[1].step == step)


@EACH_WORKING
@pytest.mark.parametrize("instrument", KINDS)
def test_the_sm_key_locks_every_bell_handle_switch_and_button(instrument, begin):
    begin(line := line_of(instrument))
    for who, action in steps(line):
        if isinstance(action, ON_THE_INSTRUMENT) and action.step != "button ackn":
            line.do(who, KEY_OUT)
            assert line.refused(who, action) == ["sm_key_out"], action
            line.do(who, KEY_IN)


@EACH_WORKING
@pytest.mark.parametrize("instrument", KINDS)
def test_no_signal_is_acknowledged_before_it_is_sent_or_by_its_sender(instrument, begin):
    begin(line := line_of(instrument))
    for who, action in steps(line):
        if isinstance(action, do.SendBell):
            assert "nothing_to_acknowledge" in line.refused(line.other(who), do.Acknowledge(action.code))
        elif isinstance(action, do.Acknowledge):
            assert "nothing_to_acknowledge" in line.refused(line.other(who), action)


@pytest.mark.parametrize("code", ["obstruction_danger", "stop_and_examine", "train_divided", "running_away"])
def test_a_danger_signal_is_not_acknowledged_by_its_sender(code):
    line = line_of("daido")
    line.do(X, do.SendBell(code))
    assert line.refused(X, do.Acknowledge(code)) == ["nothing_to_acknowledge"]


@pytest.mark.parametrize(("begin", "code"), [(run, "train_out"), (cancel, "cancel_last")])
@pytest.mark.parametrize("instrument", ["neale_ball", "daido", "sge"])
def test_the_closing_signal_is_acknowledged_only_with_the_handle_turned(instrument, begin, code):
    begin(line := line_of(instrument))
    who, signal = up_to(line, f"bell {code}")
    line.do(who, signal)
    assert line.refused(line.other(who), do.Acknowledge(code)) == ["out_of_sequence"]
    assert line.refused(who, signal) == ["repeat_too_soon"]


@EACH_WORKING
@pytest.mark.parametrize("instrument", KINDS)
def test_no_private_number_is_given_twice_running(instrument, begin):
    begin(line := line_of(instrument))
    line.do(Y, do.ImposeCaution("km 12", "Rail fracture"))
    line.do(X, do.AcknowledgeCaution())
    for who, action in steps(line):
        if isinstance(action, GivingAction):
            assert line.refused(who, action.with_pn(line.section.end(who).last_pn)) == ["pn_same_as_last"], action


@pytest.mark.parametrize(
    ("instrument", "begin", "step"),
    [
        ("daido", run, "handle tcf"),
        ("daido", run, "handle line_closed"),
        ("daido", cancel, "switch s1 normal"),
        ("daido", push_back, "switch s2 reversed"),
        ("daido", push_back, "switch s2 normal"),
        ("push_button", run, "button line_closed"),
        ("sge", run, "handle tol"),
        ("sge", run, "acknowledge is_line_clear"),
    ],
)
def test_a_suspended_instrument_is_not_worked(instrument, begin, step):
    begin(line := line_of(instrument))
    who, action = up_to(line, step)
    line.fail()
    assert "block_suspended" in line.refused(who, action)


@pytest.mark.parametrize(
    ("instrument", "step", "keeper"),
    [
        ("daido", "bell is_line_clear", X),
        ("daido", "handle tcf", Y),
        ("push_button", "button tgt", X),
        ("panel_single", "button tgt", X),
    ],
)
def test_a_shunt_key_taken_out_after_the_private_number_stops_line_clear(instrument, step, keeper):
    run(line := line_of(instrument))
    who, action = up_to(line, step)
    line.do(keeper, do.MoveKey("shunt", "out"))
    assert line.refused(who, action) == ["instrument_not_normal"]


@pytest.mark.parametrize("instrument", ["panel", "panel_single"])
def test_train_going_to_waits_for_the_private_number_to_be_repeated(instrument):
    run(line := line_of(instrument))
    line.do(Y, do.GiveLineClear(UP))
    assert line.refused(X, do.PressButton("tgt")) == ["no_private_number"]


@pytest.mark.parametrize("instrument", KINDS)
def test_a_train_is_signalled_out_only_once_it_has_arrived(instrument):
    line = line_of(instrument)
    line.send_in()
    assert "train_not_arrived" in line.refused(Y, do.SendBell("train_out"))


@pytest.mark.parametrize("instrument", KINDS)
def test_a_train_that_has_arrived_cannot_come_back(instrument):
    line = line_of(instrument)
    line.send_in()
    line.do(Y, do.WorkSignal("reception", "off"), do.LogArrival(UP, True))
    assert line.refused(X, do.AdvisePushBack(UP, "Stalled")) == ["out_of_sequence"]
    assert line.refused(X, do.LogReturn(UP, True)) == line.refused(Y, do.LogStop(UP)) == ["out_of_sequence"]


@pytest.mark.parametrize("instrument", KINDS)
def test_a_train_that_has_come_back_cannot_arrive(instrument):
    push_back(line := line_of(instrument))
    line.do(X, do.LogReturn(UP, True))
    assert line.refused(Y, do.LogArrival(UP, True)) == ["out_of_sequence"]


@pytest.mark.parametrize("instrument", KINDS)
def test_reception_signals_come_off_only_for_a_live_line_clear(instrument):
    run(line := line_of(instrument))
    off = do.WorkSignal("reception", "off")
    line.do(X, do.RepeatPn(UP, line.do(Y, do.GiveLineClear(UP))["pn"]))
    assert line.refused(Y, off) == ["no_train_expected"]
    line.work(UP, lambda s, m: m.obtained)
    line.do(X, do.AskCancellation(UP, "Engine failed"))
    assert line.refused(Y, off) == ["no_train_expected"]


@pytest.mark.parametrize("instrument", ["daido", "push_button", "panel", "panel_single", "sge"])
def test_no_ticket_is_issued_with_the_last_stop_signal_off(instrument):
    line = line_of(instrument)
    line.authorise()
    assert line.refused(X, do.IssueTicket(UP, True)) == ["signals_not_normal"]


@pytest.mark.parametrize("instrument", ["panel", "panel_single"])
def test_a_panel_consents_only_with_its_signals_on(instrument):
    line = line_of(instrument)
    line.line_clear()
    line.do(Y, do.WorkSignal("reception", "off"))
    line.do(X, do.AskCancellation(UP, "Engine failed"))
    assert line.refused(Y, do.Consent(UP)) == ["signals_not_normal"]


def test_cancel_is_not_pressed_while_the_driver_holds_a_ticket():
    line = line_of("push_button")
    line.line_clear()
    line.do(X, do.IssueTicket(UP, True))
    assert line.refused(X, do.PressButton("cancel")) == ["ticket_outstanding"]


def test_cancel_last_signal_waits_for_the_cancel_button():
    cancel(line := line_of("push_button"))
    line.do(Y, do.RepeatPn(UP, line.section.end(X).last_pn))
    assert line.refused(X, do.SendBell("cancel_last")) == ["out_of_sequence"]


def test_cancel_last_signal_waits_for_s1_to_be_put_back():
    cancel(line := line_of("daido"))
    up_to(line, "switch s1 normal")
    assert line.refused(X, do.SendBell("cancel_last")) == ["out_of_sequence"]


def test_a_push_back_is_not_signalled_out_until_s2_has_counted_it():
    push_back(line := line_of("daido"))
    line.do(X, do.LogReturn(UP, True))
    line.speak(X, do.ReportReturn(UP))
    assert line.counters(X)["s2"] == 0
    assert line.refused(X, do.SendBell("train_out")) == ["out_of_sequence"]


def test_shunting_behind_a_train_on_sge_needs_the_shunt_key():
    line = line_of("sge")
    line.send_in()
    line.block("shunting")
    assert line.refused(X, do.LogShuntEntry()) == ["shunt_not_protected"]
    line.do(X, do.MoveKey("shunt", "out"), do.LogShuntEntry())


@pytest.mark.parametrize("instrument", WITH_SIDINGS)
def test_the_catch_points_are_worked_with_their_key_and_never_under_a_signal(instrument):
    line = line_of(instrument, catch_sidings=(Y,))
    line.despatch()
    line.do(Y, do.LogStop(UP))
    assert line.refused(Y, do.WorkPoints("catch", "set")) == ["out_of_sequence"]
    line.do(Y, KEY_OUT)
    assert line.refused(Y, do.MoveKey("catch_siding", "out")) == ["sm_key_out"]
    line.do(Y, KEY_IN, do.MoveKey("catch_siding", "out"), do.WorkPoints("catch", "set"))
    line.do(Y, do.WorkSignal("reception", "off"))
    assert line.refused(Y, do.WorkPoints("catch", "normal")) == ["signals_not_normal"]
    assert line.refused(Y, do.MoveKey("catch_siding", "in")) == ["points_not_normal"]


@pytest.mark.parametrize(
    ("instrument", "begin", "step"),
    [
        ("daido", cancel, "bell cancel_last"),
        ("daido", run, "handle line_closed"),
        ("push_button", run, "button line_closed"),
        ("panel_single", cancel, "button cancel"),
    ],
)
def test_the_line_is_not_closed_with_a_siding_key_out(instrument, begin, step):
    begin(line := line_of(instrument, catch_sidings=(Y,)))
    who, action = up_to(line, step)
    line.do(Y, do.MoveKey("catch_siding", "out"))
    assert line.refused(who, action) == ["siding_key_out"]


def test_tokens_are_not_added_or_removed_with_the_handles_turned():
    line = line_of("neale_ball")
    line.line_clear()
    spare = line.section.end(X).tokens[0]
    assert line.refused(M, do.RemoveToken(spare, "damaged", "Cracked")) == ["instrument_not_normal"]
    assert line.refused(M, do.AddToken(99, X, "New")) == ["instrument_not_normal"]


def test_a_token_of_another_class_is_not_repeated():
    line = line_of("neale_ball", token_class="A")
    line.line_clear()
    assert line.refused(Y, do.RepeatToken(UP, line.section.token_out.number, "B")) == ["wrong_token"]


def test_a_token_is_not_inserted_while_its_train_is_in_the_section():
    line = line_of("neale_ball")
    line.authorise()
    line.do(X, do.ReportIrregularEntry(UP, X, "Passed the signal at on"))
    assert "train_not_arrived" in line.refused(X, do.InsertToken(line.section.token_out.number))


def test_with_no_communication_a_cancelled_line_clear_stands_until_its_token_is_safe():
    line = line_of("neale_ball")
    line.line_clear()
    line.do(X, do.ReportTotalInterruption("Cable cut"), do.AskCancellation(UP, "Engine failed"))
    assert line.outcomes() == []
    line.do(X, do.AccountForToken(line.section.token_out.number, "secured"))
    assert line.outcomes() == ["cancelled"]


def test_the_sm_key_locks_the_reset_buttons_and_the_slip_siding_key():
    line = line_of("panel_single", slip_sidings=(X,), evaluator=Y)
    line.line_clear()
    line.do(Y, do.ReportAxleCounter("Red with nothing inside"), do.VerifyClear())
    line.do(X, do.VerifyClear())
    reset = ((X, do.PressButton("reset_coop")), (Y, do.PressButton("reset")))
    for who, action in ((X, do.MoveKey("slip_siding", "out")), *reset):
        line.do(who, KEY_OUT)
        assert line.refused(who, action) == ["sm_key_out"], action
        line.do(who, KEY_IN, action)


@pytest.mark.parametrize("code", ["testing", "given_in_error", "obstruction_removed"])
def test_the_sm_key_locks_the_rarer_signals_too(code):
    line = line_of("daido")
    line.exchange(X, "obstruction_danger")
    line.do(X, KEY_OUT)
    assert line.refused(X, do.SendBell(code)) == ["sm_key_out"]


@pytest.mark.parametrize(("begin", "code"), [(run, "train_entering"), (run, "train_out"), (cancel, "cancel_last")])
def test_no_signal_is_sent_over_one_that_is_unanswered(begin, code):
    begin(line := line_of("daido"))
    who, signal = up_to(line, f"bell {code}")
    line.do(who, do.SendBell("call_attention"))
    assert line.refused(who, signal) == ["signal_not_acknowledged"]


def test_a_cancellation_goes_no_further_with_a_signal_off():
    line = line_of("daido")
    line.authorise()
    line.do(Y, do.WorkSignal("reception", "off"))
    assert "signals_not_normal" in line.refused(X, do.TurnSwitch("s1", "reversed"))
    line.do(X, do.WorkSignal("lss", "on"))
    assert "signals_not_normal" in line.refused(X, do.SendBell("cancel_last"))


@pytest.mark.parametrize(
    ("instrument", "action"), [("daido", do.TurnHandle("line_closed")), ("push_button", do.PressButton("line_closed"))]
)
def test_the_line_is_not_closed_with_the_reception_signals_off(instrument, action):
    line = line_of(instrument)
    line.send_in()
    line.do(Y, do.WorkSignal("reception", "off"), do.LogArrival(UP, True))
    assert "signals_not_normal" in line.refused(Y, action)


def test_a_train_in_the_section_is_neither_cancelled_nor_closed_behind():
    line = line_of("push_button")
    line.send_in()
    assert "train_in_section" in line.refused(X, do.SendBell("cancel_last"))
    assert "train_in_section" in line.refused(Y, do.PressButton("line_closed"))


def test_s2_stays_reversed_while_the_reception_signals_are_off():
    push_back(line := line_of("daido"))
    line.do(X, do.TurnSwitch("s2", "reversed"), do.WorkSignal("reception", "off"), do.LogReturn(UP, True))
    assert line.refused(X, do.TurnSwitch("s2", "normal")) == ["signals_not_normal"]


def test_a_train_that_came_back_incomplete_is_not_reported_back():
    push_back(line := line_of("daido"))
    line.do(X, do.LogReturn(UP, False))
    assert "train_incomplete" in line.refused(X, do.ReportReturn(UP))


@pytest.mark.parametrize("instrument", KINDS)
def test_while_the_instruments_work_a_train_is_not_counted_out_by_telephone(instrument):
    line = line_of(instrument)
    line.send_in()
    line.do(Y, do.WorkSignal("reception", "off"), do.LogArrival(UP, True))
    assert line.refused(Y, do.ReportArrival(UP)) == ["not_suspended"]
