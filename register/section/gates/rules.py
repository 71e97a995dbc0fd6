"""Level crossing gates: each gateman's Private Number, asked for this very train."""

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.message import Message, say
from register.section.gates.commands import AskGate, GateAction, LogGateClosed, LogGateOpened
from register.section.gates.facts import GateAsked, GateClosed, GateOpened
from register.section.gates.guards import RULE
from register.section.model.case import Case, has_train
from register.section.model.commands import TrainAction
from register.section.model.in_hand import THE_SECTION, About, the_train
from register.section.model.layout import Gate
from register.section.model.movement import Movement
from register.section.model.step import step


def is_about_to_leave(movement: Movement) -> bool:
    return movement.place == "waiting" and not movement.cancelling and not movement.void


def _gate(c: Case[GateAction]) -> Gate | None:
    return next((gate for gate in c.section.layout.gates if gate.gate == c.action.gate), None)


@precondition("not_fitted", rule=RULE)
def gate_listed(c: Case[GateAction]) -> Message | None:
    """The section lists this gate."""
    return None if _gate(c) else say("This section lists no gate {gate}. Check its number.", gate=c.action.gate)


@precondition("wrong_station", rule=RULE)
def holds_gate_telephone(c: Case[GateAction]) -> Message | None:
    """The caller holds the gate's telephone."""
    gate = _gate(c)
    if gate and gate.station != c.station:
        return say(
            "{station} holds the telephone of gate {gate}. Leave it to that station.",
            station=gate.station,
            gate=gate.gate,
        )
    return None


@precondition("no_enquiry", rule=RULE)
def train_about_to_leave(c: Case[TrainAction]) -> Message | None:
    """Line Clear has been asked for this train and it has not left, so no PN is traded in advance."""
    if c.found is None or not is_about_to_leave(c.found):
        return say(
            "{train} is not waiting for Line Clear or to leave on it. Ask Line Clear first.", train=c.action.train
        )
    return None


@precondition("gate_not_asked", rule=RULE, when=has_train)
def gateman_asked(c: Case[LogGateClosed]) -> Message | None:
    """The gateman was asked to close the gate for this train."""
    if c.action.gate not in c.movement.gates_asked:
        return say(
            "Gate {gate} has not been told of {train}. Ask the gateman first.",
            gate=c.action.gate,
            train=c.movement.train,
        )
    return None


@precondition("pn_same_as_last", rule="private_numbers")
def gate_pn_is_new(c: Case[LogGateClosed]) -> Message | None:
    """The gateman's PN differs from the last one from that gate."""
    if (c.action.gate, c.action.pn) in c.section.gate_numbers:
        return say("That is the gateman's last PN again. Ask for the next on the gate's sheet.")
    return None


def _about_to_leave(c: Case[GateAction]) -> Movement | None:
    """One number may be in hand on both lines. Then it is the one that this gate has yet to be closed for."""
    return (
        the_train(c, lambda m: is_about_to_leave(m) and c.action.gate not in m.gates_closed)
        or the_train(c, is_about_to_leave)
        or the_train(c, lambda m: True)
    )


WAITING = About(_about_to_leave)


@step(AskGate, WAITING).needing(gate_listed, holds_gate_telephone, train_about_to_leave)
def ask_gate(c: Case[AskGate]) -> Facts:
    yield GateAsked(c.movement.id, c.movement.train, c.action.gate)


@step(LogGateClosed, WAITING).needing(
    gate_listed, holds_gate_telephone, train_about_to_leave, gateman_asked, gate_pn_is_new
)
def gate_closed(c: Case[LogGateClosed]) -> Facts:
    yield GateClosed(c.movement.id, c.movement.train, c.action.gate, c.action.pn)


@step(LogGateOpened, THE_SECTION).needing(gate_listed)
def gate_opened(c: Case[LogGateOpened]) -> Facts:
    yield GateOpened(c.action.gate, c.action.reason)


STEPS: Steps = {"ask_gate": ask_gate, "gate_closed": gate_closed, "gate_opened": gate_opened}
