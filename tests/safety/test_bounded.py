"""The part of the proof that is quick enough for every run. All of it is `python -m tests.safety`."""

import pytest

from register.section.instruments import INSTRUMENTS
from tests.safety.explorer import explore
from tests.safety.walks import walk
from tests.safety.worlds import DISTINCT, WORLDS, usable_steps, worlds_for


@pytest.mark.parametrize(
    ("instrument", "world"),
    [
        *((instrument, world) for world in ("despatch", "undoing") for instrument in DISTINCT),
        *((instrument, "failure") for instrument in ("neale_ball", "sge")),
    ],
)
def test_every_state_is_safe_and_leads_back_to_line_closed(instrument, world):
    survey = explore(instrument, WORLDS[world], thorough=world == "despatch")
    assert not survey.failures, survey.report()
    assert survey.exhausted


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_random_walks_over_every_action_break_nothing(instrument):
    survey = walk(instrument, range(12, 20))  # seeds with which every instrument gets a train away
    assert not survey.failures, survey.report()
    assert "give_line_clear" in survey.accepted


@pytest.mark.parametrize("instrument", DISTINCT)
def test_every_step_of_every_instrument_belongs_to_a_world(instrument):
    tried = {step for world in worlds_for(instrument) for x in (False, True) for step in world.steps(instrument, x)}
    assert tried >= usable_steps(instrument)


def test_only_the_tablet_instrument_is_explored_as_another():
    assert set(INSTRUMENTS) - set(DISTINCT) == {"neale_tablet"}
