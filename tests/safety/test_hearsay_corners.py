"""Corners of heard steps and retraction that exploration has reached."""

import pytest

from register.catalogue import commands as do
from tests.safety.alphabet import WHY
from tests.safety.hearsay import as_offered, is_clear
from tests.safety.play import Play
from tests.safety.worlds import WORLDS
from tests.safety.written import Written


def writing(instrument, on_paper=None):
    play = Play(instrument)
    play.scene = Written.of(play.scene, on_paper)
    return play


def last_entry(play):
    return play.scene.steps[-1].own.version


def retracting_last(play):
    return do.Retract(last_entry(play), WHY)


def places(play):
    return {movement.train: movement.place for movement in play.section.movements}


def test_a_token_that_has_come_in_unread_is_not_counted_before_it_is_inserted():
    play = writing("neale_ball", on_paper="X").do("Y", do.AskLineClear("T1", "goods", heard=True))
    play.do("Y", do.GiveLineClear("T1", 41), do.RepeatPn("T1", 41, heard=True))
    play.do("Y", do.SendBell("is_line_clear", "T1", heard=True), do.TurnHandle("tcf"), do.Acknowledge("is_line_clear"))
    play.do("Y", do.SendBell("train_entering", "T1", heard=True), do.Acknowledge("train_entering"))
    held = play.do("Y", do.LogArrival("T1", True)).section.end("Y").tokens
    assert play.codes("Y", do.CountTokens((1, *held))) == ["token_not_inserted"]
    play.do("Y", do.CountTokens(held), do.InsertToken(1), do.CountTokens((1, *held)))


def test_an_arrival_is_disputed_although_another_train_was_given_its_number_by_mistake():
    play = writing("panel").ask("T1").entered().do("X", do.WorkSignal("lss", "on"))
    play.do("X", do.LogArrival("T1", True, heard=True)).ask("T1", "Y")
    play.do("Y", do.Correct(last_entry(play), "train", "T2", WHY), do.Dispute(WHY, "T1"))
    assert places(play) == {"T1": "inside", "T2": "waiting"}


def test_a_presumed_arrival_is_struck_with_its_signal_whatever_was_presumed_in_between():
    play = writing("panel_single").do("Y", do.ReportIrregularEntry("T2", "X", WHY), do.WorkSignal("reception", "off"))
    play.do("X", do.LogArrival("T2", True, heard=True), do.ReportIrregularEntry("T1", "X", WHY))
    play.do("X", do.SendBell("train_out", "T1", heard=True))
    assert places(play.do("X", retracting_last(play)))["T1"] == "inside"


def test_an_arrival_is_not_struck_from_under_a_closing_that_a_presumed_key_brought_about():
    play = writing("panel_single").ask().entered().do("X", do.WorkSignal("lss", "on"))
    play.do("Y", do.MoveKey("shunt", "out"), do.LogArrival("T1", True))
    retraction = retracting_last(play)
    play.do("X", do.AskLineClear("T2", "goods", heard=True))
    assert play.codes("Y", retraction) == ["already_answered"]
    assert places(play.do("X", retracting_last(play)).do("Y", retraction)) == {"T1": "inside"}


def test_the_means_are_not_struck_from_under_a_presumed_ticket():
    play = writing("daido").ask().agreed().suspend()
    retraction = retracting_last(play)
    play.do("Y", do.AdviseTime("T1", "departure", heard=True))
    assert play.codes("Y", retraction) == ["already_answered"]


def test_a_retraction_does_not_give_one_train_two_rows():
    play = writing("daido", on_paper="Y").do("X", do.ReportIrregularEntry("T1", "X", WHY))
    retraction = retracting_last(play.do("X", do.ReportArrival("T1", 41, heard=True)))
    play.do("X", do.RepeatPn("T1", 41), do.ReportIrregularEntry("T1", "X", WHY))
    assert play.codes("X", retraction) == ["already_answered"]


def test_a_word_for_one_line_is_not_struck_from_under_a_later_word_for_the_rest():
    play = writing("sge").suspend().do(None, do.Certify(WHY)).do("X", do.Resume()).do("Y", do.Resume("X"))
    retraction = retracting_last(play)
    assert play.do("Y", do.Resume()).codes("Y", retraction) == ["already_answered"]


def test_an_arrival_on_which_the_line_was_closed_is_refused_and_not_judged_further():
    play = writing("sge").ask().entered().until(lambda m: "train_entering" in m.signalled)
    retraction = retracting_last(play.do("X", do.LogArrival("T1", True, heard=True)))
    play.do("Y", do.SendBell("train_out", "T1"), do.TurnHandle("line_closed"), do.Acknowledge("train_out", heard=True))
    assert play.codes("X", retraction) == ["already_answered"]


@pytest.mark.parametrize("instrument", ["daido", "push_button"])
def test_the_steps_offered_close_the_line_after_a_paper_neighbours_time_release(instrument):
    play = writing(instrument, on_paper="Y").do("X", do.AskLineClear("T1", "goods", heard=True))
    accepted = next(x for x in as_offered(WORLDS["on_paper"], play.scene) if x.section.movements[0].signalled)
    *_, scene = as_offered(WORLDS["on_paper"], accepted.take("X", do.AskCancellation("T1", WHY, heard=True)))
    assert is_clear(scene.section)
