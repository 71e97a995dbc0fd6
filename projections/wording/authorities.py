"""Written authorities into a section that is closed to traffic."""

from projections.wording.declarations import BLOCKS, FAILURE, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(
        f.AuthorityIssued,
        say("{here} issued authority {serial} ({form}) to {train}[ ({category})] for {line}: “{reason}”."),
        say("Written authority {form} No. {serial} issued by {here}"),
    ),
    fact(
        f.ReliefAdvised,
        say("{here} advised {there} of relief {train}, which is to clear into {to}, with PN {pn}."),
        say("Relief advised by {here}, to clear into {to}"),
    ),
    fact(
        f.ReliefAcknowledged,
        say("{here} acknowledged relief {train}, with PN {pn}."),
        say("Relief acknowledged by {here}"),
    ),
    command(
        do.IssueAuthority, (FAILURE, 4), say("Issue a written authority"), say("Issue a written authority[ on {form}]")
    ),
    command(do.IssueMachineOrder, (BLOCKS, 10), say("Send a further track machine")),
    command(do.AdviseRelief, (FAILURE, 10), say("Advise of relief"), say("Advise {other} of relief {train}")),
    command(do.AcknowledgeRelief, (FAILURE, 11), say("Acknowledge relief"), say("Acknowledge relief {train}")),
    labels(form=say("Form")),
)
