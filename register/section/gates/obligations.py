"""What a gate that has been opened again obliges both ends to do."""

from collections.abc import Iterator

from register.kernel.message import say
from register.section.gates.guards import RULE, open_gates
from register.section.model.movement import Movement
from register.section.model.obligation import Obligation
from register.section.model.state import Section
from register.section.running.rules import has_authority


def gates_reopened(section: Section, movement: Movement) -> Iterator[Obligation]:
    """A gate that is opened behind a running train is ordinary working, so only a waiting one is warned of."""
    if movement.basis == "line_clear" and has_authority(section, movement):
        for gate in open_gates(section, movement):
            message = say(
                "Gate {gate} is open, and {train} has its authority. Hold the train until the gateman gives a new "
                "Private Number.",
                gate=gate.gate,
                train=movement.train,
            )
            yield from (Obligation(station, "gate_open", RULE, message) for station in section.layout.stations)
