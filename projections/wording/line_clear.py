"""Asking and giving Line Clear."""

from projections.wording.declarations import LINE_CLEAR, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import joined, say

WORDING: Wording = (
    fact(
        f.LineClearAsked,
        say(
            "{here} asked Line Clear for {train} ({category}[, “{description}”])[ by {means}]"
            "[, with the permission of Controller “{controller}”]."
        ),
        lambda x, _: joined(
            [x.means and say("Asked by {means}"), x.controller and say("Permitted by Controller {controller}")], ", "
        ),
    ),
    fact(f.LineClearGiven, say("{here} gave Line Clear for {train} with PN {pn}[ by {means}].")),
    fact(f.LineClearRefused, say("Line Clear for {train} was refused: “{reason}”."), say("Line Clear refused")),
    fact(f.EnquiryWithdrawn, say("{here} withdrew its enquiry for {train}."), say("Enquiry withdrawn by {here}")),
    fact(f.LineClearObtained, say("The instruments show Line Clear for {train}.")),
    fact(
        f.LineClearVoided,
        say("The unused Line Clear for {train} is void, and must be cancelled."),
        say("Line Clear void"),
    ),
    fact(
        f.LineClosed,
        say("The line closed for {train}: {outcome}.[ The next train must carry a ticket.{ticket_due}]"),
        lambda x, _: say("The next train needs a ticket") if x.ticket_due else None,
    ),
    command(
        do.AskLineClear,
        (LINE_CLEAR, 1),
        say("Ask for Line Clear"),
        say("Ask {other} for Line Clear[ for {train}]"),
        heard=say("{other} asked for Line Clear[ for {train}]"),
    ),
    command(
        do.GiveLineClear,
        (LINE_CLEAR, 2),
        say("Give Line Clear"),
        say("Give Line Clear for {train}"),
        heard=say("{other} gave Line Clear for {train}"),
    ),
    command(
        do.RefuseLineClear,
        (LINE_CLEAR, 3),
        say("Refuse Line Clear"),
        say("Refuse Line Clear for {train}"),
        heard=say("{other} refused Line Clear for {train}"),
    ),
    command(
        do.WithdrawEnquiry,
        (LINE_CLEAR, 4),
        say("Withdraw the enquiry"),
        heard=say("{other} withdrew its enquiry for {train}"),
    ),
    labels(category=say("Category"), description=say("Description"), controller=say("Controller who gave permission")),
)
