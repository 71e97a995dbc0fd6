"""Danger codes, and entry without authority."""

from projections.wording.declarations import ON_THE_LINE, Wording, command, fact
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(f.SectionObstructed, say("The section is obstructed.")),
    fact(f.TrainWarningRaised, say("{there} is to stop and examine the train[, {train}].")),
    fact(f.DangerLifted, say("That ends '{code}' from {sender}."), say("{code} from {sender} lifted")),
    fact(
        f.IrregularEntryReported,
        say("{here} reported that {train} entered from {sender} WITHOUT AUTHORITY: “{reason}”."),
        say("Entered from {sender} without authority, reported by {here}"),
    ),
    command(do.ReportIrregularEntry, (ON_THE_LINE, 7), say("Report an entry without authority")),
)
