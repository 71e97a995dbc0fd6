"""What ends a danger or a hold for examination, six beats as a refusal, and signals given in error (chapter V)."""

from itertools import permutations

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from register.section.obligations import obligations
from tests.support.memory import DOWN, NEXT, PANELS, UP, X, Y, line_of

ASK = do.AskLineClear(NEXT, "goods")
REMOVED = do.SendBell("obstruction_removed")
REFUSAL = do.SendBell("obstruction_danger", reason="Every road is full", refusal=True)
HELD = ["section_obstructed"]


def declare(line, sender, code, reason):
    line.do(sender, do.SendBell(code, reason=reason))
    line.do(line.other(sender), do.Acknowledge(code))


def removals_needed(line, sender):
    for removals in range(5):
        if not line.section.obstructions:
            return removals
        assert line.refused(sender, ASK) == HELD
        line.exchange(sender, "obstruction_removed")
    raise AssertionError("The danger never ends")


@pytest.mark.parametrize("codes", list(permutations(["obstruction_danger", "train_divided", "running_away"], 2)))
def test_each_danger_needs_its_own_removal(daido, x, codes):
    for code in codes:
        declare(daido, x, code, "Seen from the cabin")
    assert removals_needed(daido, x) == 2


@pytest.mark.parametrize(("second", "dangers"), [("Cattle run over", 2), ("Tree down", 1), (None, 1)])
@pytest.mark.parametrize("answered", [False, True])
def test_one_code_twice_is_two_dangers_only_for_two_reasons(line, x, y, answered, second, dangers):
    line.do(x, do.SendBell("obstruction_danger", reason="Tree down"))
    if answered:
        line.do(y, do.Acknowledge("obstruction_danger"))
    declare(line, x, "obstruction_danger", second)
    assert removals_needed(line, x) == dangers


def test_a_warning_of_a_second_train_counts_even_if_the_first_is_unanswered(double, x, y):
    double.send_in(UP, x)
    double.send_in(DOWN, y)
    double.do(x, *(do.SendBell("stop_and_examine", train) for train in (UP, DOWN, DOWN)))
    assert [fact.train for fact in double.facts(f.TrainWarningRaised)] == [UP, DOWN]


@pytest.mark.parametrize("by_telephone", [False, True])
def test_a_hold_for_examination_outlasts_the_arrival_and_ends_when_the_train_is_counted_out(line, x, y, by_telephone):
    if by_telephone:
        line.fail()
    line.send_in(UP, x)
    line.exchange(x, "stop_and_examine", UP)
    assert line.refused(y, REMOVED) == ["wrong_station"]
    line.arrive(UP, y)
    for station in (x, y):
        assert line.refused(station, ASK)[0] in ("section_obstructed", "previous_train_not_out")
    if line.section.layout.instrument in PANELS and not by_telephone:
        line.exchange(y, "train_out", UP)
    line.settle()
    line.restore()


@pytest.mark.parametrize("instrument", PANELS)
def test_on_a_panel_only_the_station_that_examined_the_train_ends_the_hold(instrument, x, y):
    line = line_of(instrument)
    line.send_in(UP, x)
    line.exchange(x, "stop_and_examine")
    line.work(UP)
    assert line.refused(x, REMOVED) == ["wrong_station"]
    line.do(y, REMOVED)
    for station in (x, y):
        assert line.refused(station, ASK) == line.refused(station, do.AskBlock("shunting", "A van", "LE")) == HELD
    line.settle()
    line.restore()


@pytest.mark.parametrize("instrument", PANELS)
def test_the_station_that_must_end_a_hold_is_told_so(instrument, x, y):
    line = line_of(instrument)
    line.send_in(UP, x)
    line.exchange(x, "stop_and_examine", UP)
    line.work(UP)
    told = {
        each.station: "Obstruction removed" in str(each.message) for each in obligations(line.section, line.clock())
    }
    assert told == {x: False, y: True}
    line.exchange(y, "obstruction_removed")
    assert not list(obligations(line.section, line.clock()))


def test_a_hold_keeps_shunts_and_material_trains_off_the_other_line(double, x, y):
    double.send_in(UP, x)
    double.exchange(x, "stop_and_examine", UP)
    for who, kind in ((x, "block_back"), (y, "block_forward"), (x, "shunting")):
        assert double.refused(who, do.AskBlock(kind, "A van", "LE")) == HELD
    double.block("line_block", y, from_=y)
    double.do(y, do.Suspend("line_block", "Ballast", y))
    assert double.refused(y, do.IssueAuthority("BT", "T/462", "Ballast")) == HELD


@pytest.mark.parametrize("given", [False, True])
def test_six_beats_as_a_refusal_end_the_enquiry_and_obstruct_nothing(line, x, y, given):
    assert line.refused(y, REFUSAL) == ["no_enquiry"]
    line.do(x, do.AskLineClear(UP, "goods"))
    if given:
        line.speak(y, do.GiveLineClear(UP))
        if "bell" in line.offered(x):
            line.do(x, do.SendBell("is_line_clear", UP))
    assert line.refused(x, REFUSAL) == ["no_enquiry"]
    line.do(y, REFUSAL)
    assert line.settle() == [(x, "acknowledge obstruction_danger")]
    assert line.refused(y, REMOVED) == ["wrong_station"]
    line.restore()


@pytest.mark.parametrize("by_telephone", [False, True])
def test_it_is_too_late_to_refuse_a_train_that_the_instruments_or_a_ticket_have_accepted(line, by_telephone):
    if by_telephone:
        line.fail()
    (line.authorise if by_telephone else line.line_clear)(UP)
    assert line.refused(Y, REFUSAL) == ["no_enquiry"]


def test_a_refusal_leaves_the_other_line_alone_and_does_not_muffle_a_real_danger(double, x, y):
    double.line_clear(DOWN, y)
    double.do(x, ASK)
    double.do(y, REFUSAL, do.WorkSignal("lss", "off"), do.WorkSignal("lss", "on"))
    double.do(y, do.SendBell("obstruction_danger", refusal=False))
    assert double.refused(y, do.WorkSignal("lss", "off")) == ["no_line_clear", "section_obstructed"]


@pytest.mark.parametrize("code", ["is_line_clear", "train_entering"])
@pytest.mark.parametrize("instrument", ["neale_ball", "daido", "sge"])
def test_after_given_in_error_the_last_signal_is_exchanged_once_more(instrument, x, y, code):
    line, again = line_of(instrument), do.SendBell(code, UP)
    line.agree(UP, x)
    line.work(UP, lambda s, m: code in m.signalled)
    for erring in (x, y):
        assert line.refused(x, again) == ["out_of_sequence"]
        line.exchange(erring, "given_in_error")
        line.exchange(x, code, UP)
    line.settle()
    assert line.outcomes() == ["completed"]


def test_given_in_error_for_an_unanswered_signal_reopens_no_earlier_one(daido):
    daido.send_in(UP)
    daido.do(X, do.SendBell("call_attention"))
    daido.exchange(X, "given_in_error")
    assert daido.refused(X, do.SendBell("train_entering", UP)) == ["out_of_sequence"]
