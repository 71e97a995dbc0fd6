"""What a station may send about gates. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import GateNumber, Pn, Text
from register.section.model.commands import Action, TrainAction


class GateAction(Action):
    gate: str


@dataclass(frozen=True)
class AskGate(TrainAction, GateAction, type="ask_gate", title=say("The gateman cannot be asked")):
    """Tells the gateman of this train, and asks for the gate to be closed."""

    gate: GateNumber


@dataclass(frozen=True)
class LogGateClosed(TrainAction, GateAction, type="gate_closed", title=say("The gate cannot be logged as closed")):
    """The gateman's Private Number, given once the gate is closed and locked for this train."""

    gate: GateNumber
    pn: Pn


@dataclass(frozen=True)
class LogGateOpened(GateAction, type="gate_opened", title=say("The gate cannot be logged as opened")):
    """The gate is open to the road again, so a train that has not left needs a new Private Number."""

    gate: GateNumber
    reason: Text | None = None

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class ReportGateFailure(GateAction, type="report_gate_failure", title=say("The failure cannot be reported")):
    """The gate will not close, or its gateman cannot be reached. Every train then needs a caution order."""

    gate: GateNumber
    reason: Text

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class LogGateRestored(GateAction, type="gate_restored", title=say("The gate cannot be logged as restored")):
    """The gate is fit again, so its caution ends and its Private Number is needed as before."""

    gate: GateNumber
    reason: Text
