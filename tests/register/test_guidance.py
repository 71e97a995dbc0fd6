"""The steps offered as `next` carry every procedure through, on every instrument."""

import pytest

from register.catalogue import commands as do
from register.catalogue.facts import LineClosed
from register.section.instruments import INSTRUMENTS
from register.section.model.layout import Gate
from tests.support.memory import line_of

every_instrument = pytest.mark.parametrize("instrument", INSTRUMENTS)


def outcomes(line):
    return [event.fact.outcome for event in line.events() if isinstance(event.fact, LineClosed)]


def assert_at_rest(line):
    for end in line.section.ends:
        assert (end.handle, end.keys_out, end.signals_off, end.points_set) == ("line_closed", set(), set(), set())
    assert line.section.token_out is None


@every_instrument
def test_trains_run_both_ways(railway, instrument):
    line = railway.line(instrument, keys_in=False)
    line.run("17663")
    line.run("17664", "Y")
    assert outcomes(line) == ["completed", "completed"]
    assert [step["type"] for step in line.state("X")["next"]][-1] == "ask_line_clear"


@every_instrument
def test_a_line_clear_is_cancelled(quick_railway, instrument):
    line = quick_railway.line(instrument)
    line.line_clear("17663")
    line.do("X", do.AskCancellation("17663", "Engine failed"))
    line.follow()
    line.run("17605")
    assert outcomes(line) == ["cancelled", "completed"]
    assert_at_rest(line)


@every_instrument
def test_a_train_is_pushed_back(quick_railway, instrument):
    line = quick_railway.line(instrument)
    line.despatch("17663")
    line.do("X", do.AdvisePushBack("17663", "Stalled"))
    line.follow()
    line.do("X", do.Note("Closed"))
    assert outcomes(line) == ["pushed_back"]


@every_instrument
def test_an_obstruction_leads_to_cancellation(quick_railway, instrument):
    line = quick_railway.line(instrument)
    line.line_clear("17663")
    line.do("Y", do.SendBell("obstruction_danger"))
    line.follow()
    line.do("Y", do.SendBell("obstruction_removed"))
    line.do("X", do.Acknowledge("obstruction_removed"))
    assert outcomes(line) == ["cancelled"]
    assert_at_rest(line)


@every_instrument
def test_a_train_runs_on_a_ticket(quick_railway, instrument):
    line = quick_railway.line(instrument)
    line.line_clear("17663")
    line.fail()
    assert ("X", "issue_ticket") in line.follow()
    line.run("17664", "Y")
    assert outcomes(line) == ["completed", "completed"]


@pytest.mark.parametrize("instrument", [name for name, each in INSTRUMENTS.items() if each.has_sidings])
def test_sidings_and_gates_are_worked_on_the_way(quick_railway, instrument):
    gates = (Gate("12", "X"), Gate("13", "Y"))
    line = quick_railway.line(instrument, slip_sidings=("X",), catch_sidings=("Y",), gates=gates)
    line.do("X", do.AskLineClear("17663", "passenger"))
    taken = line.follow()
    assert {("X", "points slip set"), ("Y", "points catch set"), ("X", "gate_closed"), ("Y", "gate_closed")} < {*taken}
    assert_at_rest(line)


@pytest.mark.parametrize(
    ("instrument", "kind"),
    [
        (name, kind)
        for name, each in INSTRUMENTS.items()
        for kind in each.block_kinds
        if (name, kind) != ("sge", "shunting")  # which is only behind a train
    ],
)
def test_each_kind_of_block_is_taken_and_given_back(quick_railway, instrument, kind):
    line = quick_railway.line(instrument)
    line.do("X", do.AskBlock(kind, "Work in hand", "PILOT1"))
    taken = line.follow()
    assert (("X", "shunt_entered") in taken) == (kind != "line_block")
    assert ("X", "give_back_block") in taken


def test_a_panel_is_not_told_to_repeat_a_pn_again_while_its_consent_must_wait():
    line = line_of("panel")
    line.fail()
    line.agree("1")
    line.do("X", do.ReportIrregularEntry("2", "X", "Passed the signal at on"))
    line.do("Y", do.WorkSignal("reception", "off"))
    line.speak("X", do.AskCancellation("1", "Void"))

    assert [each["type"] for each in line.state("Y")["next"]] == ["train_arrived", "ask_line_clear"]
