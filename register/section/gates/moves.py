"""When a gate's steps are due, for `next`."""

from register.section.gates.commands import AskGate, LogGateClosed
from register.section.gates.guards import open_gates
from register.section.gates.rules import is_about_to_leave
from register.section.model.commands import Action
from register.section.model.movement import Movement
from register.section.model.moves import Move, Side, Turn, When
from register.section.model.state import Section


def close_gates(by: Side, when: When, in_section: bool = False) -> Move:
    def due(s: Section, m: Movement, station: str) -> Action | None:
        is_due = s.layout.gates and (m.place == "inside" if in_section else is_about_to_leave(m)) and when(s, m)
        for gate in open_gates(s, m) if is_due else ():
            if gate.station == station and gate.gate not in m.gates_asked:
                return AskGate(m.train, gate.gate)
            if gate.station == station:
                # The gateman's own number is typed over this one, which merely differs from the last.
                return LogGateClosed(m.train, gate.gate, dict(s.gate_numbers).get(gate.gate, 0) % 9999 + 1)
        return None

    return Turn(by, due)
