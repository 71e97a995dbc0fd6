"""Blocked lines, disconnections and defects."""

from projections.wording.declarations import Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(f.RunningLineBlocked, say("Line {lines} was blocked, as No. {restriction}: “{reason}”.")),
    fact(f.RunningLineCleared, say("Line {lines} was cleared, which ends No. {restriction}.")),
    fact(
        f.DisconnectionOffered,
        say("The maintainer gave Disconnection Notice No. {restriction}, for {gear}[ on line {lines}]: “{reason}”."),
    ),
    fact(
        f.DisconnectionAccepted,
        say("Notice No. {restriction} was accepted: {gear} is disconnected[, on line {lines}]."),
    ),
    fact(f.DisconnectionDeclined, say("Notice No. {restriction}, for {gear}, was ended unaccepted: “{reason}”.")),
    fact(f.DefectReported, say("{gear} was reported defective[, on line {lines}], as No. {restriction}: “{reason}”.")),
    fact(f.ReconnectionOffered, say("The maintainer gave the Reconnection Notice for {gear}, No. {restriction}.")),
    fact(
        f.ReconnectionAccepted,
        say("{gear} was tested, and is back in use[ on line {lines}], which ends No. {restriction}."),
    ),
    fact(f.RestrictionMerged, say("No. {restriction}, which was written up late, goes on as No. {into}.")),
    command(do.BlockLine, None, say("Block a running line"), say("Block line {line}")),
    command(do.ClearLine, None, say("Clear a running line"), say("Clear line {line}")),
    command(do.OfferDisconnection, None, say("Give a Disconnection Notice")),
    command(do.AcceptDisconnection, None, say("Accept a Disconnection Notice")),
    command(do.DeclineDisconnection, None, say("Decline or withdraw a Disconnection Notice")),
    command(do.ReportDefect, None, say("Report a defective signal or points")),
    command(do.OfferReconnection, None, say("Give a Reconnection Notice")),
    command(do.AcceptReconnection, None, say("Accept a Reconnection Notice")),
    labels(gear=say("Gear"), lines=say("Running lines"), restriction=say("Its number")),
    labels(tested=say("Has it been tested with the maintainer?")),
)
