"""Paper Line Clear Tickets, written authorities into a blocked section, and counting trains out."""

from datetime import timedelta
from math import ceil
from typing import Any, Literal

from register.rules.cancellation import line_closed, train_never_entered
from register.rules.case import Case
from register.rules.controls import pn_differs_from_last
from register.rules.emergencies import LOOSE_VEHICLES
from register.rules.line_clear import not_leaving_by_the_other_line, pn_obtained
from register.rules.precondition import precondition
from register.rules.running import MAY_START, train_complete, train_has_come_out
from register.rules.step import THE_SECTION, Facts, step
from register.rules.subjects import RECEIVED, SENT
from register.rules.suspension import no_token_out
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Movement

RELIEF_FORM = "T/A 602"
# After vehicles break loose, relief waits this much longer than the running time.
TIME_TO_COME_TO_A_STAND = timedelta(minutes=30)


@precondition("not_suspended", rule="paper_line_clear")
def line_suspended(c: Case[Any]) -> str | None:
    """Block working on this line is suspended, unless a ticket stands in for a failed Last Stop Signal."""
    if c.suspended or getattr(c.action, "lss_failed", False):
        return None
    return "Block working is not suspended. Work by the instruments."


@precondition("not_fitted", rule="BWM B 8.1(e)")
def lss_is_the_authority(c: Case[do.IssueTicket]) -> str | None:
    """A ticket stands in for a failed Last Stop Signal only where that signal is the authority."""
    if c.action.lss_failed and c.section.layout.token_class:
        return "Here the token is the authority to proceed, so a failed signal needs no ticket."
    return None


@precondition("no_line_clear", rule="paper_line_clear")
def line_clear_for_ticket(c: Case[do.IssueTicket]) -> str | None:
    """Line Clear has been given: on the instruments too, unless they are suspended."""
    if c.found is None or c.found.pn("line_clear") is None:
        return f"Line Clear has not been given for {c.action.train}. Obtain it first."
    if c.action.lss_failed and not c.suspended and not c.found.obtained:
        return "The instruments do not show Line Clear. Obtain it on them first."
    return None


@precondition("no_line_clear", rule="testing")
def not_for_testing(c: Case[Any]) -> str | None:
    """A Line Clear taken for testing gives no driver an authority."""
    if c.movement.category == "testing":
        return "This Line Clear was taken for testing. Cancel it, and ask afresh for a train."
    return None


@precondition("ticket_already_issued", rule="paper_line_clear")
def no_ticket_yet(c: Case[Any]) -> str | None:
    """The driver does not already hold a ticket."""
    if c.movement.ticket is not None:
        return f"Ticket {c.movement.ticket} was issued for {c.movement.train}. Withdraw it before writing another."
    return None


@precondition("out_of_sequence", rule="BWM PLCT 1.10")
def ticket_was_issued(c: Case[Any]) -> str | None:
    """The driver holds a ticket or written authority to withdraw."""
    return None if c.movement.ticket else f"The driver of {c.movement.train} holds no ticket."


@precondition("wrong_station", rule="push_back")
def did_not_return(c: Case[Any]) -> str | None:
    """Y reports an arrival. A return is X's to report."""
    if c.movement.place == "returned":
        return f"{c.movement.train} went back to {c.other}, which must report its return."
    return None


def _line(c: Case[do.IssueAuthority]) -> str:
    named = c.named_station("from_")
    return named if named and c.section.layout.double_line else c.station


def _on_the_line(c: Case[do.IssueAuthority]) -> tuple[Movement, ...]:
    return c.section.on_track(_line(c))


@precondition("not_suspended", rule="blocked_section")
def suspended_for_the_purpose(c: Case[do.IssueAuthority]) -> str | None:
    """Block working is suspended: for an obstruction before relief, for a line block before a material train."""
    cause = "obstruction" if c.action.form == RELIEF_FORM else "line_block"
    suspension = c.section.suspension(_line(c))
    if suspension is None or cause not in suspension.causes:
        return f"Form {c.action.form} needs block working suspended with the cause `{cause}`. Suspend it first."
    return None


@precondition("line_clear_outstanding", rule="blocked_section")
def no_line_clear_left_standing(c: Case[do.IssueAuthority]) -> str | None:
    """Every unused Line Clear on the line has been cancelled."""
    for movement in _on_the_line(c):
        if movement.is_unused_line_clear:
            return f"The Line Clear for {movement.train} has not been cancelled. Cancel it first."
    return None


@precondition("authority_outstanding", rule="blocked_section")
def one_authority_at_a_time(c: Case[do.IssueAuthority]) -> str | None:
    """No other written authority is current on the line, and this train is not already in hand."""
    for movement in _on_the_line(c):
        if movement.basis == "authority" or movement.train == c.action.train:
            return f"{movement.train} is already in hand on this line. Count it out first."
    return None


@precondition("token_not_inserted", rule="BWM A 3.15(b)")
def only_relief_follows_a_token(c: Case[do.IssueAuthority]) -> str | None:
    """Only a relief train goes in while a token is out."""
    return None if c.action.form == RELIEF_FORM else no_token_out.check(c)


@precondition("previous_train_not_out", rule="blocked_section")
def only_relief_follows_a_train(c: Case[do.IssueAuthority]) -> str | None:
    """Only a relief train goes into a section that holds a train."""
    for movement in _on_the_line(c):
        if movement.place != "waiting" and c.action.form != RELIEF_FORM:
            return f"{movement.train} has not been counted out. Only relief, on {RELIEF_FORM}, may go in."
    return None


@precondition("line_blocked", rule="shunting")
def no_shunt_granted(c: Case[do.IssueAuthority]) -> str | None:
    """No shunting is authorised on the line."""
    for block in c.section.blocks_on(_line(c)):
        if block.kind != "line_block" and block.stage != "asked":
            return f"{block.sender} is shunting on this line. That must be given back first."
    return None


@precondition("section_obstructed", rule="obstruction")
def only_relief_meets_a_danger(c: Case[do.IssueAuthority]) -> str | None:
    """Only a relief train goes in against a danger code."""
    if c.section.obstructions and c.action.form != RELIEF_FORM:
        return f"A danger code stands against the section. Only relief, on {RELIEF_FORM}, may go in."
    return None


@precondition("relief_too_soon", rule="runaway")
def vehicles_have_come_to_a_stand(c: Case[do.IssueAuthority]) -> str | None:
    """After a runaway or a divided train, 30 minutes more than the running time have passed."""
    wait = timedelta(minutes=c.section.layout.running_minutes) + TIME_TO_COME_TO_A_STAND
    since = [danger.since for danger in c.section.obstructions if danger.code in LOOSE_VEHICLES]
    if since and c.clock < max(since) + wait:
        minutes = ceil((max(since) + wait - c.clock) / timedelta(minutes=1))
        return f"The loose vehicles may still be moving. Wait {minutes} min more before sending relief."
    return None


@step(
    SENT,
    line_suspended,
    lss_is_the_authority,
    line_clear_for_ticket,
    pn_obtained,
    not_for_testing,
    *MAY_START,
    no_ticket_yet,
    no_token_out.citing("paper_line_clear"),
)
def issue_ticket(c: Case[do.IssueTicket]) -> Facts:
    movement, pn = c.movement, c.movement.pn("line_clear")
    assert pn is not None
    serial, on_instrument = c.end.tickets_issued + 1, c.action.lss_failed and movement.obtained
    form: Literal["T/C 1425", "T/D 1425"] = "T/C 1425" if c.section.layout.is_up(c.station) else "T/D 1425"
    yield f.TicketIssued(movement.id, movement.train, serial, form, pn.number, on_instrument)


@step(
    THE_SECTION,
    suspended_for_the_purpose,
    no_line_clear_left_standing,
    one_authority_at_a_time,
    not_leaving_by_the_other_line,
    only_relief_follows_a_train,
    only_relief_follows_a_token,
    only_relief_meets_a_danger,
    no_shunt_granted,
    vehicles_have_come_to_a_stand,
)
def issue_authority(c: Case[do.IssueAuthority]) -> Facts:
    asked = c.action
    yield f.AuthorityIssued(
        c.section.rows_opened + 1,
        asked.train,
        c.end.authorities_issued + 1,
        asked.form,
        "relief" if asked.form == RELIEF_FORM else "material",
        _line(c),
        asked.reason,
    )


@step(SENT, train_never_entered, ticket_was_issued)
def withdraw_ticket(c: Case[do.WithdrawTicket]) -> Facts:
    assert c.movement.ticket is not None
    yield f.TicketWithdrawn(c.movement.id, c.movement.train, c.movement.ticket)
    if c.movement.basis == "authority":
        yield line_closed(c.movement)


@step(RECEIVED, line_suspended, train_has_come_out, train_complete, did_not_return, pn_differs_from_last)
def report_arrival(c: Case[do.ReportArrival]) -> Facts:
    yield f.ArrivalReported(c.movement.id, c.movement.train, c.pn)


STEPS = {
    "issue_ticket": issue_ticket,
    "issue_authority": issue_authority,
    "withdraw_ticket": withdraw_ticket,
    "report_arrival": report_arrival,
}
