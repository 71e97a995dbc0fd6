"""Paper Line Clear Tickets, and counting trains out by telephone."""

from projections.wording.declarations import FAILURE, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(
        f.TicketIssued,
        lambda x, _: say(
            "{here} issued {paper} {ticket} ({form}) to {train}, bearing PN {pn}"
            "[, as the Last Stop Signal has failed{lss_failed}]."
        ).given(paper=say("single line authority") if x.form == "T/D 602" else say("Paper Line Clear Ticket")),
        say("Ticket {form} No. {ticket} issued[, Last Stop Signal failed{lss_failed}]"),
    ),
    fact(
        f.TicketWithdrawn,
        say("{here} took back ticket or authority {ticket} from the driver of {train}."),
        say("Ticket or authority No. {ticket} collected from the driver"),
    ),
    fact(
        f.ArrivalReported,
        say("{here} reported that {train} arrived complete, with PN {pn}."),
        say("Arrival reported by {here}"),
    ),
    command(do.IssueTicket, (FAILURE, 3), say("Issue a ticket"), say("Issue a ticket for {train}")),
    command(
        do.WithdrawTicket, (FAILURE, 5), say("Withdraw a ticket or authority"), say("Collect the ticket of {train}")
    ),
    command(
        do.ReportArrival,
        (FAILURE, 6),
        say("Report the arrival"),
        say("Report {train} arrived complete"),
        heard=say("{other} reported {train} arrived complete"),
    ),
    labels(lss_failed=say("The Last Stop Signal has failed")),
)
