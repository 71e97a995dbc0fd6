"""Written authorities into a section that is closed to traffic."""

from projections.wording.declarations import FAILURE, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(
        f.AuthorityIssued,
        say("{here} issued authority {serial} ({form}) to {train} ({category}) for {line}: “{reason}”."),
        say("Written authority {form} No. {serial} issued by {here}"),
    ),
    command(do.IssueAuthority, (FAILURE, 4), say("Issue a written authority")),
    labels(form=say("Form")),
)
