"""Suspension, Paper Line Clear Tickets, written authorities and resumption (chapter VIII)."""

from itertools import count

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from tests.support.memory import DOUBLE_LINE, DOWN, KINDS, NEXT, TOKENLESS, UP, M, X, Y, line_of

ASK = do.AskLineClear(NEXT, "goods")
RELIEF = do.IssueAuthority("RELIEF", "T/A 602", "To clear the line")
MATERIAL = do.IssueAuthority("BALLAST", "T/462", "To unload ballast")
UNDOING = {
    "despatch": None,
    "cancellation": do.AskCancellation(UP, "Engine failed"),
    "push back": do.AdvisePushBack(UP, "Stalled"),
}


def test_a_train_on_a_ticket(line):
    line.do(X, do.Suspend("instrument_failure", "No bell"))
    assert line.refused(X, ASK) == ["means_not_agreed"]
    line.do(X, do.AgreeMeans("control_phone"))
    line.do(Y, do.AgreeMeans("control_phone"))
    line.do(X, do.AskLineClear(UP, "passenger"))
    assert "no_line_clear" in line.refused(X, do.IssueTicket(UP))
    line.do(Y, do.GiveLineClear(UP, 24))
    assert line.refused(X, do.IssueTicket(UP)) == ["no_private_number"]
    line.do(X, do.RepeatPn(UP, 24))
    assert line.refused(X, do.LogEntry(UP)) == ["no_authority"]
    line.do(X, do.IssueTicket(UP))
    assert line.refused(X, do.IssueTicket(UP)) == ["ticket_already_issued"]
    line.do(X, do.LogEntry(UP))

    assert line.refused(Y, do.ReportArrival(UP)) == ["train_not_arrived"]
    line.do(Y, do.LogArrival(UP, False))
    assert line.refused(Y, do.ReportArrival(UP)) == ["train_incomplete"]
    line.do(Y, do.LogArrival(UP, True), do.ReportArrival(UP, 25))
    assert line.refused(X, ASK) == ["previous_train_not_out"]
    line.do(X, do.RepeatPn(UP, 25), ASK)
    assert line.facts(f.TicketIssued) == [f.TicketIssued(1, UP, 1, "T/C 1425", 24)]


@pytest.mark.parametrize("procedure", UNDOING)
@pytest.mark.parametrize("instrument", KINDS)
def test_the_instruments_may_fail_after_any_step(instrument, procedure):
    for steps in count():
        line = begun(instrument, UNDOING[procedure])
        taken = count()
        line.follow(lambda s, taken=taken, steps=steps: next(taken) == steps or not s.movements)
        if not line.section.movements:
            break
        counters = line.counters(X), line.counters(Y)
        line.fail()
        line.follow()
        assert (line.counters(X), line.counters(Y), line.section.token_out) == (*counters, None), steps
        line.do(M, do.Certify("Repaired"))
        line.resume()
        assert {end.handle for end in line.section.ends} == {"line_closed"}, steps
        assert len(line.outcomes()) == 1
    assert steps >= 3


def begun(instrument, undoing):
    line = line_of(instrument)
    if undoing is None:
        line.do(X, do.AskLineClear(UP, "passenger"))
    else:
        (line.line_clear if isinstance(undoing, do.AskCancellation) else line.despatch)(UP)
        line.do(X, undoing)
    return line


def test_tickets_are_numbered_at_each_end_on_the_form_for_their_direction(daido):
    daido.fail()
    for train, sender in ((UP, X), (DOWN, Y), (NEXT, X)):
        daido.run(train, sender)
    issued = [(fact.ticket, fact.form) for fact in daido.facts(f.TicketIssued)]
    assert issued == [(1, "T/C 1425"), (1, "T/D 1425"), (2, "T/C 1425")]


def test_the_means_is_agreed_by_both_and_a_new_one_reopens_the_matter(daido):
    assert daido.refused(X, do.AgreeMeans("vhf")) == ["not_suspended"]
    daido.fail()
    assert daido.refused(X, do.AskLineClear(UP, "goods", means="vhf")) == ["means_not_agreed"]
    daido.do(Y, do.AgreeMeans("vhf"))
    assert daido.refused(X, do.AgreeMeans("block_phone")) == daido.refused(X, ASK) == ["means_not_agreed"]
    daido.do(X, do.AgreeMeans("vhf"), do.AskLineClear(UP, "passenger"))
    assert daido.facts(f.LineClearAsked)[0].means == "vhf"


def test_agreeing_the_means_records_the_last_three_trains_and_their_pns(daido):
    for train in "1234":
        daido.run(train)
    daido.fail()
    [agreed] = daido.facts(f.MeansAgreed)
    given = [(fact.train, fact.pn) for fact in daido.facts(f.LineClearGiven)]
    assert [(past.train, past.pn) for past in agreed.last_trains] == given[1:]


@pytest.mark.parametrize(
    ("instrument", "action"),
    [
        ("neale_ball", do.DeliverToken(UP, 1)),
        ("daido", do.WorkSignal("lss", "off")),
        ("daido", do.SendBell("is_line_clear")),
        ("daido", do.TurnHandle("line_closed")),
        ("daido", do.TurnSwitch("s1", "reversed")),
        ("push_button", do.PressButton("cancel")),
        ("panel", do.PressButton("cancel_coop")),
    ],
)
def test_a_suspended_instrument_is_left_alone(instrument, action):
    line = line_of(instrument)
    line.line_clear(UP)
    line.fail()
    assert "block_suspended" in line.refused(X, action)


def test_the_lcb_key_is_waived_while_suspended():
    line = line_of("panel")
    line.do(Y, do.MoveKey("lcb", "out"))
    line.fail()
    line.run(UP)
    assert line.outcomes() == ["completed"]


def test_a_ticket_is_collected_before_its_line_clear_is_cancelled(line):
    line.fail()
    line.agree()
    assert line.refused(X, do.WithdrawTicket(UP)) == ["out_of_sequence"]
    line.do(X, do.IssueTicket(UP))
    assert line.refused(X, do.AskCancellation(UP, "Detained")) == ["ticket_outstanding"]
    line.do(X, do.WithdrawTicket(UP))
    assert line.refused(X, do.LogEntry(UP)) == ["no_authority"]
    assert line.do(X, do.IssueTicket(UP))["ticket"] == 2
    line.do(X, do.LogEntry(UP))
    assert line.refused(X, do.WithdrawTicket(UP)) == ["train_in_section"]


def test_a_return_is_reported_by_the_station_that_the_train_came_back_to(daido):
    daido.fail()
    daido.despatch(UP)
    daido.do(X, do.LogReturn(UP, True))
    assert daido.refused(Y, do.ReportArrival(UP)) == ["wrong_station"]
    daido.speak(X, do.ReportReturn(UP))
    assert daido.outcomes() == ["pushed_back"]


@pytest.mark.parametrize("instrument", TOKENLESS)
def test_a_ticket_stands_in_for_a_failed_signal_without_suspension(instrument):
    line = line_of(instrument)
    line.agree()
    assert line.refused(X, do.IssueTicket(UP, lss_failed=True)) == ["no_line_clear"]
    line.follow(lambda s: s.movements[0].obtained)
    assert line.refused(X, do.IssueTicket(UP)) == ["not_suspended"]
    line.do(X, do.IssueTicket(UP, lss_failed=True), do.LogEntry(UP))
    line.follow()
    assert (line.outcomes(), line.facts(f.BlockWorkingSuspended)) == (["completed"], [])


def test_a_token_section_needs_no_ticket_for_a_failed_signal():
    line = line_of("neale_ball")
    line.line_clear(UP)
    assert "not_fitted" in line.refused(X, do.IssueTicket(UP, lss_failed=True))


@pytest.mark.parametrize("cause", ["instrument_failure", "token_lost", "maintenance"])
def test_a_fault_in_the_equipment_needs_a_certificate_each_time(daido, cause):
    assert daido.refused(M, do.Certify("Nothing wrong")) == ["not_suspended"]
    daido.fail(cause)
    daido.do(M, do.Certify("Repaired"))
    daido.do(X, do.Resume())
    daido.do(Y, do.Suspend(cause, "Failed again"))
    assert daido.refused(Y, do.Resume()) == ["not_certified"]


@pytest.mark.parametrize("cause", ["no_token_left", "signal_key_lost", "link_failure", "line_block", "obstruction"])
def test_from_other_causes_the_station_masters_resume_on_both_their_words(daido, cause):
    daido.fail(cause)
    daido.do(X, do.Resume(), do.Resume())
    assert daido.section.suspensions
    daido.do(Y, do.Resume())
    assert daido.section.suspensions == ()


def test_a_word_given_before_another_train_ran_must_be_given_again(daido):
    daido.fail("link_failure")
    daido.do(Y, do.Resume())
    daido.agree()
    assert daido.refused(X, do.Resume()) == ["line_clear_outstanding"]
    daido.follow()
    daido.do(X, do.Resume())
    assert daido.section.suspensions


@pytest.mark.parametrize("instrument", DOUBLE_LINE)
def test_one_line_of_a_double_line_is_suspended_alone(instrument):
    line = line_of(instrument)
    line.do(X, do.Suspend("instrument_failure", "Dead", from_=X), do.AgreeMeans("block_phone", X))
    line.do(Y, do.AgreeMeans("block_phone", X))
    state = line.state()
    assert (state["suspended"], [each["suspended"] for each in state["directions"].values()]) == (True, [True, False])
    line.run(UP)
    line.despatch(DOWN, Y)
    assert [fact.train for fact in line.facts(f.TicketIssued)] == [UP]
    assert line.refused(M, do.Certify("Repaired", Y)) == ["not_suspended"]
    line.do(M, do.Certify("Repaired", X))
    line.resume(X)
    assert (line.section.suspensions, line.stage(Y)) == ((), "occupied")


def test_a_single_line_is_suspended_both_ways_whatever_from_says(daido):
    daido.do(X, do.Suspend("link_failure", "Dead", from_=X))
    assert len(daido.section.suspensions) == 2


@pytest.mark.parametrize("cause", ["line_block", "obstruction"])
def test_a_blocked_line_has_no_line_clear_by_any_means(daido, cause):
    daido.agree()
    daido.fail(cause)
    assert daido.refused(X, do.IssueTicket(UP)) == ["no_line_clear", "section_obstructed"]
    daido.follow()
    assert daido.refused(X, ASK) == ["section_obstructed"]


def test_relief_goes_in_behind_a_disabled_train_on_its_own_authority(line):
    line.send_in(UP)
    assert line.refused(X, RELIEF) == ["not_suspended"]
    line.fail("obstruction")
    assert line.do(X, RELIEF)["ticket"] == 1
    line.do(X, do.LogEntry("RELIEF"))
    assert line.refused(Y, do.IssueAuthority("CRANE", "T/A 602", "To help", X)) == ["authority_outstanding"]
    line.follow()
    line.resume()
    assert line.outcomes() == ["completed", "completed"]


def test_relief_waits_for_loose_vehicles_to_come_to_a_stand():
    line = line_of("daido", running_minutes=20)
    line.exchange(X, "running_away")
    line.fail("obstruction")
    line.wait(50 * 60 - 1)
    assert line.refused(X, RELIEF) == ["relief_too_soon"]
    line.wait(1)
    line.do(X, RELIEF)


def test_a_material_train_enters_only_an_empty_blocked_line(daido):
    daido.block("line_block")
    daido.do(X, do.ReportIrregularEntry(UP, X, "Ran past the signal"))
    daido.exchange(Y, "obstruction_danger")
    daido.fail("line_block")
    assert daido.refused(X, MATERIAL) == ["previous_train_not_out", "section_obstructed"]


def test_a_written_authority_waits_for_an_unused_line_clear_to_be_cancelled(daido):
    daido.agree()
    daido.fail("line_block")
    assert daido.refused(Y, MATERIAL) == ["block_not_granted", "line_clear_outstanding"]
    daido.fail("obstruction")
    assert daido.refused(Y, RELIEF) == ["line_clear_outstanding"]


def test_an_unused_written_authority_is_withdrawn_not_cancelled(daido):
    daido.block("line_block")
    daido.fail("line_block")
    daido.do(X, MATERIAL)
    assert daido.refused(X, do.Resume()) == ["line_clear_outstanding", "line_blocked"]
    assert "out_of_sequence" in daido.refused(X, do.AskCancellation("BALLAST", "Not needed"))
    daido.do(X, do.WithdrawTicket("BALLAST"))
    assert daido.outcomes() == ["cancelled"]


def test_a_line_that_is_free_again_is_worked_by_ticket_while_the_instruments_await_repair(daido):
    daido.fail("obstruction")
    assert daido.refused(X, do.ReportLineFree()) == ["out_of_sequence"]
    daido.do(X, do.Suspend("instrument_failure", "Wires down"), do.ReportLineFree())
    assert daido.refused(X, ASK) == ["section_obstructed"]
    daido.do(Y, do.ReportLineFree())
    daido.run(UP)
    assert daido.refused(X, do.Resume()) == ["not_certified"]
