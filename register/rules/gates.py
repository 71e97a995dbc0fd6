"""Level crossing gates: each gateman's Private Number, asked for this very train."""

from typing import Any

from register.rules.case import Case
from register.rules.precondition import listed, precondition
from register.rules.step import THE_SECTION, About, Facts, step
from register.rules.subjects import the_train
from register.section import commands as do
from register.section import facts as f
from register.section.layout import Gate
from register.section.movement import Movement
from register.section.state import Section

RULE = "BWM PLCT 1.4"


def is_about_to_leave(movement: Movement) -> bool:
    return movement.place == "waiting" and not movement.cancelling and not movement.void


def open_gates(section: Section, movement: Movement) -> list[Gate]:
    if movement.category == "testing":
        return []
    return [gate for gate in section.layout.gates if gate.gate not in movement.gates_closed]


def _unassured(gates: list[Gate], train: str) -> str | None:
    if not gates:
        return None
    names = listed([f"{gate.gate} (by {gate.station})" for gate in gates])
    return f"There is no gateman's Private Number for {train} from gate {names}. Obtain it first."


@precondition("gate_not_closed", rule=RULE)
def own_gates_closed(c: Case[Any]) -> str | None:
    """Before giving Line Clear, Y has a PN for this train from each gate whose telephone it holds."""
    gates = [gate for gate in open_gates(c.section, c.movement) if gate.station == c.station]
    return _unassured(gates, c.movement.train)


@precondition("gate_not_closed", rule=RULE)
def all_gates_closed(c: Case[Any]) -> str | None:
    """Before the train is given its authority, every gate is closed for it."""
    return _unassured(open_gates(c.section, c.movement), c.movement.train)


def _gate(c: Case[Any]) -> Gate | None:
    return next((gate for gate in c.section.layout.gates if gate.gate == c.action.gate), None)


@precondition("not_fitted", rule=RULE)
def gate_listed(c: Case[Any]) -> str | None:
    """The section lists this gate."""
    return None if _gate(c) else f"This section lists no gate {c.action.gate}. Check its number."


@precondition("wrong_station", rule=RULE)
def holds_gate_telephone(c: Case[Any]) -> str | None:
    """The caller holds the gate's telephone."""
    gate = _gate(c)
    if gate and gate.station != c.station:
        return f"{gate.station} holds the telephone of gate {gate.gate}. Leave it to that station."
    return None


@precondition("no_enquiry", rule=RULE)
def train_about_to_leave(c: Case[Any]) -> str | None:
    """Line Clear has been asked for this train and it has not left, so no PN is traded in advance."""
    if c.found is None or not is_about_to_leave(c.found):
        return f"{c.action.train} is not waiting for Line Clear or to leave on it. Ask Line Clear first."
    return None


@precondition("gate_not_asked", rule=RULE)
def gateman_asked(c: Case[do.LogGateClosed]) -> str | None:
    """The gateman was asked to close the gate for this train."""
    if c.action.gate not in c.movement.gates_asked:
        return f"Gate {c.action.gate} has not been told of {c.movement.train}. Ask the gateman first."
    return None


@precondition("pn_same_as_last", rule="private_numbers")
def gate_pn_is_new(c: Case[do.LogGateClosed]) -> str | None:
    """The gateman's PN differs from the last one from that gate."""
    if (c.action.gate, c.action.pn) in c.section.gate_numbers:
        return "That is the gateman's last PN again. Ask for the next on the gate's sheet."
    return None


def _about_to_leave(c: Case[Any]) -> Movement | None:
    """One number may be in hand on both lines. Then it is the one that this gate has yet to be closed for."""
    return (
        the_train(c, lambda m: is_about_to_leave(m) and c.action.gate not in m.gates_closed)
        or the_train(c, is_about_to_leave)
        or the_train(c, lambda m: True)
    )


WAITING = About(_about_to_leave)


@step(WAITING, gate_listed, holds_gate_telephone, train_about_to_leave)
def ask_gate(c: Case[do.AskGate]) -> Facts:
    yield f.GateAsked(c.movement.id, c.movement.train, c.action.gate)


@step(WAITING, gate_listed, holds_gate_telephone, train_about_to_leave, gateman_asked, gate_pn_is_new)
def gate_closed(c: Case[do.LogGateClosed]) -> Facts:
    yield f.GateClosed(c.movement.id, c.movement.train, c.action.gate, c.action.pn)


@step(THE_SECTION, gate_listed)
def gate_opened(c: Case[do.LogGateOpened]) -> Facts:
    yield f.GateOpened(c.action.gate, c.action.reason)


STEPS = {"ask_gate": ask_gate, "gate_closed": gate_closed, "gate_opened": gate_opened}
