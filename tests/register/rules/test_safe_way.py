"""The conditions that bind the signal, the token, the ticket and the written authority alike."""

import pytest

from register.catalogue import commands as do
from tests.support.memory import DOWN, NEXT, PANELS, UP, WITH_SIDINGS, M, X, Y, line_of

OCCUPIED = ["instrument_not_normal"]
ROADS = ["instrument", "failed signal", "ticket", "relief", "material", "machine", "no communication"]


def on_the_point_of_starting(line, sender, road):
    """Works up to the step that gives the driver an authority by this road, and returns it."""
    if road in ("instrument", "failed signal", "ticket"):
        if road == "ticket":
            line.fail()
        line.line_clear(UP, sender)
        if token := line.section.token_out:
            return do.DeliverToken(UP, token.number)
        return do.WorkSignal("lss", "off") if road == "instrument" else do.IssueTicket(UP, road == "failed signal")
    if road == "no communication":
        line.do(sender, do.ReportTotalInterruption("All wires down"))
        return do.IssueAuthority(UP, "T/C 602" if line.section.layout.double_line else "T/B 602", "Due away")
    if road == "relief":
        line.fail("obstruction")
        return do.IssueAuthority(UP, "T/A 602", "To the landslip")
    line.block("line_block", sender)
    line.fail("line_block")
    return do.IssueAuthority(UP, "T/462", "Rails") if road == "material" else do.IssueMachineOrder(UP, "Tamping")


def reset(line, sender):
    for station in (X, Y):
        line.do(station, do.VerifyClear(from_=sender))
    evaluator = line.section.layout.evaluator or line.other(sender)
    line.do(line.other(evaluator), do.PressButton("reset_coop"))
    line.do(evaluator, do.PressButton("reset"))


@pytest.fixture(params=PANELS)
def panel(request):
    return line_of(request.param)


@pytest.mark.parametrize("road", ROADS)
@pytest.mark.parametrize("instrument", WITH_SIDINGS)
def test_no_authority_leads_over_unset_slip_points(instrument, x, road):
    line = line_of(instrument, slip_sidings=(x,))
    start = on_the_point_of_starting(line, x, road)
    assert line.refused(x, start) == ["points_not_set"]
    line.do(x, do.MoveKey("slip_siding", "out"), do.WorkPoints("slip", "set"), start, do.LogEntry(UP))
    line.settle()


@pytest.mark.parametrize("road", ROADS[:-1])
def test_no_authority_leads_into_line_occupied_until_it_is_reset(panel, x, y, road):
    start = on_the_point_of_starting(panel, x, road)
    panel.do(y, do.ReportAxleCounter("Red with nothing inside", x))
    assert panel.refused(x, start) == OCCUPIED
    reset(panel, x)
    panel.do(x, start, do.LogEntry(UP))


def test_while_suspended_both_ends_verify_the_line_afresh_for_each_ticket(panel, x, y):
    panel.do(x, do.ReportAxleCounter("Red with nothing inside", x))
    panel.fail()
    for train in (UP, NEXT):
        panel.agree(train, x)
        for station in (x, y):
            assert panel.refused(x, do.IssueTicket(train)) == OCCUPIED
            panel.do(station, do.VerifyClear(from_=x))
        panel.do(x, do.IssueTicket(train))
        panel.work(train)
    assert panel.section.fault(x)


@pytest.mark.parametrize("cause", ["line_block", "obstruction", "instrument_failure", "trolley"])
def test_resuming_does_not_end_line_occupied_but_next_leads_to_the_reset(panel, x, y, cause):
    panel.fail(cause)
    panel.do(M, do.Certify("Fit"))
    panel.do(x, do.Resume())
    panel.do(x, do.ReportAxleCounter("Red after the work", x))
    assert panel.refused(y, do.Resume()) == OCCUPIED
    assert [step for _, step in panel.settle()][-1] == "button reset"
    panel.do(y, do.Resume())
    panel.restore()


def test_line_occupied_on_one_line_does_not_keep_the_other_suspended(x, y):
    line = line_of("panel")
    line.fail("link_failure")
    line.do(y, do.ReportAxleCounter("Red with nothing inside", x))
    line.resume(y)
    line.run(DOWN, y)


def test_relief_goes_to_the_train_that_explains_line_occupied(panel, x, y):
    panel.send_in(UP, x)
    panel.do(y, do.ReportAxleCounter("Still red", x))
    panel.fail("obstruction")
    assert panel.refused(y, do.VerifyClear(from_=x)) == ["train_in_section"]
    panel.do(x, do.IssueAuthority("LE", "T/A 602", "To assist"))


def test_no_paper_is_issued_until_both_ends_have_agreed_the_means(line, x, y):
    line.agree(UP, x)
    line.do(y, do.Suspend("instrument_failure", "Bell dead"))
    for station in (y, x):
        assert line.refused(x, do.IssueTicket(UP)) == ["means_not_agreed"]
        line.do(station, do.AgreeMeans("vhf"))
    line.do(y, do.AgreeMeans("control_phone"))
    assert line.refused(x, do.IssueTicket(UP)) == ["means_not_agreed"]
    line.settle()
    assert line.outcomes() == ["completed"]


@pytest.mark.parametrize("signal", ["lss", "reception"])
def test_line_clear_by_telephone_waits_for_the_last_trains_signals_to_be_put_back(line, x, y, signal):
    line.despatch(UP, x)
    line.fail()
    line.do(y, do.WorkSignal("reception", "off"), do.LogArrival(UP, True))
    off, on = (x, y) if signal == "lss" else (y, x)
    line.do(on, do.WorkSignal("reception" if signal == "lss" else "lss", "on"))
    line.speak(y, do.ReportArrival(UP))
    line.do(x, do.AskLineClear(NEXT, "goods"))
    assert line.refused(y, do.GiveLineClear(NEXT)) == ["signals_not_normal"]
    line.do(off, do.WorkSignal(signal, "on"))
    line.do(y, do.GiveLineClear(NEXT))


def test_relief_does_not_leave_past_a_signal_that_is_still_off(line, x):
    line.despatch(UP, x)
    line.fail("obstruction")
    relief = do.IssueAuthority("LE", "T/A 602", "To assist")
    assert line.refused(x, relief) == ["signals_not_normal"]
    line.do(x, do.WorkSignal("lss", "on"), relief)


def test_a_trolley_runs_on_a_panel_only_by_ticket_and_needs_no_certificate_after(panel, x, y):
    trolley = do.AskLineClear("MT", "trolley")
    assert panel.refused(x, trolley) == ["not_suspended"]
    panel.fail("trolley")
    panel.do(x, trolley)
    assert (x, "issue_ticket") in panel.settle()
    panel.do(x, trolley)
    panel.resume()
    assert panel.refused(y, do.GiveLineClear("MT")) == ["not_suspended"]


def test_a_number_that_waits_at_one_end_gets_no_line_clear_from_the_other(double, x, y):
    double.do(y, do.AskLineClear(UP, "goods"))
    double.agree(UP, x)
    assert double.refused(x, do.GiveLineClear(UP)) == ["wrong_train"]
    double.do(y, do.WithdrawEnquiry(UP))
    assert double.refused(y, do.AskLineClear(UP, "goods")) == ["wrong_train"]
