"""What a gate forbids until its gateman has given a Private Number for the train."""

from register.engine.precondition import precondition
from register.kernel.citation import APP_II
from register.kernel.message import Message, listed, say
from register.section.model.case import Case, has_train
from register.section.model.commands import Action
from register.section.model.layout import Gate
from register.section.model.movement import Movement
from register.section.model.state import Section

RULE = APP_II("Annexures III and IV, para 2")


def open_gates(section: Section, movement: Movement) -> list[Gate]:
    if movement.category == "testing":
        return []
    # The caution on a gate that has failed stands in for its Private Number.
    assured = movement.gates_closed | {caution.gate for caution in section.cautions}
    # The gates of an end that is worked by heard steps are its own affair.
    return [x for x in section.layout.gates if x.gate not in assured and not section.is_spoken_for(x.station, movement)]


def _unassured(gates: list[Gate], train: str) -> Message | None:
    if not gates:
        return None
    names = listed([say("{gate} (by {station})", gate=gate.gate, station=gate.station) for gate in gates])
    return say(
        "There is no gateman's Private Number for {train} from gate {gates}. Obtain it first.", train=train, gates=names
    )


@precondition("gate_not_closed", rule=RULE, when=has_train)
def own_gates_closed(c: Case[Action]) -> Message | None:
    """Before giving Line Clear, Y has a PN for this train from each gate whose telephone it holds."""
    gates = [gate for gate in open_gates(c.section, c.movement) if gate.station == c.station]
    return _unassured(gates, c.movement.train)


@precondition("gate_not_closed", rule=RULE, when=has_train)
def all_gates_closed(c: Case[Action]) -> Message | None:
    """Before the train is given its authority, every gate is closed for it."""
    return _unassured(open_gates(c.section, c.movement), c.movement.train)
