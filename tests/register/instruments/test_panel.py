"""The double-line block panel, step by step (BWM Ax1 3)."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import DOWN, UP, X, Y, line_of


@pytest.fixture
def line():
    return line_of("panel")


def arrows(line, shows):
    line.shows(X, tgt=shows, tcf="off")
    line.shows(Y, tcf=shows, tgt="off")


def test_despatch(line):
    line.shows(X, line_closed_tgt="yellow", line_free_tgt="green", snk_tgt="yellow", lss="red", sm_key="green")
    line.shows(Y, line_closed_tcf="yellow", line_free_tcf="green", snk_tcf="yellow", snoek="yellow")
    line.agree()
    line.do(X, do.PressButton("tgt"))
    arrows(line, "green")
    line.shows(X, line_closed_tgt="off", line_closed_tcf="yellow")
    line.do(X, do.WorkSignal("lss", "off"))
    line.shows(X, lss="green", snk_tgt="off")
    line.shows(Y, snoek="off")

    line.do(X, do.LogEntry(UP))
    arrows(line, "red")
    line.shows(X, lss="red", line_free_tgt="red", line_free_tcf="green", ackn_tgt="yellow", section_buzzer="sounding")
    line.do(X, do.PressButton("ackn", "tgt"), do.WorkSignal("lss", "on"))
    line.shows(X, ackn_tgt="off", section_buzzer="off", snk_tgt="yellow")
    line.shows(Y, ackn_tcf="yellow", section_buzzer="sounding", snoek="yellow")

    line.do(Y, do.PressButton("ackn", "tcf"), do.WorkSignal("reception", "off"), do.LogArrival(UP, True))
    arrows(line, "flashing_green")
    line.shows(X, Y, section_buzzer="sounding")
    line.shows(Y, line_free_tcf="green", snk_tcf="off", line_closed_tcf="off")
    line.do(Y, do.WorkSignal("reception", "on"))
    arrows(line, "off")
    line.shows(X, line_closed_tgt="yellow")
    assert line.outcomes() == ["completed"]


def test_the_two_lines_are_independent(line):
    line.despatch(UP)
    line.despatch(DOWN, Y)
    line.do(X, do.PressButton("ackn", "tgt"))
    line.shows(X, tgt="red", tcf="red", ackn_tgt="off", ackn_tcf="yellow", section_buzzer="sounding")
    line.do(X, do.WorkSignal("lss", "on"), do.WorkSignal("reception", "off"))
    line.arrive()
    assert (line.stage(X), line.stage(Y)) == ("closed", "occupied")


def test_the_lcb_key_refuses_line_clear_and_x_asks_afresh(line):
    line.do(Y, do.MoveKey("lcb", "out"))
    line.do(X, do.AskLineClear(UP, "goods"))
    assert line.refused(Y, do.GiveLineClear(UP)) == ["lcb_key_out"]
    line.do(Y, do.RefuseLineClear(UP, "Gate open"), do.MoveKey("lcb", "in"))
    assert line.refused(Y, do.GiveLineClear(UP)) == ["no_enquiry"]
    line.agree()
    line.do(Y, do.MoveKey("lcb", "out"))
    assert line.refused(X, do.PressButton("tgt")) == ["lcb_key_out"]
    line.run(DOWN, Y)


def test_the_lcb_key_holds_the_section_open_behind_a_train(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"))
    line.do(Y, do.MoveKey("lcb", "out"), do.LogArrival(UP, True))
    arrows(line, "flashing_green")
    line.do(Y, do.MoveKey("lcb", "in"))
    assert line.stage() == "closed"


def test_after_a_push_back_cancel_needs_the_lcb_key_in(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"), do.LogReturn(UP, True), do.ReportReturn(UP), do.PressButton("cancel_coop"))
    line.do(Y, do.Consent(UP), do.MoveKey("lcb", "out"))
    assert line.refused(Y, do.PressButton("cancel")) == ["lcb_key_out"]


@pytest.mark.parametrize(("kind", "keeper", "arrow"), [("block_forward", Y, "tgt"), ("block_back", X, "tcf")])
def test_block_forward_and_block_back(line, kind, keeper, arrow):
    line.block(kind)
    assert line.refused(X, do.LogShuntEntry()) == ["shunt_not_protected"]
    line.do(keeper, do.MoveKey("lcb", "out"))
    line.do(X, do.LogShuntEntry())
    line.shows(X, **{f"line_free_{arrow}": "red", f"line_closed_{arrow}": "off", f"ackn_{arrow}": "yellow"})
    assert line.refused(keeper, do.MoveKey("lcb", "in")) == ["train_in_section"]
    assert line.refused(line.other(keeper), do.AskLineClear(UP, "goods")) == ["line_blocked"]
    line.run(DOWN, keeper)

    line.do(X, do.LogShuntReturn())
    line.shows(X, **{f"line_free_{arrow}": "green", f"line_closed_{arrow}": "yellow"})
    assert line.refused(Y, do.ConfirmBlockClear()) == ["out_of_sequence"]
    line.speak(X, do.GiveBackBlock())
    assert line.section.blocks
    assert "pn" in line.do(Y, do.ConfirmBlockClear())
    line.do(keeper, do.MoveKey("lcb", "in"))
    line.run(UP, line.other(keeper))


def test_shunting_behind_a_train_stays_inside_the_last_stop_signal(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"))
    assert line.refused(X, do.AskBlock("block_forward", "Attach a van", "PILOT")) == ["previous_train_not_out"]
    line.block("shunting")
    line.do(Y, do.MoveKey("lcb", "out"))
    line.do(X, do.LogShuntEntry())
    line.arrive()
    line.shows(X, line_free_tgt="green", tgt="flashing_green")
    line.follow()
    assert line.outcomes() == ["completed"]


def begin_push_back(line):
    line.despatch()
    line.do(X, do.WorkSignal("lss", "on"), do.AdvisePushBack(UP, "Stalled"))


def test_the_signal_taken_off_for_a_train_pushing_back_must_be_on_before_its_line_closes(line):
    begin_push_back(line)
    line.do(X, do.WorkSignal("reception", "off"), do.LogReturn(UP, True), do.ReportReturn(UP))
    line.do(Y, do.Consent(UP))
    line.do(X, do.PressButton("cancel_coop"))
    assert line.refused(Y, do.PressButton("cancel")) == ["signals_not_normal"]
    line.do(X, do.WorkSignal("reception", "on"))
    line.do(Y, do.PressButton("cancel"))


def test_the_reception_signal_for_a_train_on_the_other_line_holds_up_no_push_back(line):
    line.despatch(DOWN, Y)
    begin_push_back(line)
    line.do(X, do.WorkSignal("reception", "off"), do.LogReturn(UP, True), do.ReportReturn(UP))
    line.do(Y, do.Consent(UP))
    line.do(X, do.PressButton("cancel_coop"))
    line.do(Y, do.PressButton("cancel"))
    assert line.counters(Y)["cancel"] == 1


def test_each_end_is_told_when_it_presses_the_others_cancel_button(line):
    line.line_clear()
    line.do(X, do.AskCancellation(UP, "Engine failed"))
    line.do(Y, do.Consent(UP))
    assert line.refused(X, do.PressButton("cancel")) == ["wrong_station"]
    assert line.refused(Y, do.PressButton("cancel_coop")) == ["wrong_station"]


def test_a_departure_is_advised_after_the_line_has_closed_by_the_station_that_saw_it(line):
    line.despatch()
    assert line.refused(Y, do.AdviseTime(UP, "departure")) == ["wrong_station"]
    line.work(UP)
    assert line.refused(Y, do.AdviseTime(UP, "departure")) == ["wrong_station"]
    line.do(X, do.AdviseTime(UP, "departure"))
