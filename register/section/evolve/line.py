"""Signals, gates, and the train's own progress."""

from register.kernel.immutable import replace
from register.section import facts as f
from register.section.evolve.changes import Source, line_in_use, on, sound_buzzers, toggled, with_end, with_row
from register.section.state import (
    PastTrain,
    Section,
)


@on
def _signal_worked(s: Section, fact: f.SignalWorked, by: Source) -> Section:
    off = fact.position == "off"
    s = with_end(s, by.station, signals_off=toggled(s.end(by.station).signals_off, fact.signal, off))
    return with_row(s, fact.row, lss_off=off) if fact.signal == "lss" else s


@on
def _entered(s: Section, fact: f.TrainEntered, by: Source) -> Section:
    movement = s.movement(fact.row)
    s = with_row(s, fact.row, place="inside", entered_at=by.at, lss_off=False)
    return line_in_use(sound_buzzers(s, movement.line), movement.line) if movement else s


@on
def _stopped(s: Section, fact: f.TrainStopped, by: Source) -> Section:
    return with_row(s, fact.row, stopped=True)


@on
def _came_out(s: Section, fact: f.TrainArrived | f.TrainReturned, by: Source) -> Section:
    movement = s.movement(fact.row)
    if not (movement and fact.complete):
        return with_row(s, fact.row, incomplete_at=by.station)
    returned = isinstance(fact, f.TrainReturned)
    pn = movement.pn("line_clear")
    number = pn.number if pn and pn.repeated else None
    past = PastTrain(fact.row, fact.train, movement.sender, number, movement.entered_at, by.at, returned)
    s = replace(sound_buzzers(s, movement.line), last_trains=(*s.last_trains[-2:], past))
    return with_row(s, fact.row, place="returned" if returned else "arrived", incomplete_at=None)


@on
def _gate_asked(s: Section, fact: f.GateAsked, by: Source) -> Section:
    movement = s.movement(fact.row)
    return with_row(s, fact.row, gates_asked=movement.gates_asked | {fact.gate}) if movement else s


@on
def _gate_closed(s: Section, fact: f.GateClosed, by: Source) -> Section:
    s = replace(s, gate_numbers=tuple(sorted((dict(s.gate_numbers) | {fact.gate: fact.pn}).items())))
    movement = s.movement(fact.row)
    return with_row(s, fact.row, gates_closed=movement.gates_closed | {fact.gate}) if movement else s


@on
def _gate_opened(s: Section, fact: f.GateOpened, by: Source) -> Section:
    for m in s.movements:
        s = with_row(s, m.id, gates_asked=m.gates_asked - {fact.gate}, gates_closed=m.gates_closed - {fact.gate})
    return s
