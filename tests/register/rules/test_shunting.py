"""Shunting behind a train, at both ends, and up to the Last Stop Signal (GR 8.06(3), 8.11; Ax1 3.9)."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import NEXT, UP, X, Y, line_of

SHUNT = do.AskBlock("shunting", "Draw a van out", "PILOT")
ASK = do.AskLineClear(NEXT, "goods")
OCCUPIED = ["previous_train_not_out"]


@pytest.fixture(params=["neale_ball", "push_button", "panel", "sge"])
def behind(request, x):
    """A train is going away from `x`, on an instrument that lets it shunt behind."""
    line = line_of(request.param)
    line.send_in(UP, x)
    return line


def enter(line, sender):
    """Takes the steps offered for this station's shunt until it is inside."""
    line.block("shunting", sender)
    row = line.section.blocks[-1].id
    while line.section.block(row).place != "inside":
        line.do(*next((who, each.action) for who in (X, Y) for each in line.proposals(who) if each.row == row))


def test_the_sender_shunts_behind_its_train_which_may_not_then_push_back(behind, x, y):
    if not behind.section.layout.double_line:
        assert behind.refused(y, SHUNT) == OCCUPIED
    enter(behind, x)
    assert behind.refused(x, do.AdvisePushBack(UP, "Stalled")) == ["line_blocked"]
    assert behind.refused(y, do.GiveBackBlock())[0] == "wrong_station"
    behind.settle()
    behind.restore()


def test_the_train_may_arrive_first_and_the_shunt_still_holds_the_line(behind, x, y):
    enter(behind, x)
    behind.arrive(UP, y)
    assert "line_blocked" in behind.refused(x, ASK)
    behind.settle()
    behind.restore()


def test_no_shunt_enters_behind_a_train_that_has_begun_to_push_back(behind, x):
    behind.block("shunting", x)
    behind.do(x, do.AdvisePushBack(UP, "Stalled"))
    assert behind.refused(x, do.LogShuntEntry())[0] == "previous_train_not_out"
    behind.settle()
    behind.restore()


def test_the_lcb_key_goes_back_to_close_a_push_back_though_a_shunt_was_granted(x, y):
    line = line_of("panel")
    line.send_in(UP, x)
    line.block("shunting", x)
    line.do(y, do.MoveKey("lcb", "out"))
    line.do(x, do.AdvisePushBack(UP, "Stalled"))
    taken = line.settle()
    assert taken.index((y, "key lcb in")) < taken.index((y, "button cancel"))
    assert line.outcomes() == ["pushed_back"]


def test_no_shunt_follows_a_train_that_has_left_vehicles_in_the_section(behind, x, y):
    behind.do(y, do.LogArrival(UP, False))
    assert behind.refused(x, SHUNT) == OCCUPIED


@pytest.mark.parametrize("instrument", ["daido", "panel_single"])
def test_other_instruments_shunt_only_at_line_closed(instrument, x):
    line = line_of(instrument)
    line.send_in(UP, x)
    assert line.refused(x, SHUNT) == OCCUPIED


def test_a_clear_sge_line_is_blocked_forward_instead(x):
    assert line_of("sge").refused(x, SHUNT) == ["not_fitted"]


def test_each_end_of_a_single_line_shunts_at_once_and_the_line_waits_for_both(single, x, y):
    enter(single, x)
    assert single.refused(x, SHUNT) == single.refused(y, do.AskBlock("line_block", "Rails")) == ["line_blocked"]
    enter(single, y)
    single.do(x, do.LogShuntReturn())
    if "shunt" in single.section.end(x).keys_out:
        assert single.refused(y, do.MoveKey("shunt", "in")) == ["train_in_section"]
        single.do(x, do.MoveKey("shunt", "in"))
    single.speak(x, do.GiveBackBlock())
    assert single.refused(x, ASK) == ["line_blocked"]
    single.settle()
    single.restore()


def test_when_both_ends_shunt_each_needs_its_own_key(daido, x, y):
    enter(daido, x)
    daido.block("shunting", y)
    assert daido.refused(y, do.LogShuntEntry()) == ["shunt_not_protected"]


def test_on_the_panel_the_sms_key_protects_a_shunt_up_to_the_signal(x, y):
    line = line_of("panel")
    line.block("shunting", x)
    assert line.refused(x, do.LogShuntEntry()) == ["shunt_not_protected"]
    line.do(x, do.MoveKey("sm", "out"), do.LogShuntEntry())
    assert line.refused(x, do.MoveKey("sm", "in")) == ["train_in_section"]
    line.settle()
    line.do(x, do.MoveKey("sm", "in"))
    line.restore()


def test_with_a_train_ahead_it_is_the_lcb_key(x, y):
    line = line_of("panel")
    line.send_in(UP, x)
    line.block("shunting", x)
    assert line.refused(x, do.MoveKey("sm", "out"), do.LogShuntEntry()) == ["shunt_not_protected"]
    line.do(y, do.MoveKey("lcb", "out"))
    line.do(x, do.LogShuntEntry())


def test_the_instruments_are_not_tested_with_a_shunt_inside(line, x, y):
    line.block("block_forward" if line.section.layout.double_line else "shunting", x)
    line.follow(lambda s: s.blocks[0].place == "inside")
    assert line.refused(y, do.SendBell("testing")) == ["train_in_section"]
    line.settle()
    line.exchange(y, "testing")
