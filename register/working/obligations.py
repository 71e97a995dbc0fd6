"""What an emergency obliges a station to do, beyond what the rules can refuse (chapter V of each part)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from register.rules import gates
from register.rules.emergencies import LOOSE_VEHICLES
from register.rules.running import has_authority
from register.section.movement import Movement
from register.section.state import Danger, Section
from register.working.decide import instrument_of


@dataclass(frozen=True)
class Obligation:
    station: str
    code: str  # the danger code, train_overdue or gate_open
    rule: str
    message: str


def is_overdue(section: Section, movement: Movement, clock: datetime) -> bool:
    """A train on a written authority is working in the section, and has no running time."""
    if movement.place != "inside" or movement.entered_at is None or movement.basis == "authority":
        return False
    return clock - movement.entered_at > section.layout.overdue_after(movement.category)


def obligations(section: Section, clock: datetime) -> Iterator[Obligation]:
    for danger in (*section.obstructions, *section.warnings):
        if danger in section.obstructions or section.movement(danger.row):
            rule, of_sender, of_receiver = _duties(section, danger)
            yield Obligation(danger.sender, danger.code, rule, of_sender)
            yield Obligation(section.layout.other(danger.sender), danger.code, rule, of_receiver)
    for movement in section.movements:
        yield from _gates_reopened(section, movement)
        if is_overdue(section, movement, clock):
            message = f"{movement.train} is overdue. Tell the other end and Control, and send someone to find it."
            if section.layout.double_line:
                message += " Stop trains for the other line, and let them go only on a caution order."
            for station in section.layout.stations:
                yield Obligation(station, "train_overdue", "GR 6.04", message)


def _gates_reopened(section: Section, movement: Movement) -> Iterator[Obligation]:
    """A gate that is opened behind a running train is ordinary working, so only a waiting one is warned of."""
    if movement.basis == "line_clear" and has_authority(section, movement):
        for gate in gates.open_gates(section, movement):
            message = (
                f"Gate {gate.gate} is open, and {movement.train} has its authority. "
                "Hold the train until the gateman gives a new Private Number."
            )
            yield from (Obligation(station, "gate_open", gates.RULE, message) for station in section.layout.stations)


def _duties(section: Section, danger: Danger) -> tuple[str, str, str]:
    """The paragraph, the duty of the station that sent the code, and that of the other."""
    manual = instrument_of(section).manual
    lines = "either line" if section.layout.double_line else "the section"
    hold = f"Let no train into {lines}, and cancel any Line Clear not yet used."
    if danger.code == "obstruction_danger":
        return manual.obstruction, f"{hold} Send 'Obstruction removed' once the line is clear.", hold
    if danger.code in LOOSE_VEHICLES:
        search = "Tell Control and search for the vehicles. Relief waits 30 minutes more than the running time."
        protect = "Protect the station against them, and stop any train approaching it."
        return manual.runaway, f"{hold} {search}", f"{hold} {protect} {search}"
    movement = section.movement(danger.row)
    train = movement.train if movement else "the train"
    examine = f"Stop {train}, even if it is booked through, and examine it. Signal it out only if all is right."
    if danger.code == "stop_and_examine":
        alongside = " Hold trains for the other line until it is out." if section.layout.double_line else ""
        rear = "Tell both neighbours what you saw. If the line in rear may be damaged, issue caution orders."
        return manual.stop_and_examine, rear + alongside, examine + alongside
    withhold = f"Do not close the section in rear until {train} is reported complete."
    return (
        manual.no_tail_lamp,
        f"{withhold} If it may have parted, send 'Train divided' to the rear.",
        examine,
    )
