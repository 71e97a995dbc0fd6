"""The serial that a form's receipt answers, the printed form's own (SR 5.07), and the Guard's word (SR 14.10.2)."""

from dataclasses import replace

import pytest

from register.catalogue import commands as do
from register.catalogue import facts as f
from tests.support.memory import UP, X, Y


def by_ticket(line):
    line.fail()
    line.agree()


def under_a_line_block(line):
    line.block("line_block")
    line.fail("line_block")


def cut_off(line):
    line.do(Y, do.ReportTotalInterruption("Cable cut"))


def block_granted(line):
    line.do(X, do.AskBlock("shunting", "A van", "PILOT"))
    line.do(Y, do.GrantBlock(41))


WITH_OUR_SERIAL = [
    (by_ticket, do.IssueTicket(UP)),
    (by_ticket, do.IssueCautionOrder(UP)),
    (under_a_line_block, do.IssueAuthority(UP, "T/462", "Ballast")),
    (under_a_line_block, do.IssueMachineOrder(UP, "Tamping")),
    (cut_off, do.IssueAuthority(UP, "T/B 602", "To open communication")),
    (cut_off, do.ReportCommunicationRestored()),
]
OTHER_FORMS = [
    (lambda line: line.fail(), do.AskLineClear(UP, "goods")),
    (lambda line: line.do(Y, do.AskLineClear(UP, "goods")), do.GiveLineClear(UP)),
    (block_granted, do.RepeatBlockPn(41)),
]


@pytest.mark.parametrize(("scene", "action"), WITH_OUR_SERIAL)
def test_the_receipt_answers_our_serial(line, scene, action):
    scene(line)
    receipt = line.do(X, action)
    assert (receipt.get("ticket"), "caution" in receipt, line.facts(f.PrintedFormUsed)) == (1, False, [])


@pytest.mark.parametrize(("scene", "action"), WITH_OUR_SERIAL + OTHER_FORMS)
def test_the_printed_serial_is_kept_with_the_entry_that_made_out_the_form(line, scene, action):
    scene(line)
    receipt = line.do(X, replace(action, printed_serial="AB/004417"))
    [event] = [event for event in line.events() if isinstance(event.fact, f.PrintedFormUsed)]
    row = None if isinstance(action, do.ReportCommunicationRestored) else 2 if scene is under_a_line_block else 1
    train = "PILOT" if scene is block_granted else action.named_train
    assert (event.follows, event.fact) == (receipt["entry"], f.PrintedFormUsed(row, train, "AB/004417"))


def test_a_refused_form_uses_no_serial(line):
    line.refused(X, do.IssueTicket(UP, printed_serial="AB/004417"))
    by_ticket(line)
    assert (line.do(X, do.IssueTicket(UP))["ticket"], line.facts(f.PrintedFormUsed)) == (1, [])


@pytest.mark.parametrize(("guard", "pn"), [("K. Rao", 58), ("K. Rao", None), (None, 58), (None, None)])
def test_the_guards_name_and_number_are_kept_and_are_not_the_stations_own(line, guard, pn):
    line.send_in(UP)
    last_pn = line.section.end(Y).last_pn
    assert "pn" not in line.do(Y, do.LogArrival(UP, True, guard=guard, guard_pn=pn))
    assert line.facts(f.GuardVouched) == ([f.GuardVouched(1, UP, guard, pn)] if guard or pn else [])
    assert line.section.end(Y).last_pn == last_pn
