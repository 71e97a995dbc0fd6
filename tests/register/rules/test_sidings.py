"""Slip and catch sidings, on every instrument that has them (BWM A 1.2(k), (l); B 3.4, 3.6)."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import DOWN, UP, WITH_SIDINGS, X, Y, line_of

SLIP_KEY, CATCH_KEY = do.MoveKey("slip_siding", "out"), do.MoveKey("catch_siding", "out")


@pytest.fixture(params=WITH_SIDINGS)
def line(request):
    return line_of(request.param, slip_sidings=(X,), catch_sidings=(Y,))


def test_the_slip_points_are_set_before_the_signal_and_restored_after_it(line):
    assert line.refused(X, SLIP_KEY) == ["key_locked"]
    line.line_clear(UP)
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["points_not_set"]
    assert line.refused(X, do.WorkPoints("slip", "set")) == ["out_of_sequence"]
    line.do(X, SLIP_KEY, do.WorkPoints("slip", "set"), do.WorkSignal("lss", "off"))
    assert line.refused(X, do.WorkPoints("slip", "normal")) == ["signals_not_normal"]
    assert line.refused(X, do.MoveKey("slip_siding", "in")) == ["points_not_normal"]


def test_the_catch_points_are_set_only_once_the_train_has_stopped(line):
    assert line.refused(Y, CATCH_KEY) == ["key_locked"]
    line.despatch(UP)
    line.do(Y, CATCH_KEY)
    assert line.refused(Y, do.WorkPoints("catch", "set")) == ["train_not_stopped"]
    assert line.refused(Y, do.WorkSignal("reception", "off")) == ["points_not_set"]
    line.do(Y, do.LogStop(UP), do.WorkPoints("catch", "set"), do.WorkSignal("reception", "off"))
    line.follow()
    assert line.outcomes() == ["completed"]


def test_the_section_does_not_close_with_the_other_ends_key_out(line):
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"))
    line.arrive()
    assert "siding_key_out" in line.refused(Y, do.SendBell("train_out"))
    assert line.stage() == "closing"


def test_a_key_is_free_only_for_its_own_direction_and_station(line):
    line.line_clear(DOWN, Y)
    assert line.refused(X, SLIP_KEY) == line.refused(Y, CATCH_KEY) == ["key_locked"]
    assert line.refused(Y, SLIP_KEY) == ["not_fitted"]


def test_the_keys_come_out_while_block_working_is_suspended(line):
    line.fail()
    line.do(X, SLIP_KEY)
    line.do(Y, CATCH_KEY)
    line.run(UP)
    assert line.outcomes() == ["completed"]
