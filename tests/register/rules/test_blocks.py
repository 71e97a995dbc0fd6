"""Shunting and engineering line blocks."""

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Invalid
from tests.support.memory import DOUBLE_LINE, DOWN, UP, X, Y, line_of

LINE_BLOCK = do.AskBlock("line_block", "Rail renewal")
SHUNT = do.AskBlock("shunting", "Attach a van", "PILOT")
ASK = do.AskLineClear(UP, "goods")


def test_a_line_block_is_asked_granted_and_given_back(line):
    line.do(X, LINE_BLOCK)
    assert line.refused(X, do.GrantBlock()) == ["wrong_station"]
    assert line.refused(X, do.GiveBackBlock()) == ["out_of_sequence"]
    line.do(Y, do.GrantBlock(41))
    assert line.refused(X, ASK) == line.refused(Y, ASK) == ["line_blocked"]
    assert line.refused(X, do.RepeatBlockPn(14)) == ["pn_mismatch"]
    line.do(X, do.RepeatBlockPn(41))
    assert line.refused(X, do.WithdrawBlock()) == ["no_enquiry"]
    assert "out_of_sequence" in line.refused(X, do.LogShuntEntry())
    line.do(X, do.GiveBackBlock(42))
    assert line.refused(X, ASK) == ["line_blocked"]
    line.do(Y, do.RepeatBlockPn(42))
    line.run(UP)


def test_a_request_is_refused_or_withdrawn_and_holds_nothing(daido):
    daido.do(X, LINE_BLOCK)
    assert daido.refused(Y, SHUNT) == ["line_blocked"]
    daido.do(Y, do.RefuseBlock("Express due"))
    daido.do(X, LINE_BLOCK, do.WithdrawBlock())
    assert daido.refused(Y, do.GrantBlock()) == ["no_enquiry"]
    assert [fact.outcome for fact in daido.facts(f.BlockEnded)] == ["refused", "withdrawn"]


def test_no_block_is_taken_on_a_line_that_a_train_has_or_wants(line):
    line.do(X, ASK)
    assert line.refused(Y, LINE_BLOCK) == ["enquiry_open"]
    line.do(Y, do.GiveLineClear(UP))
    assert line.refused(Y, LINE_BLOCK) == ["line_clear_outstanding"]
    line.follow(lambda s: s.stage(X) == "occupied")
    assert line.refused(Y, LINE_BLOCK) == ["previous_train_not_out"]


def test_a_block_is_not_granted_once_a_train_has_taken_the_line(daido):
    daido.do(X, LINE_BLOCK)
    daido.agree()
    assert daido.refused(Y, do.GrantBlock()) == ["line_clear_outstanding"]


@pytest.mark.parametrize("instrument", DOUBLE_LINE)
def test_one_line_of_a_double_line_is_blocked_alone(instrument):
    line = line_of(instrument)
    line.despatch(DOWN, Y)
    line.block("line_block", from_=X)
    assert line.refused(X, ASK) == ["line_blocked"]
    line.follow(lambda s: not s.movements)
    assert line.outcomes() == ["completed"]


def test_a_line_block_is_given_back_only_once_its_material_train_is_out(daido):
    daido.block("line_block")
    daido.fail("line_block")
    daido.do(X, do.IssueAuthority("BALLAST", "T/462", "To unload"), do.LogEntry("BALLAST"))
    assert daido.refused(X, do.GiveBackBlock()) == ["train_in_section"]
    daido.do(X, do.LogReturn("BALLAST", True))
    daido.speak(X, do.ReportReturn("BALLAST"))
    assert daido.refused(X, do.Resume()) == ["line_blocked"]
    daido.speak(X, do.GiveBackBlock())
    daido.resume()
    daido.run(UP)


@pytest.mark.parametrize("instrument", ["daido", "push_button", "panel_single"])
def test_shunting_with_the_shunt_key(instrument):
    line = line_of(instrument)
    line.do(X, SHUNT)
    assert line.refused(X, do.LogShuntEntry()) == ["no_private_number", "shunt_not_protected"]
    line.speak(Y, do.GrantBlock())
    assert line.refused(X, do.LogShuntReturn()) == ["train_not_entered"]
    line.do(X, do.MoveKey("shunt", "out"), do.LogShuntEntry())
    assert line.refused(X, do.MoveKey("shunt", "in")) == ["train_in_section"]
    assert line.refused(X, do.GiveBackBlock()) == ["train_in_section", "instrument_not_normal"]
    line.do(X, do.LogShuntReturn())
    assert line.refused(X, do.LogShuntEntry()) == ["out_of_sequence"]
    line.do(X, do.MoveKey("shunt", "in"))
    line.speak(X, do.GiveBackBlock())
    line.run(UP)


def test_the_other_ends_key_protects_a_shunt_when_ones_own_is_stuck(daido):
    daido.block("shunting")
    daido.do(Y, do.MoveKey("shunt", "out"))
    daido.do(X, do.LogShuntEntry())
    assert daido.section.blocks[0].place == "inside"


def test_an_end_with_its_shunt_key_out_neither_asks_nor_gives_line_clear(daido):
    daido.do(Y, do.MoveKey("shunt", "out"))
    assert daido.refused(Y, ASK) == ["instrument_not_normal"]
    daido.do(X, ASK)
    assert daido.refused(Y, do.GiveLineClear(UP)) == ["instrument_not_normal"]


def test_nothing_is_shunted_into_an_obstruction_and_no_relief_meets_a_shunt(daido):
    daido.block("shunting")
    daido.do(X, do.MoveKey("shunt", "out"))
    daido.fail("obstruction")
    assert daido.refused(X, do.LogShuntEntry()) == ["section_obstructed"]
    assert daido.refused(Y, do.IssueAuthority("RELIEF", "T/A 602", "To clear the line")) == ["line_blocked"]


def test_a_shunt_suits_its_instrument_and_names_its_train(daido):
    assert daido.refused(X, do.AskBlock("block_back", "Attach a van", "PILOT")) == ["not_fitted"]
    with pytest.raises(Invalid) as error:
        daido.attempt(X, do.AskBlock("shunting", "Attach a van"))
    assert error.value.field == "train"
