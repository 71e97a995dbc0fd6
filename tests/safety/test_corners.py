"""Corners of the rules that exploration reaches and ordinary working seldom does."""

from dataclasses import replace
from datetime import timedelta

import pytest

from register.catalogue import commands as do
from register.catalogue.facts import LineClosed
from register.kernel.event import Event
from register.section.evolve import evolve
from register.section.model.layout import Gate
from register.section.obligations import obligations
from tests.safety.alphabet import WHY
from tests.safety.play import Play
from tests.safety.scene import START, is_at_rest


@pytest.mark.parametrize("instrument", ["panel", "sge"])
def test_a_train_is_not_sent_along_both_lines_at_once(instrument):
    wrong_line = do.IssueAuthority("T1", "T/A 602", WHY, "Y")
    assert Play(instrument).suspend("obstruction", "Y").ask("T1").codes("X", wrong_line) == ["authority_outstanding"]
    play = Play(instrument).suspend("obstruction", "Y").do("X", wrong_line)
    assert play.codes("X", do.AskLineClear("T1", "relief")) == ["authority_outstanding"]
    play.ask("T2")


def test_a_material_train_waits_for_the_token_of_the_train_counted_out():
    play = Play("neale_ball").ask().entered().do("X", do.WorkSignal("lss", "on")).suspend().counted_out().line_block()
    material = do.IssueAuthority("MT1", "T/462", WHY)
    assert play.codes("X", material) == ["token_not_inserted"]
    play.do("Y", do.InsertToken(1)).do("X", material)


def test_a_second_train_to_examine_does_not_release_the_line_beside_the_first():
    play = Play("panel").ask("T1").entered().ask("T2", "Y").entered()
    play.exchange("X", "stop_and_examine", "T1").exchange("X", "stop_and_examine", "T2").closed()
    assert play.codes("Y", do.AskLineClear("T3", "goods")) == ["section_obstructed"]


def test_a_test_ends_when_line_clear_is_given_for_a_real_train():
    play = Play("daido").ask().exchange("X", "testing").agreed()
    assert play.codes("X", do.RecordTest("ok", WHY)) == ["out_of_sequence"]


def test_a_timers_closing_sets_no_floor_under_later_times():
    section, later = Play("panel").ask().obtained().section, START + timedelta(seconds=120)
    closing = Event("section/X-Y", 9, LineClosed(1, "T1", "cancelled"), later, later)
    assert evolve(section, closing).last_at == START
    assert evolve(section, replace(closing, station="Y", follows=8)).last_at == later


def test_a_gate_opened_in_front_of_a_train_with_authority_is_put_to_both_ends():
    play = Play("daido", gates=(Gate("7", "Y"),)).ask().until(lambda m: m.lss_off).do("Y", do.LogGateOpened("7"))
    assert [(x.station, x.code) for x in obligations(play.section, START)] == [("X", "gate_open"), ("Y", "gate_open")]
    assert (play.offered("X"), play.offered("Y")) == ([], [do.AskGate("T1", "7")])
    assert not list(obligations(play.until(lambda m: m.gates_closed).section, START))


def test_gates_are_offered_but_not_required_for_a_written_authority():
    play = Play("daido", gates=(Gate("7", "X"),)).suspend("obstruction")
    play.do("X", do.IssueAuthority("R1", "T/A 602", WHY))
    assert play.offered("X") == [do.AskGate("R1", "7")]
    play.do("X", do.LogEntry("R1"))


def test_the_signal_is_put_on_so_that_the_token_can_go_back_when_the_instruments_fail():
    play = Play("neale_ball").ask().until(lambda m: m.lss_off).suspend()
    assert play.offered("X") == [do.WorkSignal("lss", "on")]
    assert play.entered().section.movements[0].ticket == 1


@pytest.mark.parametrize(("instrument", "station", "key"), [("daido", "X", "shunt"), ("panel", "Y", "lcb")])
def test_a_key_that_holds_up_an_agreed_line_clear_is_offered_back(instrument, station, key):
    play = Play(instrument).ask().agreed().do(station, do.MoveKey(key, "out"))
    assert play.offered(station)[0] == do.MoveKey(key, "in")


def test_the_shunt_key_of_the_end_that_granted_a_block_back_is_offered_back():
    play = Play("sge").do("X", do.AskBlock("block_back", WHY, "P1")).do("Y", do.GrantBlock(24, 1))
    play.do("X", do.RepeatBlockPn(24), do.SendBell("is_line_clear"), do.TurnHandle("tol"))
    play.do("Y", do.Acknowledge("is_line_clear"), do.MoveKey("shunt", "out")).do("X", do.GiveBackBlock(52, 1))
    assert do.MoveKey("shunt", "in") in play.offered("Y")


def test_the_line_clear_of_a_failed_test_is_cancelled_by_telephone():
    play = Play("daido").exchange("X", "testing").ask(category="testing").agreed()
    play.do("X", do.RecordTest("failed", WHY)).closed().do(None, do.Certify(WHY))
    assert is_at_rest(play.do("X", do.Resume()).do("Y", do.Resume()).section)


@pytest.mark.parametrize("instrument", ["panel", "panel_single"])
def test_reset_coop_is_not_offered_again_while_it_is_held(instrument):
    play = Play(instrument).do("X", do.ReportAxleCounter(WHY, "X"), do.VerifyClear()).do("Y", do.VerifyClear())
    assert play.offered("X")[0] == do.PressButton("reset_coop")
    assert do.PressButton("reset_coop") not in play.do("X", do.PressButton("reset_coop")).offered("X")


def test_the_pn_of_a_line_clear_that_is_being_cancelled_need_not_be_repeated():
    play = Play("daido").ask().do("Y", do.GiveLineClear("T1", 24)).do("X", do.AskCancellation("T1", WHY, 52))
    assert (play.offered("X"), play.offered("Y")) == ([], [do.RepeatPn("T1", 52)])


def test_one_train_number_on_both_lines_gets_a_gate_pn_for_each():
    play = Play("panel", gates=(Gate("7", "X"),)).ask("T1", "X").ask("T1", "Y")
    for pn in (11, 12):
        play.do("X", do.AskGate("T1", "7"), do.LogGateClosed("T1", "7", pn))
    assert [movement.gates_closed for movement in play.section.movements] == [{"7"}, {"7"}]


def test_a_train_that_enters_on_a_cancelled_line_clear_needs_a_fresh_pn_for_its_ticket():
    play = Play("daido").ask().obtained().do("X", do.AskCancellation("T1", WHY, 52)).do("Y", do.RepeatPn("T1", 52))
    play.do("X", do.ReportIrregularEntry("T1", "X", WHY)).suspend()
    assert "no_private_number" in play.codes("X", do.IssueTicket("T1"))
    play.do("Y", do.AcceptTrain("T1", 61)).do("X", do.RepeatPn("T1", 61), do.IssueTicket("T1"))


def test_a_second_danger_stands_although_the_first_signal_is_unanswered():
    play = Play("daido").do("X", *(do.SendBell("obstruction_danger", None, why) for why in ("Tree", "Flood", "Tree")))
    play.do("Y", do.Acknowledge("obstruction_danger")).do("X", do.SendBell("obstruction_danger", None, "Tree"))
    play.do("Y", do.Acknowledge("obstruction_danger")).exchange("X", "obstruction_removed")
    assert [danger.nature for danger in play.section.obstructions] == ["Flood"]


def test_train_divided_for_a_second_train_does_not_forget_the_first():
    play = Play("panel").ask("T1").entered().ask("T2", "Y").entered()
    play.exchange("Y", "train_divided", "T1").exchange("Y", "train_divided", "T2").do("X", do.LogArrival("T2", True))
    assert play.codes("Y", do.SendBell("obstruction_removed")) == ["train_in_section"]


def test_train_divided_refuses_an_enquiry_for_the_other_line_even_as_a_repeat():
    divided = do.SendBell("train_divided", "T1")
    play = Play("panel").ask().entered().do("Y", divided).opened_under_caution().ask("T2", "Y").do("Y", divided)
    assert [movement.train for movement in play.section.movements] == ["T1"]


def test_no_engine_goes_to_open_communication_while_a_token_is_out():
    play = Play("neale_ball").ask().entered().do("X", do.WorkSignal("lss", "on"))
    play.do("Y", do.LogArrival("T1", True)).interrupted()
    engine = do.IssueAuthority("E1", "T/B 602", WHY)
    assert play.codes("X", engine) == ["token_not_inserted"]
    play.do("Y", do.InsertToken(1)).do("X", engine)


def test_the_pns_for_relief_cannot_displace_that_of_its_arrival():
    play = Play("panel").disabled().send("R1", "T/A 602").do("X", do.AdviseRelief("R1", "Y"))
    play.do("Y", do.LogArrival("R1", True), do.ReportArrival("R1"))
    assert play.codes("Y", do.AcknowledgeRelief("R1")) == ["out_of_sequence"]
    assert play.codes("X", do.AdviseRelief("R1", "Y")) == ["out_of_sequence"]


def test_no_track_machine_follows_one_that_is_coming_back():
    play = Play("daido").line_block().send("M1", "T/465").do("X", do.AdvisePushBack("M1", WHY))
    assert "previous_train_not_out" in play.codes("X", do.IssueMachineOrder("M2", WHY))


def test_no_train_follows_one_that_is_to_be_examined():
    play = Play("panel").interrupted().send("T1", "T/C 602").wait(30).exchange("X", "stop_and_examine", "T1")
    assert play.codes("X", do.IssueAuthority("T2", "T/C 602", WHY)) == ["section_obstructed"]


def test_nothing_is_shunted_behind_a_train_that_came_in_incomplete():
    play = Play("neale_ball").ask().entered().do("Y", do.LogArrival("T1", False))
    assert play.codes("X", do.AskBlock("shunting", WHY, "P1")) == ["previous_train_not_out"]


def test_the_signal_is_put_on_for_a_ticket_after_the_token_is_secured():
    play = Play("neale_ball").ask().until(lambda m: m.lss_off).suspend().do("X", do.AccountForToken(1, "secured"))
    assert play.offered("X") == [do.WorkSignal("lss", "on")]


def test_the_signal_is_not_put_on_for_relief_while_it_is_off_for_another_train():
    play = Play("panel").single_line().do("X", do.IssueAuthority("R1", "T/A 602", WHY, "Y"), do.LogEntry("R1"))
    assert do.WorkSignal("lss", "on") not in play.ask().until(lambda m: m.lss_off).offered("X")


def test_a_token_that_came_in_with_the_front_portion_is_offered_for_insertion_there():
    play = Play("neale_ball").disabled().do("Y", do.LogArrival("T1", False)).do("X", do.LogReturn("T1", True))
    assert play.offered("Y") == [do.InsertToken(1)]


def test_a_siding_key_left_out_from_a_suspension_is_offered_back():
    play = Play("daido", slip_sidings=("X",)).suspend().ask().do("X", do.MoveKey("slip_siding", "out")).resumed()
    assert do.MoveKey("slip_siding", "in") in play.agreed().offered("X")


def test_no_key_is_offered_for_a_shunt_behind_a_train_that_is_pushing_back():
    play = Play("push_button").ask().entered().shunt_granted().do("X", do.AdvisePushBack("T1", WHY))
    assert do.MoveKey("shunt", "out") not in play.offered("X")


def test_cancel_coop_is_not_offered_while_a_block_holds_the_line():
    play = Play("panel").ask().entered().shunt_granted().do("Y", do.MoveKey("lcb", "out"))
    play.do("X", do.LogReturn("T1", True), do.ReportReturn("T1")).do("Y", do.Consent("T1"))
    assert do.PressButton("cancel_coop") not in play.offered("X")


def test_an_unnamed_train_divided_outlasts_another_danger_while_any_train_is_inside():
    play = Play("neale_ball").exchange("X", "train_divided").exchange("X", "running_away")
    play.do("Y", do.ReportIrregularEntry("T1", "X", WHY)).exchange("X", "obstruction_removed")
    assert [danger.code for danger in play.section.obstructions] == ["train_divided"]
    assert [danger.code for danger in play.scene.ghost.dangers] == ["train_divided"]
