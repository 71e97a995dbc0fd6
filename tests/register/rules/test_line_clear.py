"""Asking and giving Line Clear, and the train's own entries."""

from itertools import groupby

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from tests.support.memory import DOWN, NEXT, SINGLE_LINE, UP, X, Y, line_of

ASK = do.AskLineClear(NEXT, "goods")
OPPOSE = do.AskLineClear(DOWN, "goods")


def test_a_direction_passes_through_each_state(daido):
    stages = [daido.stage()]
    daido.do(X, do.AskLineClear(UP, "passenger"))

    def note(section):
        stages.append(section.stage(X))
        return not section.movements

    daido.follow(note)
    assert [stage for stage, _ in groupby(stages)] == ["closed", "asked", "line_clear", "occupied", "closing", "closed"]


def test_one_enquiry_at_a_time(line):
    line.do(X, do.AskLineClear(UP, "passenger"))
    assert line.refused(X, ASK) == ["enquiry_open"]


def test_no_second_line_clear_while_one_stands_or_is_being_cancelled(line):
    line.agree()
    assert line.refused(X, ASK) == ["line_clear_outstanding"]
    line.do(X, do.AskCancellation(UP, "Not ready"))
    assert line.refused(X, ASK) == ["line_clear_outstanding"]


def test_no_line_clear_until_the_line_has_closed_behind_the_last_train(line):
    line.despatch(UP)
    assert "previous_train_not_out" in line.refused(X, ASK)
    line.arrive()
    assert "previous_train_not_out" in line.refused(X, ASK)


@pytest.mark.parametrize("instrument", SINGLE_LINE)
def test_nothing_is_asked_the_other_way_on_single_line(instrument):
    line = line_of(instrument)
    line.do(X, do.AskLineClear(UP, "passenger"))
    assert line.refused(Y, OPPOSE) == ["enquiry_open"]
    line.do(Y, do.GiveLineClear(UP))
    assert line.refused(Y, OPPOSE) == ["opposing_line_clear"]


@pytest.mark.parametrize(
    ("instrument", "paragraph"),
    [
        ("neale_ball", "BWM A 3.9(b)"),
        ("daido", "BWM B 3.9(b)"),
        ("push_button", "BWM B 3.11(b)"),
        ("sge", "BWM C 3.4(a)"),
    ],
)
def test_a_refusal_cites_its_own_instruments_paragraph_and_names_the_train(instrument, paragraph):
    line = line_of(instrument)
    line.agree()
    [violation] = line.attempt(X, ASK).body["violations"]
    assert violation["rule"] == paragraph
    assert UP in violation["message"]


def test_a_refusal_lists_everything_that_is_wrong():
    line = line_of("daido", controlled=True)
    line.do(X, do.AskLineClear(UP, "passenger", controller="R. Invented"))
    line.follow(lambda s: s.stage(X) == "occupied")
    line.do(Y, do.SendBell("obstruction_danger"))
    assert set(line.refused(X, ASK)) == {
        "previous_train_not_out",
        "section_obstructed",
        "instrument_not_normal",
        "no_controller_permission",
    }


def test_a_refused_or_withdrawn_enquiry_is_over(line):
    line.do(X, do.AskLineClear(UP, "passenger"))
    line.do(Y, do.RefuseLineClear(UP, "No free line"))
    assert line.refused(Y, do.GiveLineClear(UP)) == ["no_enquiry"]
    line.do(X, do.AskLineClear(UP, "passenger"), do.WithdrawEnquiry(UP))
    assert line.refused(X, do.WithdrawEnquiry(UP)) == ["no_enquiry"]
    assert [fact.row for fact in line.facts(f.LineClearAsked)] == [1, 2]


def test_a_line_clear_that_was_given_cannot_be_refused_or_withdrawn(line):
    line.agree()
    assert line.refused(Y, do.RefuseLineClear(UP, "Changed my mind")) == ["no_enquiry"]
    assert line.refused(X, do.WithdrawEnquiry(UP)) == ["no_enquiry"]


def test_a_step_belongs_to_one_train_and_one_end(line):
    line.do(X, do.AskLineClear(UP, "passenger"))
    assert line.refused(X, do.GiveLineClear(UP))[0] == "wrong_station"
    assert line.refused(Y, do.GiveLineClear(NEXT))[0] == "wrong_train"


def test_a_leading_zero_is_part_of_the_train_number(daido):
    daido.do(X, do.AskLineClear("09576", "passenger"))
    assert "wrong_train" in daido.refused(Y, do.GiveLineClear("9576"))


def test_the_pn_is_repeated_by_its_receiver_before_the_instruments_are_worked(line):
    line.do(X, do.AskLineClear(UP, "passenger"))
    assert line.refused(X, do.RepeatPn(UP, 24)) == ["out_of_sequence"]
    line.do(Y, do.GiveLineClear(UP, 24))
    assert line.refused(Y, do.RepeatPn(UP, 24))[-1] == "wrong_station"
    assert line.refused(X, do.RepeatPn(UP, 42)) == ["pn_mismatch"]
    assert line.refused(X, do.SendBell("is_line_clear")) == ["no_private_number"]


def test_signals_come_off_only_for_a_train(line):
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["no_line_clear"]
    assert line.refused(Y, do.WorkSignal("reception", "off")) == ["no_train_expected"]
    line.despatch(UP)
    line.do(X, do.WorkSignal("lss", "on"))
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["no_line_clear"]


def test_entry_without_authority_points_to_the_irregular_entry(line):
    line.line_clear(UP)
    [violation] = line.attempt(X, do.LogEntry(UP)).body["violations"]
    assert violation["code"] == "no_authority"
    assert "report_irregular_entry" in violation["message"]


@pytest.mark.parametrize(
    ("who", "action", "code"),
    [
        (Y, do.LogStop(UP), "train_not_entered"),
        (Y, do.LogArrival(UP, True), "train_not_entered"),
        (X, do.LogReturn(UP, True), "train_not_entered"),
        (X, do.AdvisePushBack(UP, "Stalled"), "train_not_entered"),
        (X, do.AdviseTime(UP, "departure"), "train_not_entered"),
        (X, do.SendBell("train_entering"), "train_not_entered"),
        (Y, do.AdviseTime(UP, "arrival"), "train_not_arrived"),
        (X, do.ReportReturn(UP), "train_not_arrived"),
    ],
)
def test_nothing_is_logged_of_a_train_that_has_not_left(daido, who, action, code):
    daido.line_clear(UP)
    assert daido.refused(who, action) == [code]


def test_an_incomplete_train_keeps_the_line_occupied(line):
    line.despatch(UP)
    line.do(Y, do.LogArrival(UP, False))
    assert line.stage() == "occupied"
    assert "train_incomplete" in line.refused(Y, do.SendBell("train_out"))
    line.arrive()
    assert line.stage() == "closing"
    assert line.refused(Y, do.LogArrival(UP, True)) == ["out_of_sequence"]


def test_train_out_needs_the_entry_signalled_and_both_ends_signals_on(daido):
    daido.despatch(UP)
    daido.arrive()
    assert daido.refused(Y, do.SendBell("train_out")) == ["signals_not_normal", "out_of_sequence"]


def test_a_line_clear_that_no_instrument_shows_is_cancelled_on_consent_alone(line):
    line.do(X, do.AskLineClear(UP, "passenger"))
    assert line.refused(X, do.AskCancellation(UP, "Not ready")) == ["out_of_sequence"]
    line.speak(Y, do.GiveLineClear(UP))
    line.do(X, do.AskCancellation(UP, "Not ready"))
    assert len(line.follow()) == 1
    assert line.outcomes() == ["cancelled"]
    assert not any(line.counters(X).values()) and not any(line.counters(Y).values())


def test_cancellation_needs_each_ends_signals_on_and_may_be_asked_again(daido):
    daido.authorise()
    daido.do(Y, do.WorkSignal("reception", "off"))
    assert daido.refused(X, do.AskCancellation(UP, "Not ready")) == ["signals_not_normal"]
    daido.do(X, do.WorkSignal("lss", "on"), do.AskCancellation(UP, "Not ready", 31))
    assert daido.refused(Y, do.RepeatPn(UP, 31)) == ["signals_not_normal"]
    daido.do(Y, do.WorkSignal("reception", "on"))
    daido.do(X, do.AskCancellation(UP, "Not heard", 32))
    assert daido.refused(Y, do.RepeatPn(UP, 31)) == ["pn_mismatch"]
    daido.do(Y, do.RepeatPn(UP, 32))


def test_it_is_too_late_to_cancel_once_the_train_has_entered(line):
    line.despatch(UP)
    assert "train_in_section" in line.refused(X, do.AskCancellation(UP, "Not ready"))


def test_one_train_is_not_sent_along_both_lines():
    line = line_of("panel")
    line.do(X, do.Suspend("obstruction", "Landslip", from_=Y), do.AgreeMeans("vhf"))
    line.do(Y, do.AgreeMeans("vhf"))
    line.do(X, do.IssueAuthority(UP, "T/A 602", "To clear it", Y))
    assert line.refused(X, do.AskLineClear(UP, "relief")) == ["authority_outstanding"]
