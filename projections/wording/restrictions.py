"""Blocked lines, disconnections and defects."""

from collections.abc import Callable

from projections.wording.declarations import Setting, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import Message, counted, say
from register.station.restrictions.facts import RestrictionFact


def _naming_lines(words: Message) -> Callable[[RestrictionFact, Setting], Message]:
    return lambda x, _: words.given(on=counted(len(x.lines), "line {lines}", "lines {lines}") if x.lines else None)


WORDING: Wording = (
    fact(f.RunningLineBlocked, say("Line {lines} was blocked, as No. {restriction}: “{reason}”.")),
    fact(f.RunningLineCleared, say("Line {lines} was cleared, which ends No. {restriction}.")),
    fact(
        f.DisconnectionOffered,
        _naming_lines(
            say("The maintainer gave Disconnection Notice No. {restriction}, for {gear}[ on {on}]: “{reason}”.")
        ),
    ),
    fact(
        f.DisconnectionAccepted,
        _naming_lines(say("Notice No. {restriction} was accepted: {gear} is disconnected[, on {on}].")),
    ),
    fact(f.DisconnectionDeclined, say("Notice No. {restriction}, for {gear}, was ended unaccepted: “{reason}”.")),
    fact(
        f.DefectReported,
        _naming_lines(say("{gear} was reported defective[, on {on}], as No. {restriction}: “{reason}”.")),
    ),
    fact(f.ReconnectionOffered, say("The maintainer gave the Reconnection Notice for {gear}, No. {restriction}.")),
    fact(
        f.ReconnectionAccepted,
        _naming_lines(say("{gear} was tested, and is back in use[ on {on}], which ends No. {restriction}.")),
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
