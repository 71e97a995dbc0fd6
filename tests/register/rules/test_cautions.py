"""Cautions, caution orders and failed gates (GR 4.09; Appendices I and II)."""

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from register.section.model.layout import Gate
from tests.support.memory import DOWN, KINDS, NEXT, TOKENLESS, UP, X, Y, line_of

SLACK = do.ImposeCaution("km 7/3", "Sleepers being changed", 30)
FLOOD = do.ImposeCaution("Bridge 88", "Water at the danger mark")
ORDER, ACKNOWLEDGE, CANCEL = do.IssueCautionOrder(UP), do.AcknowledgeCaution(), do.CancelCaution("Track fit")
UNWARNED = ["caution_order_not_issued"]
STUCK, MENDED = do.ReportGateFailure("5", "Boom broken"), do.LogGateRestored("5", "Boom replaced")


def authority(line):
    """The step that would give the driver of UP an authority to proceed."""
    if line.section.suspensions:
        return do.IssueTicket(UP)
    token = line.section.token_out
    return do.DeliverToken(UP, token.number) if token else do.WorkSignal("lss", "off")


def serials(line):
    return [caution.serial for caution in line.section.cautions]


@pytest.mark.parametrize("by_telephone", [False, True])
def test_no_driver_starts_without_an_order_that_lists_every_caution(line, x, y, by_telephone):
    if by_telephone:
        line.fail()
    line.line_clear(UP, x)
    for imposer, caution in ((y, SLACK), (x, FLOOD)):
        line.do(imposer, caution)
        assert line.refused(x, authority(line)) == UNWARNED
        assert line.refused(y, ORDER) == ["wrong_station"]
        line.do(x, ORDER)
    assert [(order.form, order.cautions) for order in line.facts(f.CautionOrderIssued)] == [
        ("T/409", (1,)),
        ("T/409", (1, 2)),
    ]
    line.do(x, authority(line), do.LogEntry(UP))
    assert line.refused(x, ORDER) == ["out_of_sequence"]


@pytest.mark.parametrize("instrument", TOKENLESS)
def test_a_ticket_for_a_failed_signal_needs_the_order_too(instrument):
    line = line_of(instrument)
    line.do(Y, SLACK)
    line.line_clear(UP)
    assert line.refused(X, do.IssueTicket(UP, lss_failed=True)) == UNWARNED
    line.do(X, ORDER, do.IssueTicket(UP, lss_failed=True))


def test_next_acknowledges_the_caution_and_warns_each_train_once(line, x, y):
    line.do(x, SLACK)
    assert (line.offered(y)[0], line.offered(x)) == ("acknowledge_caution", ["ask_line_clear"])
    for train, sender in ((UP, x), (DOWN, y), (NEXT, x)):
        line.do(sender, do.AskLineClear(train, "goods"))
        line.settle()
    assert [(order.train, order.serial) for order in line.facts(f.CautionOrderIssued)] == [
        (UP, 1),
        (DOWN, 1),
        (NEXT, 2),
    ]


def test_a_caution_that_comes_after_the_authority_is_offered_first_but_the_entry_is_kept(line):
    line.authorise()
    line.do(X, SLACK)
    assert line.offered(X)[0] == "issue_caution_order"
    line.do(X, do.LogEntry(UP))


def test_a_caution_binds_until_its_cancelling_is_acknowledged_by_the_other_end(daido, x, y):
    daido.do(x, SLACK)
    assert daido.refused(x, ACKNOWLEDGE) == ["nothing_to_acknowledge"]
    daido.do(y, ACKNOWLEDGE, CANCEL)
    assert daido.refused(y, ACKNOWLEDGE) == ["nothing_to_acknowledge"]
    assert daido.refused(x, CANCEL) == daido.refused(y, CANCEL) == ["out_of_sequence"]
    daido.line_clear(UP, x)
    assert daido.refused(x, authority(daido)) == UNWARNED
    daido.do(x, ACKNOWLEDGE, authority(daido))
    for action in (ACKNOWLEDGE, CANCEL, do.AdviseNoticeStation()):
        assert daido.refused(x, action) == ["caution_not_found"]


def test_a_caution_is_named_only_when_two_could_be_meant(daido):
    assert [daido.do(X, each)["caution"] for each in (SLACK, FLOOD)] == [1, 2]
    assert [daido.do(Y, ACKNOWLEDGE)["caution"] for _ in range(2)] == [1, 2]
    assert daido.refused(X, CANCEL) == daido.refused(X, do.AdviseNoticeStation()) == ["caution_not_named"]
    assert daido.refused(X, do.CancelCaution("Fit", caution=3)) == ["caution_not_found"]
    assert daido.do(X, do.CancelCaution("Fit", caution=2))["caution"] == 2
    assert daido.do(X, SLACK)["caution"] == 3
    assert daido.refused(Y, ACKNOWLEDGE) == ["caution_not_named"]
    daido.settle()
    assert serials(daido) == [1, 3]


def test_only_imposing_may_repeat_the_last_private_number(daido):
    daido.do(X, *[do.ImposeCaution("km 2", "Packing", pn=50)] * 2)
    assert daido.refused(X, do.CancelCaution("Fit", 50, 1)) == ["pn_same_as_last"]


def test_on_double_line_a_caution_may_be_confined_to_one_line(double, x, y):
    double.do(y, do.ImposeCaution("km 2", "Packing", from_=x))
    double.run(DOWN, y)
    double.run(UP, x)
    assert [order.train for order in double.facts(f.CautionOrderIssued)] == [UP]


def test_on_single_line_it_binds_both_ways_whatever_from_says(single, x, y):
    single.do(x, do.ImposeCaution("km 2", "Packing", from_=y))
    single.line_clear(UP, x)
    assert single.refused(x, authority(single)) == UNWARNED


def test_the_notice_station_serves_one_ends_trains_and_one_caution(line, x, y):
    line.do(x, SLACK, do.AdviseNoticeStation())
    line.run(NEXT, x)
    line.run(DOWN, y)
    assert [order.train for order in line.facts(f.CautionOrderIssued)] == [DOWN]
    line.line_clear(UP, x)
    assert "issue_caution_order" in line.offered(x)
    line.do(y, FLOOD)
    assert line.refused(x, authority(line)) == UNWARNED
    line.do(x, do.AdviseNoticeStation(), authority(line))


def test_with_no_caution_the_order_is_nil_and_warns_of_no_later_one(daido):
    assert daido.refused(X, ORDER)[0] == "wrong_train"
    daido.line_clear(UP)
    assert daido.do(X, ORDER)["ticket"] == 1
    assert daido.facts(f.CautionOrderIssued)[0].form == "T/A 409"
    daido.do(Y, SLACK)
    assert daido.refused(X, authority(daido)) == UNWARNED


def test_an_order_does_not_outlive_a_cancelled_line_clear(line):
    line.do(X, SLACK)
    line.line_clear(UP)
    line.do(X, ORDER, do.AskCancellation(UP, "Crew not ready"))
    assert line.refused(X, ORDER) == ["out_of_sequence"]
    line.settle()
    line.run(UP)
    assert len(line.facts(f.CautionOrderIssued)) == 2


def test_a_written_authority_carries_the_cautions_then_in_force_and_no_later_one(daido):
    daido.do(X, SLACK)
    daido.fail("obstruction")
    daido.do(X, do.IssueAuthority(UP, "T/A 602", "To the landslip"))
    assert "issue_caution_order" not in daido.offered(X)
    daido.do(X, FLOOD)
    assert daido.offered(X)[0] == "issue_caution_order"


@pytest.fixture(params=KINDS)
def gated(request, y):
    return line_of(request.param, gates=(Gate("5", y),))


def test_a_failed_gate_is_a_caution_both_ways_in_place_of_its_private_number(gated, x, y):
    gated.do(x, do.AskLineClear(UP, "goods"))
    assert gated.refused(y, do.GiveLineClear(UP)) == ["gate_not_closed"]
    assert gated.do(x, STUCK)["caution"] == gated.do(y, STUCK)["caution"] == 1
    gated.settle()
    gated.run(DOWN, y)
    assert [order.train for order in gated.facts(f.CautionOrderIssued)] == [UP, DOWN]
    assert (gated.facts(f.GateAsked), serials(gated)) == ([], [1])


def test_a_gate_that_is_restored_is_asked_again_even_for_a_train_that_it_had_closed_for(gated, x, y):
    gated.line_clear(UP, x)
    gated.do(y, STUCK)
    assert gated.refused(x, authority(gated)) == UNWARNED
    gated.do(y, MENDED)
    assert gated.refused(x, authority(gated)) == ["gate_not_closed"]
    gated.settle()
    assert (len(gated.facts(f.GateClosed)), gated.outcomes()) == (2, ["completed"])


def test_only_the_station_with_its_telephone_ends_a_gates_caution_and_no_other_gate_is_excused():
    line = line_of("daido", gates=(Gate("5", Y), Gate("6", Y)))
    assert line.refused(Y, MENDED) == ["caution_not_found"]
    assert line.refused(Y, do.ReportGateFailure("9", "No answer")) == ["not_fitted"]
    line.do(X, STUCK, do.AskLineClear(UP, "goods"))
    assert line.refused(Y, do.GiveLineClear(UP)) == ["gate_not_closed"]
    assert line.refused(Y, CANCEL) == ["out_of_sequence"]
    assert line.refused(X, MENDED) == ["wrong_station"]
    assert (line.do(Y, MENDED)["caution"], serials(line)) == (1, [])


def test_a_gate_is_closed_again_for_a_train_in_the_section_until_it_is_out(gated, x, y):
    gated.send_in(UP, x)
    gated.do(y, do.LogGateOpened("5"), do.AskGate(UP, "5"), do.LogGateClosed(UP, "5", 700), do.LogGateOpened("5"))
    gated.do(x, do.AdvisePushBack(UP, "Cannot climb the bank"))
    gated.work(UP, lambda s, m: m.gates_asked)
    assert (gated.stage(x), gated.offered(y)[0]) == ("occupied", "gate_closed")
    gated.do(x, do.LogReturn(UP, True))
    assert gated.refused(y, do.AskGate(UP, "5")) == ["no_enquiry"]
