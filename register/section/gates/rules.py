"""Level crossing gates: each gateman's Private Number, asked for this very train."""

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE
from register.kernel.message import Message, say
from register.section.cautions.rules import next_serial
from register.section.gates.commands import (
    AskGate,
    GateAction,
    LogGateClosed,
    LogGateOpened,
    LogGateRestored,
    ReportGateFailure,
)
from register.section.gates.facts import GateAsked, GateClosed, GateFailureReported, GateOpened, GateRestored
from register.section.gates.guards import RULE
from register.section.model.abnormal import Caution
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


@precondition("not_fitted", rule=OWN_RULE)
def gate_listed(c: Case[GateAction]) -> Message | None:
    """The section lists this gate."""
    return None if _gate(c) else say("This section lists no gate {gate}. Check its number.", gate=c.action.gate)


@precondition("wrong_station", rule=OWN_RULE)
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


def may_reach_a_gate(movement: Movement) -> bool:
    return movement.place == "inside" or is_about_to_leave(movement)


@precondition("no_enquiry", rule=OWN_RULE)
def train_on_its_way(c: Case[TrainAction]) -> Message | None:
    """Line Clear has been asked for this train, or it is in the section, so no PN is traded in advance."""
    if c.found is None or not may_reach_a_gate(c.found):
        return say(
            "{train} is not in the section, nor waiting to enter it. Ask Line Clear first.", train=c.action.train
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


@precondition("pn_same_as_last", rule=OWN_RULE)
def gate_pn_is_new(c: Case[LogGateClosed]) -> Message | None:
    """The gateman's PN differs from the last one from that gate."""
    if (c.action.gate, c.action.pn) in c.section.gate_numbers:
        return say("That is the gateman's last PN again. Ask for the next on the gate's sheet.")
    return None


def _on_its_way(c: Case[GateAction]) -> Movement | None:
    """One number may be in hand on both lines. Then it is the one that this gate has yet to be closed for."""
    return (
        the_train(c, lambda m: is_about_to_leave(m) and c.action.gate not in m.gates_closed)
        or the_train(c, lambda m: may_reach_a_gate(m) and c.action.gate not in m.gates_closed)
        or the_train(c, may_reach_a_gate)
        or the_train(c, lambda m: True)
    )


ON_ITS_WAY = About(_on_its_way)


@step(AskGate, ON_ITS_WAY).needing(gate_listed, holds_gate_telephone, train_on_its_way)
def ask_gate(c: Case[AskGate]) -> Facts:
    yield GateAsked(c.movement.id, c.movement.train, c.action.gate)


@step(LogGateClosed, ON_ITS_WAY).needing(
    gate_listed, holds_gate_telephone, train_on_its_way, gateman_asked, gate_pn_is_new
)
def gate_closed(c: Case[LogGateClosed]) -> Facts:
    yield GateClosed(c.movement.id, c.movement.train, c.action.gate, c.action.pn)


@step(LogGateOpened, THE_SECTION).needing(gate_listed)
def gate_opened(c: Case[LogGateOpened]) -> Facts:
    yield GateOpened(c.action.gate, c.action.reason)


def _failure(c: Case[GateAction]) -> Caution | None:
    return next((caution for caution in c.section.cautions if caution.gate == c.action.gate), None)


@precondition("caution_not_found", rule=OWN_RULE)
def gate_has_failed(c: Case[GateAction]) -> Message | None:
    """The gate has been reported as failed."""
    return None if _failure(c) else say("Gate {gate} has not been reported as failed.", gate=c.action.gate)


@step(ReportGateFailure, THE_SECTION).needing(gate_listed)
def gate_failed(c: Case[ReportGateFailure]) -> Facts:
    serial, year_ends_at = next_serial(c)
    known = _failure(c)
    yield GateFailureReported(known.serial if known else serial, year_ends_at, c.action.reason, c.action.gate)


@step(LogGateRestored, THE_SECTION).needing(gate_listed, holds_gate_telephone, gate_has_failed)
def gate_restored(c: Case[LogGateRestored]) -> Facts:
    failure = _failure(c)
    assert failure is not None
    yield GateRestored(failure.serial, c.action.gate, c.action.reason)


STEPS: Steps = {
    "ask_gate": ask_gate,
    "gate_closed": gate_closed,
    "gate_opened": gate_opened,
    "report_gate_failure": gate_failed,
    "gate_restored": gate_restored,
}
