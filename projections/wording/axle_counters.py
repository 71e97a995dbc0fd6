"""A panel's axle counter: its faults and its reset."""

from projections.wording.declarations import INSTRUMENT, Wording, command, fact
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(
        f.AxleCounterFaultReported,
        say("{here} reported {lines} shown occupied with no train to explain it: “{reason}”."),
        say("Line shown occupied[ on the {way} line] with no train in it, reported by {here}"),
        row="failure",
    ),
    fact(
        f.SectionVerifiedClear,
        say("{here} verified {lines} clear[ behind {last_train}], with PN {pn}."),
        say("Section verified clear[ on the {way} line] by {here}[ behind {last_train}]"),
        row="failure",
    ),
    fact(
        f.AxleCounterReset,
        say("The axle counter for {lines} was reset."),
        say("Axle counter reset[ on the {way} line] by {here}"),
        row="failure",
    ),
    command(do.ReportAxleCounter, (INSTRUMENT, 8), say("Report an axle counter fault")),
    command(
        do.VerifyClear,
        (INSTRUMENT, 9),
        say("Verify the section clear"),
        heard=say("{other} verified the section clear"),
    ),
)
