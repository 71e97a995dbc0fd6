"""The danger codes, what they oblige, and entry without authority (chapter V; GR 6.04, 6.06)."""

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.errors import Invalid
from register.section.obligations import obligations
from tests.support.memory import DOUBLE_LINE, DOWN, NEXT, PANELS, UP, X, Y, line_of

LOOSE = ["train_divided", "running_away", "running_away_right_direction"]
OBSTRUCTING = ["obstruction_danger", *LOOSE]
ASK = do.AskLineClear(NEXT, "goods")


def obliged(line):
    return {(each.station, each.code) for each in obligations(line.section, line.clock())}


@pytest.mark.parametrize("code", OBSTRUCTING)
def test_a_danger_code_obstructs_as_soon_as_it_is_sent_and_refuses_the_enquiry(daido, code):
    daido.do(X, do.AskLineClear(UP, "passenger"))
    daido.do(Y, do.MoveKey("sm", "out"), do.SendBell(code, reason="Seen from the platform"))
    [refusal] = daido.facts(f.LineClearRefused)
    assert "Seen from the platform" in str(refusal.reason)
    assert daido.refused(X, ASK) == ["section_obstructed"]
    assert obliged(daido) == {(X, code), (Y, code)}


def test_refusal_by_obstruction_danger_stops_both_directions_until_removal_is_acknowledged(line):
    line.do(X, do.AskLineClear(UP, "passenger"))
    line.exchange(Y, "obstruction_danger")
    line.do(Y, do.SendBell("obstruction_removed"))
    assert line.refused(X, ASK) == line.refused(Y, ASK) == ["section_obstructed"]
    line.do(X, do.Acknowledge("obstruction_removed"))
    line.run(UP)
    assert obliged(line) == set()


def test_an_unused_line_clear_is_void_for_good(line):
    line.line_clear(UP)
    line.exchange(Y, "obstruction_danger")
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["no_line_clear", "section_obstructed"]
    line.exchange(Y, "obstruction_removed")
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["no_line_clear"]
    line.follow()
    assert line.outcomes() == ["cancelled"]


def test_a_train_that_had_its_authority_is_still_logged_as_entered(line):
    line.authorise()
    line.do(Y, do.SendBell("obstruction_danger"))
    line.do(X, do.LogEntry(UP))
    assert line.stage() == "occupied"


def test_a_danger_code_supersedes_ordinary_signals_at_both_ends(daido):
    daido.do(X, do.SendBell("call_attention"))
    daido.do(Y, do.SendBell("call_attention"), do.SendBell("obstruction_danger"))
    assert [bell.code for bell in daido.section.bells] == ["obstruction_danger"]


def test_an_unanswered_danger_code_is_repeated_at_once_and_declares_nothing_new(daido):
    daido.do(Y, do.SendBell("obstruction_danger"), do.SendBell("obstruction_danger"))
    assert (len(daido.facts(f.BellSignalSent)), len(daido.facts(f.SectionObstructed))) == (2, 1)


def test_only_its_declarer_removes_an_obstruction(daido):
    daido.exchange(Y, "obstruction_danger")
    assert daido.refused(X, do.SendBell("obstruction_removed")) == ["wrong_station"]
    daido.exchange(X, "obstruction_danger")
    daido.exchange(X, "obstruction_removed")
    assert [danger.sender for danger in daido.section.obstructions] == [Y]


@pytest.mark.parametrize("code", LOOSE)
def test_either_end_reports_loose_vehicles_cleared_but_its_own_obstruction_goes_first(daido, code):
    daido.exchange(X, code)
    daido.exchange(Y, "obstruction_danger")
    daido.exchange(Y, "obstruction_removed")
    assert [danger.code for danger in daido.section.obstructions] == [code]
    daido.exchange(Y, "obstruction_removed")
    assert daido.section.obstructions == ()


def test_a_new_danger_overtakes_a_removal_not_yet_acknowledged(daido):
    daido.exchange(Y, "obstruction_danger")
    daido.do(Y, do.SendBell("obstruction_removed"), do.SendBell("obstruction_danger"))
    assert daido.refused(X, do.Acknowledge("obstruction_removed")) == ["nothing_to_acknowledge"]


def test_nothing_else_ends_an_obstruction(daido):
    daido.despatch(UP)
    daido.do(Y, do.SendBell("obstruction_danger"))
    daido.exchange(Y, "given_in_error")
    daido.follow()
    daido.fail("link_failure")
    daido.resume()
    assert daido.refused(X, ASK) == ["section_obstructed"]


@pytest.mark.parametrize("code", ["stop_and_examine", "no_tail_lamp"])
def test_a_warning_obliges_both_ends_until_the_train_is_signalled_out(line, code):
    line.despatch(UP)
    line.exchange(X, code)
    assert (line.section.obstructions, obliged(line)) == ((), {(X, code), (Y, code)})
    line.follow()
    if line.section.layout.instrument in PANELS:  # which close without the signal
        line.exchange(Y, "train_out", UP)
    assert obliged(line) == set()
    line.run(DOWN, Y)


@pytest.mark.parametrize("instrument", DOUBLE_LINE)
def test_a_train_to_be_examined_holds_the_other_line(instrument):
    line = line_of(instrument)
    line.despatch(UP)
    line.line_clear(DOWN, Y)
    line.exchange(X, "stop_and_examine")
    assert line.refused(Y, do.WorkSignal("lss", "off")) == ["section_obstructed"]
    line.work(UP)
    if instrument in PANELS:
        line.exchange(Y, "train_out", UP)
    line.follow()
    assert line.outcomes() == ["completed", "completed"]


@pytest.mark.parametrize(("category", "minutes"), [("passenger", 18), ("goods", 28), ("light_engine", 28)])
def test_a_train_is_overdue_after_its_running_time_and_a_margin(category, minutes):
    line = line_of("panel", running_minutes=8)
    line.despatch(UP, category=category)
    line.wait(minutes * 60)
    assert obliged(line) == set()
    line.wait(1)
    assert obliged(line) == {(X, "train_overdue"), (Y, "train_overdue")}
    assert all("other line" in each.message for each in obligations(line.section, line.clock()))


def test_an_irregular_entry_joins_the_train_inside_and_each_is_counted_out(line):
    line.despatch(UP)
    line.do(Y, do.ReportIrregularEntry(NEXT, X, "Passed the signal at danger"))
    assert line.state()["directions"][X]["trains"] == [UP, NEXT]
    assert [each.line for each in line.section.suspensions] == [X, Y]
    for train in (UP, NEXT):
        assert "previous_train_not_out" in line.refused(X, do.Resume())
        line.arrive(train)
        line.speak(Y, do.ReportArrival(train))
    assert "not_certified" in line.refused(X, do.Resume())
    assert line.outcomes() == ["completed", "completed"]


def test_an_irregular_entry_voids_a_line_clear_the_other_way(line):
    line.line_clear(DOWN, Y)
    line.do(X, do.ReportIrregularEntry(UP, X, "Started without authority"))
    assert "no_line_clear" in line.refused(Y, do.IssueTicket(DOWN))


def test_an_irregular_entry_comes_from_one_of_the_two_stations(daido):
    with pytest.raises(Invalid) as error:
        daido.attempt(X, do.ReportIrregularEntry(UP, "Z", "Seen"))
    assert error.value.field == "from"
