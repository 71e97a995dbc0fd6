"""Everything that a section obliges its stations to do, beyond what the rules can refuse."""

from collections.abc import Iterator
from datetime import datetime

from register.kernel.citation import GR
from register.kernel.message import joined, say
from register.section.cautions.obligations import cautions_since
from register.section.decide import instrument_of
from register.section.emergencies.obligations import dangers_standing
from register.section.gates.obligations import gates_reopened
from register.section.model.movement import Movement
from register.section.model.obligation import Obligation
from register.section.model.state import Section
from register.section.running_lines.obligations import around_the_station


def is_overdue(section: Section, movement: Movement, clock: datetime) -> bool:
    """A train on a written authority is working in the section, and has no running time."""
    if movement.place != "inside" or movement.entered_at is None or movement.basis == "authority":
        return False
    return clock - movement.entered_at > section.layout.overdue_after(movement.category)


def obligations(section: Section, clock: datetime) -> Iterator[Obligation]:
    yield from dangers_standing(section, instrument_of(section).manual)
    for around in section.surroundings:
        yield from around_the_station(section, around.station, instrument_of(section).manual)
    for movement in section.movements:
        yield from gates_reopened(section, movement)
        yield from cautions_since(section, movement)
        if is_overdue(section, movement, clock):
            duties = [
                say(
                    "{train} is overdue. Tell the other end and Control, and send someone to find it.",
                    train=movement.train,
                )
            ]
            if section.layout.double_line:
                duties.append(say("Stop trains for the other line, and let them go only on a caution order."))
            for station in section.layout.stations:
                yield Obligation(station, "train_overdue", GR("6.04"), joined(duties))
