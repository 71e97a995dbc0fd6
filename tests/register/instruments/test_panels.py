"""What both block panels share: cancellation by Y, closing by timer, and the axle counter reset."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import NEXT, UP, M, X, Y, line_of


@pytest.fixture(params=["panel", "panel_single"])
def line(request):
    return line_of(request.param)


def cancel_together(line):
    assert line.refused(Y, do.PressButton("cancel")) == ["no_consent", "no_cooperation"]
    assert "pn" in line.do(Y, do.Consent(UP))
    line.do(X, do.PressButton("cancel_coop"))
    line.shows(Y, coop="yellow")
    line.do(Y, do.PressButton("cancel"))
    line.shows(X, tgt="flashing_green", cancel="off")
    line.shows(Y, tcf="flashing_green", cancel="flashing_yellow", coop="off")
    line.wait(119)
    assert line.stage() == "closing"
    line.wait(1)
    line.shows(X, Y, tgt="off", tcf="off", cancel="off")
    assert (line.stage(), line.counters(X)["cancel"], line.counters(Y)["cancel"]) == ("closed", 0, 1)


def test_cancellation(line):
    line.line_clear(UP)
    assert line.refused(Y, do.Consent(UP)) == ["out_of_sequence"]
    line.do(X, do.AskCancellation(UP, "Engine failed"))
    cancel_together(line)


def test_push_back(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"), do.AdvisePushBack(UP, "Stalled"))
    assert line.refused(X, do.PressButton("cancel_coop")) == ["train_in_section"]
    line.do(X, do.PressButton("ackn"), do.LogReturn(UP, True), do.ReportReturn(UP))
    line.shows(X, tgt="flashing_green", section_buzzer="sounding")
    cancel_together(line)


def test_repeating_the_pn_is_not_consent(line):
    line.line_clear(UP)
    line.speak(X, do.AskCancellation(UP, "Engine failed"))
    line.do(X, do.PressButton("cancel_coop"))
    assert line.refused(Y, do.PressButton("cancel")) == ["no_consent"]


def test_co_operation_lasts_a_minute(line):
    line.line_clear(UP)
    line.do(X, do.AskCancellation(UP, "Engine failed"), do.PressButton("cancel_coop"))
    line.do(Y, do.Consent(UP))
    line.wait(60)
    line.shows(Y, coop="yellow")
    line.wait(1)
    assert line.refused(Y, do.PressButton("cancel")) == ["no_cooperation"]


def test_the_senders_signal_counts_when_line_clear_is_given(line):
    line.authorise()
    line.fail("link_failure")
    line.do(X, do.LogEntry(UP))
    line.arrive()
    line.speak(Y, do.ReportArrival(UP))
    line.do(X, do.AskLineClear(NEXT, "goods"))
    line.do(M, do.Certify("Link restored"))
    line.resume()
    assert line.refused(Y, do.GiveLineClear(NEXT)) == ["instrument_not_normal"]


def test_the_optional_signals_may_follow_the_closing(line):
    line.run(UP)
    line.do(Y, do.AdviseTime(UP, "arrival"))
    line.exchange(Y, "train_out", UP)
    assert {event.fact.row for event in line.events()[-3:]} == {1}
    assert line.refused(X, do.AdviseTime(UP, "arrival")) == ["wrong_station"]


@pytest.mark.parametrize(
    ("cause", "link", "equipment"), [("link_failure", "yellow", "green"), ("instrument_failure", "off", "red")]
)
def test_failure_lamps(line, cause, link, equipment):
    line.fail(cause)
    line.shows(X, Y, link_fail=link, equipment=equipment)
    assert line.refused(X, do.PressButton("ackn")) == ["block_suspended"]


def test_axle_counter_reset(line):
    assert line.refused(Y, do.VerifyClear()) == ["out_of_sequence"]
    line.do(Y, do.ReportAxleCounter("Red with no train", from_=X))
    assert line.refused(X, do.AskLineClear(UP, "goods")) == ["instrument_not_normal"]
    line.do(X, do.VerifyClear())
    assert line.refused(X, do.PressButton("reset_coop")) == ["no_private_number"]
    line.do(Y, do.VerifyClear())
    assert line.refused(Y, do.PressButton("reset")) == ["no_cooperation"]
    line.do(X, do.PressButton("reset_coop"))
    line.shows(Y, reset_coop="yellow")
    line.wait(61)
    assert line.refused(Y, do.PressButton("reset")) == ["no_cooperation"]
    line.do(X, do.PressButton("reset_coop"))
    line.do(Y, do.PressButton("reset"))
    assert (line.counters(X)["reset"], line.counters(Y)["reset"]) == (0, 1)
    line.run(UP)


def test_only_the_evaluator_end_resets():
    line = line_of("panel_single", evaluator=X)
    line.do(X, do.ReportAxleCounter("Red with no train"), do.VerifyClear())
    line.do(Y, do.VerifyClear())
    assert line.refused(X, do.PressButton("reset_coop")) == ["wrong_station"]
    line.do(Y, do.PressButton("reset_coop"))
    assert line.refused(Y, do.PressButton("reset")) == ["wrong_station"]


def test_an_indication_that_may_be_true_is_not_reset(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"), do.ReportAxleCounter("Looks wrong", from_=X))
    line.do(Y, do.SendBell("train_divided"))
    assert line.refused(X, do.VerifyClear()) == ["train_in_section", "section_obstructed"]


def test_an_arrow_that_stays_red_behind_a_train_closes_on_the_reset(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"))
    line.do(Y, do.ReportAxleCounter("Stays red", from_=X), do.LogArrival(UP, True), do.VerifyClear())
    line.shows(Y, tcf="red")
    line.do(X, do.VerifyClear(), do.PressButton("reset_coop"))
    line.do(Y, do.PressButton("reset"))
    assert line.outcomes() == ["completed"]


def test_the_signal_stays_on_against_line_occupied(line):
    line.line_clear(UP)
    line.do(X, do.ReportAxleCounter("Turned red", from_=X))
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["instrument_not_normal"]
