"""Bell signals. The register gives them columns, or writes each out with its answer."""

from projections.wording.declarations import INSTRUMENT, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

_LAPSES = {
    "given_in_error": say("'{code}' from {sender}, never answered, was voided."),
    "superseded": say("'{code}' from {sender}, never answered, was superseded."),
    "overtaken": say("'{code}' from {sender}, never answered, lapsed."),
}

WORDING: Wording = (
    fact(f.BellSignalSent, say("{here} sent '{code}'[ for {train}][: “{reason}”].")),
    fact(f.BellSignalAcknowledged, say("{here} acknowledged '{code}'[ for {train}].")),
    fact(f.BellSignalLapsed, lambda x, _: _LAPSES[x.why]),
    command(
        do.SendBell,
        (INSTRUMENT, 1),
        say("Send a bell signal"),
        say("Send “{code}”"),
        heard=say("{other} sent “{code}”"),
    ),
    command(
        do.Acknowledge,
        (INSTRUMENT, 2),
        say("Acknowledge a signal"),
        say("Acknowledge “{code}”"),
        heard=say("{other} acknowledged “{code}”"),
    ),
    labels(code=say("Bell signal"), refusal=say("Six beats only to refuse the train asked for")),
)
