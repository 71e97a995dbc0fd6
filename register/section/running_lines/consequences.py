"""What a signal, an entry or an arrival records about the running line."""

from register.engine.step import Facts
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.surroundings import Claim
from register.section.running.commands import LogArrival, LogReturn, WorkSignal
from register.section.running_lines.claims import claims_on, gear_ahead_of, in_words
from register.section.running_lines.facts import DriverAdvised, GearPassed, LineSet, ReceivedOnLine
from register.section.running_lines.guards import line_named


def set_line(c: Case[WorkSignal]) -> Facts:
    if c.action.line:
        yield LineSet(c.movement.id, c.movement.train, c.action.line)


def advise_driver(c: Case[WorkSignal]) -> Facts:
    if c.action.memo:
        yield DriverAdvised(c.row, c.train, c.action.memo)


def leave_line(c: Case[Action]) -> Facts:
    if (gear := gear_ahead_of(c.section, c.movement)) and not c.end.spoken_for:
        yield GearPassed(c.movement.id, c.movement.train, gear[0].line, tuple(each.name for each in gear))


def receive_on_line(c: Case[LogArrival | LogReturn]) -> Facts:
    movement, signalled = c.movement, c.end.reception
    admitted = movement.admitted_to[1] if movement.admitted_to and movement.admitted_to[0] == c.station else None
    if not (line := line_named(c, c.action.line) or admitted or (signalled and signalled.line)):
        return
    claims = [] if line == admitted else claims_on(c.section, c.station, line, movement.train)
    first_portion = Claim(line, "standing", movement.train) if c.station in movement.portions_at else None
    in_the_way = [each for each in claims if each.kind not in ("gear", "heard") and each != first_portion]
    yield ReceivedOnLine(movement.id, movement.train, line, in_words(in_the_way) if in_the_way else None)
    if gear := tuple(each.name for each in claims if each.kind == "gear"):
        yield GearPassed(movement.id, movement.train, line, gear)
