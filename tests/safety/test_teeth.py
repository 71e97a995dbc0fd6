"""With the rules broken on purpose, something fails. Each case names what."""

from dataclasses import replace
from functools import cache

import pytest

from register.section.controls.rules import sm_key_in
from register.section.instruments import INSTRUMENTS
from register.section.private_numbers.rules import number_heard
from register.section.tokens.guards import no_token_out
from tests.safety.explorer import explore
from tests.safety.situations import SITUATIONS, catcher, guards, is_refused_by
from tests.safety.worlds import WORLDS


def alter(monkeypatch, instrument, steps):
    table = INSTRUMENTS[instrument]
    monkeypatch.setitem(INSTRUMENTS, instrument, replace(table, steps={**table.steps, **steps}))


def take_away(monkeypatch, instrument, precondition, only=None):
    steps = {
        name: step.without(*(each for each in step.requires if each.check.__name__ == precondition))
        for name, step in INSTRUMENTS[instrument].steps.items()
        if only in (None, name)
    }
    alter(monkeypatch, instrument, steps)


@cache
def situation(name, instrument):
    return SITUATIONS[name](instrument)


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_each_precondition_refuses_in_its_situation_and_nothing_else_does(instrument):
    for step, precondition in sorted(guards(instrument)):
        name = catcher(step, precondition)[0]
        play = situation(name, instrument)
        assert is_refused_by(play, step, precondition), f"{precondition} lets `{step}` through when: {name}"
        with pytest.MonkeyPatch.context() as patch:
            take_away(patch, instrument, precondition, only=step)
            assert not is_refused_by(play, step, precondition), f"`{step}` would not miss {precondition} when: {name}"


@pytest.mark.parametrize(
    ("precondition", "instrument", "world", "invariant"),
    [
        ("last_train_out", "panel_single", "both_ways", "line_free"),
        ("no_other_line_clear", "sge", "both_ways", "one_authority"),
        ("nothing_coming_the_other_way", "daido", "both_ways", "one_authority"),
        ("pn_obtained", "push_button", "both_ways", "line_clear"),
        ("enquiry_unanswered", "daido", "both_ways", "line_clear"),
        ("line_clear_live", "panel", "obstruction", "line_clear"),
        ("not_obstructed", "daido", "obstruction", "line_free"),
        ("not_closed_to_traffic", "neale_ball", "relief", "line_free"),
        ("no_block_granted", "neale_ball", "blocks", "blocks"),
        ("own_gates_closed", "sge", "gates", "gates"),
        ("all_gates_closed", "panel", "gates", "gates"),
        ("drawn_for_this_train", "neale_ball", "both_ways", "tokens"),
        ("no_token_out", "neale_ball", "failure", "tokens"),
        ("no_ticket_yet", "daido", "tickets", "one_authority"),
        ("driver_has_authority", "daido", "both_ways", "one_authority"),
        ("one_authority_at_a_time", "daido", "closed_line", "one_authority"),
        ("no_train_about_to_enter", "neale_ball", "blocks", "one_authority"),
        ("caution_order_issued", "panel", "cautions", "cautions"),
        ("cause_has_gone", "daido", "divided", "causes"),
        ("single_line_ticket_issued", "panel", "single_line", "single_line"),
        ("no_parting_alongside", "panel", "parting", "line_free"),
        ("axle_counter_would_see_it", "panel", "trolley", "line_occupied"),
        ("every_train_out", "panel", "interruption", "causes"),
    ],
)
def test_the_explorer_finds_the_harm_when_a_precondition_is_gone_from_every_step(
    monkeypatch, precondition, instrument, world, invariant
):
    take_away(monkeypatch, instrument, precondition)
    assert invariant in explore(instrument, WORLDS[world], thorough=False, until=invariant).broken


@pytest.mark.parametrize(
    ("step", "precondition", "instrument", "world", "breach"),
    [
        pytest.param(
            "issue_ticket",
            "line_shows_free",
            "panel",
            "line_occupied",
            "line_occupied: an authority is given over it",
            id="a ticket over Line Occupied",
        ),
        pytest.param(
            "resume",
            "axle_counters_reset",
            "panel",
            "line_occupied",
            "causes: Line Occupied ends without a reset",
            id="resuming wipes an axle counter fault",
        ),
        pytest.param(
            "issue_authority",
            "line_block_in_force",
            "sge",
            "material",
            "both_ends: the other end has granted no line block",
            id="a material train on one end's word",
        ),
        pytest.param(
            "deliver_token",
            "slip_points_set",
            "neale_ball",
            "sidings",
            "points: the slip points are not set",
            id="a token over unset slip points",
        ),
    ],
)
def test_the_explorer_finds_a_condition_that_one_step_forgets(
    monkeypatch, step, precondition, instrument, world, breach
):
    take_away(monkeypatch, instrument, precondition, only=step)
    assert breach in explore(instrument, WORLDS[world], thorough=False, until=breach.partition(":")[0]).failures


def test_the_explorer_finds_relief_that_cannot_be_counted_out_while_the_disabled_train_holds_the_token(monkeypatch):
    any_token = replace(no_token_out, when=lambda c: (pn := number_heard(c)) and pn.purpose == "return")
    alter(monkeypatch, "neale_ball", {"repeat_pn": INSTRUMENTS["neale_ball"].steps["repeat_pn"].needing(any_token)})
    survey = explore("neale_ball", WORLDS["disabled"], thorough=False, until="way_out")
    assert list(survey.failures) == ["way_out: a train cannot be counted out until another has moved"]


def test_the_explorer_finds_a_protective_action_that_can_be_refused(monkeypatch):
    danger = INSTRUMENTS["daido"].steps["bell obstruction_danger"]
    alter(monkeypatch, "daido", {"bell obstruction_danger": danger.needing(sm_key_in)})
    survey = explore("daido", WORLDS["keys"], thorough=False, until="protection")
    assert survey.failures == {"protection: `bell obstruction_danger` is refused": ["X key sm out"]}


def test_the_explorer_finds_a_dead_end(monkeypatch):
    monkeypatch.setitem(INSTRUMENTS, "daido", replace(INSTRUMENTS["daido"], has_closed=lambda *_: False))
    assert explore("daido", WORLDS["both_ways"], thorough=False).broken == {"dead_end"}


def test_the_explorer_finds_a_line_that_only_suspension_can_close(monkeypatch):
    monkeypatch.setitem(INSTRUMENTS, "panel", replace(INSTRUMENTS["panel"], has_closed=lambda *_: False))
    alphabet = (*WORLDS["tickets"].alphabet, "button tgt")
    survey = explore("panel", replace(WORLDS["failure"], alphabet=alphabet), thorough=False)
    assert list(survey.failures) == ["dead_end: the only way back is by suspension"]


def test_the_explorer_finds_a_procedure_that_strands_a_train(monkeypatch):
    monkeypatch.setitem(INSTRUMENTS, "sge", replace(INSTRUMENTS["sge"], procedure=INSTRUMENTS["sge"].procedure[:-1]))
    assert explore("sge", WORLDS["despatch"], until="guidance").broken == {"guidance"}
