"""The quick part of the check on heard steps and retraction, and faults put in on purpose to show that it has teeth."""

import pytest

from register.catalogue import commands as do
from register.journal import striking
from register.section import taking
from register.section.heard import facts
from register.section.instruments import INSTRUMENTS
from register.section.model.case import Striking
from tests.safety import written
from tests.safety.explorer import explore
from tests.safety.hearsay import as_offered, is_clear
from tests.safety.hearsay_walks import walk_by_hearsay
from tests.safety.scene import opening
from tests.safety.worlds import WORLDS


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_the_steps_offered_take_trains_both_ways_past_a_neighbour_on_paper(instrument):
    scene = written.Written.of(opening(instrument), on_paper="Y")
    for train, heard in (("T1", None), ("T2", True), ("T3", True), ("T4", None)):
        asked = scene.take("X", do.AskLineClear(train, "passenger", heard=heard))
        *_, scene = as_offered(WORLDS["on_paper"], asked)
        past = scene.section.last_trains[-1]
        assert is_clear(scene.section)
        assert (past.train, past.sender, past.returned) == (train, "Y" if heard else "X", False)


@pytest.mark.parametrize("world", ["heard_by_x", "heard_by_y", "paper_retract", "renumbering"])
def test_every_state_is_safe_whoever_writes(world):
    survey = explore("panel", WORLDS[world])
    assert not survey.failures, survey.report()
    assert survey.exhausted


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_random_walks_by_hearsay_break_nothing(instrument):
    survey = walk_by_hearsay(instrument, range(4))
    assert not survey.failures, survey.report()
    assert "retract" in survey.accepted


def finds(invariant, instrument, world):
    return invariant in explore(instrument, WORLDS[world], limit=200, until=invariant).broken


def test_the_explorer_finds_a_disputed_arrival_that_leaves_the_train_out(monkeypatch):
    monkeypatch.setattr(facts.ArrivalDenied, "apply", lambda self, s, by: s)
    assert finds("hidden_train", "panel", "heard_by_x")


def test_the_explorer_finds_a_bell_signal_that_is_presumed(monkeypatch):
    monkeypatch.setattr(taking, "is_presumable", lambda action: action.KNOWN_BY == "sight" or action.TYPE == "bell")
    assert finds("presumed", "daido", "on_paper")


def test_the_explorer_finds_a_refusal_that_gives_a_pn_away(monkeypatch):
    monkeypatch.setattr(taking, "speaking_for", lambda section, station, train: section)
    assert finds("secret_pn", "panel", "put_back")


def test_the_explorer_finds_a_retraction_that_leaves_a_presumed_arrival_standing(monkeypatch):
    def but_presumed(timeline, cited):
        return [item for item in striking.to_strike(timeline, cited) if not item.entry.presumed]

    monkeypatch.setattr(written, "to_strike", but_presumed)
    assert finds("hidden_train", "daido", "paper_retract")


def test_the_explorer_finds_a_retraction_that_ignores_what_rests_on_the_entry(monkeypatch):
    def heedless(timeline, struck):
        return Striking(striking.striking(timeline, struck).struck)

    monkeypatch.setattr(written, "striking", heedless)
    assert finds("hidden_train", "panel", "retraction")
