"""Level crossing gates. X holds the telephone of gate 12, and Y that of gate 13."""

import pytest

from register.catalogue import commands as do
from register.section.model.layout import Gate
from register.section.running.rules import has_authority
from tests.support.memory import KINDS, UP, X, Y, line_of


@pytest.fixture(params=KINDS)
def line(request):
    return line_of(request.param, gates=(Gate("12", X), Gate("13", Y)))


def cleared(line):
    """Line Clear on the instruments, with Y's gate closed and X's not yet asked."""
    line.do(X, do.AskLineClear(UP, "passenger"))
    line.work(UP, lambda s, m: m.obtained)
    assert line.section.movements[0].gates_closed == {"13"}


def test_the_receiving_ends_gate_is_closed_before_line_clear_is_given(line):
    line.do(X, do.AskLineClear(UP, "passenger"))
    line.do(Y, do.AskGate(UP, "13"))
    assert line.refused(Y, do.GiveLineClear(UP)) == ["gate_not_closed"]
    line.do(Y, do.LogGateClosed(UP, "13", 55), do.GiveLineClear(UP))


def test_the_sending_ends_gate_is_closed_before_the_train_may_leave(line):
    cleared(line)
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["gate_not_closed"]
    line.do(X, do.AskGate(UP, "12"), do.LogGateClosed(UP, "12", 55), do.WorkSignal("lss", "off"))


def test_a_token_or_ticket_waits_for_the_gates_too():
    line = line_of("neale_ball", gates=(Gate("12", X), Gate("13", Y)))
    cleared(line)
    assert line.refused(X, do.DeliverToken(UP, 1)) == ["gate_not_closed"]
    line.fail()
    line.do(X, do.InsertToken(1))
    assert line.refused(X, do.IssueTicket(UP)) == ["gate_not_closed"]


def test_a_gate_that_is_opened_again_needs_asking_again_and_a_new_pn(line):
    cleared(line)
    line.do(X, do.AskGate(UP, "12"), do.LogGateClosed(UP, "12", 55), do.LogGateOpened("12", "Ambulance"))
    assert line.refused(X, do.WorkSignal("lss", "off")) == ["gate_not_closed"]
    assert line.refused(X, do.LogGateClosed(UP, "12", 55)) == ["gate_not_asked", "pn_same_as_last"]


def test_a_gate_is_worked_by_the_station_that_holds_its_telephone(line):
    line.do(X, do.AskLineClear(UP, "passenger"))
    assert line.refused(X, do.AskGate(UP, "13")) == ["wrong_station"]
    assert line.refused(X, do.AskGate(UP, "99")) == ["not_fitted"]


def test_a_gate_opened_in_front_of_a_train_with_its_authority_obliges_both_ends(line):
    cleared(line)
    line.work(UP, has_authority)
    line.do(Y, do.LogGateOpened("13", "Ambulance"))
    assert [(each["station"], each["code"]) for each in line.state()["obligations"]] == [
        (X, "gate_open"),
        (Y, "gate_open"),
    ]


def test_no_gateman_is_asked_for_a_train_whose_line_clear_is_void(line):
    cleared(line)
    line.do(Y, do.SendBell("obstruction_danger"))

    assert line.refused(X, do.AskGate(UP, "12")) == ["no_enquiry"]
