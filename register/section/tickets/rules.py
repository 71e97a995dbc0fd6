"""Paper Line Clear Tickets, and counting trains out by telephone."""

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE, PLCT
from register.kernel.message import Message, say
from register.kernel.vocabulary import TicketForm
from register.section.cancellation.rules import train_never_entered
from register.section.failure.guards import not_for_testing
from register.section.interruption.guards import communication_open
from register.section.line_clear.rules import TRACK_CLEAR, line_clear_live, line_closed, pn_obtained
from register.section.model.case import Case, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import RECEIVED, SENT
from register.section.model.step import step
from register.section.private_numbers.commands import RepeatPn
from register.section.private_numbers.rules import number_heard, pn_differs_from_last
from register.section.running.rules import MAY_START, train_complete, train_has_come_out
from register.section.running_lines.guards import known_to_be_complete
from register.section.tickets.commands import IssueTicket, ReportArrival, WithdrawTicket
from register.section.tickets.facts import ArrivalReported, TicketIssued, TicketWithdrawn
from register.section.tokens.guards import no_token_out


@precondition("not_suspended", rule="paper_line_clear")
def line_suspended(c: Case[Action]) -> Message | None:
    """Block working on this line is suspended, unless the ticket is for a failed Last Stop Signal or a shared line."""
    if c.by_telephone or (isinstance(c.action, IssueTicket) and (c.action.lss_failed or c.section.shared_line)):
        return None
    return say("Block working is not suspended. Work by the instruments.")


@precondition("not_fitted", rule="token_is_authority")
def lss_is_the_authority(c: Case[IssueTicket]) -> Message | None:
    """A ticket stands in for a failed Last Stop Signal only where that signal is the authority."""
    if c.action.lss_failed and c.section.layout.token_class:
        return say("Here the token is the authority to proceed, so a failed signal needs no ticket.")
    return None


@precondition(
    "no_line_clear",
    rule={
        lambda c: not (c.found and c.found.pn("line_clear")): PLCT("1.4 steps 4-6"),
        lambda c: c.action.lss_failed: "lss_failed",
        otherwise: "right_line",
    },
)
def line_clear_for_ticket(c: Case[IssueTicket]) -> Message | None:
    """Line Clear has been given: on the instruments too, unless they are suspended."""
    if c.found is None or c.found.pn("line_clear") is None:
        return say("Line Clear has not been given for {train}. Obtain it first.", train=c.action.train)
    if (c.action.lss_failed or c.section.shared_line) and not c.by_telephone and not c.found.obtained:
        return say("The instruments do not show Line Clear. Obtain it on them first.")
    return None


@precondition(
    "no_line_clear", rule={lambda c: c.movement.is_stranded: OWN_RULE, **line_clear_live.citations}, when=has_train
)
def may_still_run(c: Case[Action]) -> Message | None:
    """The Line Clear is live; or the train entered without authority (SR 6.06.1), and has the line to itself."""
    if not c.movement.is_stranded:
        return line_clear_live.check(c)
    return next(filter(None, (each.check(c) for each in TRACK_CLEAR)), None)


@precondition("ticket_already_issued", rule=OWN_RULE, when=has_train)
def no_ticket_yet(c: Case[Action]) -> Message | None:
    """The driver does not already hold a ticket."""
    if c.movement.ticket is not None:
        return say(
            "Ticket {ticket} was issued for {train}. Withdraw it before writing another.",
            ticket=c.movement.ticket,
            train=c.movement.train,
        )
    return None


@precondition("out_of_sequence", rule=OWN_RULE, when=has_train)
def ticket_was_issued(c: Case[Action]) -> Message | None:
    """The driver holds a ticket or written authority to withdraw."""
    return None if c.movement.ticket else say("The driver of {train} holds no ticket.", train=c.movement.train)


@precondition("wrong_station", rule=OWN_RULE, when=has_train)
def did_not_return(c: Case[Action]) -> Message | None:
    """Y reports an arrival. A return is X's to report."""
    if c.movement.place == "returned":
        return say("{train} went back to {other}, which must report its return.", train=c.movement.train, other=c.other)
    return None


@step(IssueTicket, SENT).needing(
    line_suspended,
    lss_is_the_authority,
    line_clear_for_ticket,
    pn_obtained,
    not_for_testing,
    may_still_run,
    communication_open,
    *MAY_START,
    no_ticket_yet,
    no_token_out,
)
def issue_ticket(c: Case[IssueTicket]) -> Facts:
    movement, pn = c.movement, c.movement.pn("line_clear")
    assert pn is not None
    serial, on_instrument = c.end.tickets_issued + 1, c.action.lss_failed and movement.obtained
    form: TicketForm = "T/C 1425" if c.section.layout.is_up(c.station) else "T/D 1425"
    if c.section.shared_line == movement.line:
        form = "T/D 602"
    yield TicketIssued(movement.id, movement.train, serial, form, pn.number, on_instrument)


@step(WithdrawTicket, SENT).needing(train_never_entered.citing(OWN_RULE), ticket_was_issued)
def withdraw_ticket(c: Case[WithdrawTicket]) -> Facts:
    assert c.movement.ticket is not None
    yield TicketWithdrawn(c.movement.id, c.movement.train, c.movement.ticket)
    if c.movement.basis == "authority":
        yield line_closed(c.movement)


@step(ReportArrival, RECEIVED).needing(
    line_suspended.citing("arrival_by_telephone"),
    train_has_come_out,
    train_complete,
    known_to_be_complete,
    did_not_return,
    pn_differs_from_last,
)
def report_arrival(c: Case[ReportArrival]) -> Facts:
    yield ArrivalReported(c.movement.id, c.movement.train, c.pn)


def count_out(c: Case[RepeatPn]) -> Facts:
    """Repeating the Private Number of an arrival closes the line."""
    if (number := number_heard(c)) and number.purpose == "arrival":
        yield line_closed(c.movement)


STEPS: Steps = {
    "issue_ticket": issue_ticket,
    "withdraw_ticket": withdraw_ticket,
    "report_arrival": report_arrival,
}
