"""The quick worlds of three stations, and faults planted in them."""

import pytest

from register.application import actions, junction
from register.junction.surroundings import looks_around
from register.section.running import moves
from tests.safety.explorer import explore
from tests.safety.test_teeth import take_away
from tests.safety.worlds import WORLDS


def assert_breaks(invariant, world, instrument="panel"):
    survey = explore(instrument, WORLDS[world], until=invariant)
    assert invariant in survey.broken, survey.report()


@pytest.mark.parametrize(
    ("instrument", "world"), [("panel", "admitting"), ("panel_single", "crossing"), ("neale_ball", "defect")]
)
def test_no_line_is_set_for_two_trains_and_no_train_is_lost(instrument, world):
    survey = explore(instrument, WORLDS[world])
    assert not survey.failures, survey.report()
    assert survey.exhausted


@pytest.mark.parametrize(
    ("precondition", "world", "invariant"),
    [
        ("line_is_for_no_other", "admitting", "one_train"),
        ("no_other_is_admitted", "admitting", "one_train"),
        ("reception_signals_on", "admitting", "one_train"),
        ("line_is_empty", "admitting", "clear_road"),
        ("line_is_not_blocked", "blocked_line", "clear_road"),
        ("gear_is_connected", "disconnection", "clear_road"),
        ("starter_may_be_passed", "defect", "starter"),
        ("known_to_be_complete", "tail_lamp", "tail_lamp"),
        ("no_runaway_approaching", "runaway", "runaway"),
    ],
)
def test_a_missing_precondition_is_found(monkeypatch, precondition, world, invariant):
    take_away(monkeypatch, "panel", precondition)
    assert_breaks(invariant, world)


@pytest.mark.parametrize(
    ("step", "world", "invariant"),
    [
        ("signal reception off", "admitting", "one_train"),
        ("authorise_reception", "admitting", "one_train"),
        ("signal lss off", "defect", "starter"),
        ("deliver_token", "defect", "starter"),
        ("bell train_out", "tail_lamp", "tail_lamp"),
        ("give_line_clear", "runaway", "runaway"),
    ],
)
def test_a_step_that_forgets_to_look_around_is_found(monkeypatch, step, world, invariant):
    monkeypatch.setattr(junction, "looks_around", lambda station, x: x.step != step and looks_around(station, x))
    assert_breaks(invariant, world, "neale_ball")


@pytest.mark.parametrize(
    ("module", "name", "world", "invariant"),
    [
        (actions, "sightings", "admitting", "one_place"),
        (actions, "struck_out", "struck_placed", "one_place"),
        (actions, "lines_set_twice", "struck_shunt", "one_train"),
        (moves, "receiving", "runaway", "guidance"),
    ],
)
def test_a_part_that_does_nothing_is_found(monkeypatch, module, name, world, invariant):
    monkeypatch.setattr(module, name, lambda *given: ())
    assert_breaks(invariant, world)
