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
