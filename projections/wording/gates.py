"""Level crossing gates."""

from projections.wording.declarations import CAUTIONS, ON_THE_LINE, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(
        f.GateAsked,
        say("{here} asked the gateman at {gate} to close the gate for {train}."),
        say("Gate {gate} told by {here}"),
    ),
    fact(
        f.GateClosed,
        say("The gateman at {gate} gave {here} PN {pn}: the gate is closed for {train}."),
        say("Gate {gate} closed, gateman’s PN {pn}"),
    ),
    fact(
        f.GateOpened,
        say("{here} logged gate {gate} as open to the road[: “{reason}”]."),
        say("Gate {gate} opened to the road, logged by {here}"),
        routine=True,
    ),
    fact(
        f.GateFailureReported,
        say("{here} reported gate {gate} as failed, which is caution {caution}: “{reason}”."),
        say("Gate {gate} failed, reported by {here} as caution {caution}"),
    ),
    fact(
        f.GateRestored,
        say("{here} logged gate {gate} as restored, which ends caution {caution}: “{reason}”."),
        say("Gate {gate} restored and caution {caution} ended, logged by {here}"),
    ),
    command(do.AskGate, (ON_THE_LINE, 8), say("Ask a gateman"), say("Ask gate {gate} to close for {train}")),
    command(do.LogGateClosed, (ON_THE_LINE, 9), say("Log a gate closed"), say("Log gate {gate} closed for {train}")),
    command(do.LogGateOpened, (ON_THE_LINE, 10), say("Log a gate opened")),
    command(do.ReportGateFailure, (CAUTIONS, 6), say("Report a failed gate")),
    command(do.LogGateRestored, (CAUTIONS, 7), say("Log a gate restored")),
    labels(gate=say("Gate")),
)
