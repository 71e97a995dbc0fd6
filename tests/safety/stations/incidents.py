"""What may happen besides the steps that `next` offers. Each gives the moves to try in a scene."""

from collections.abc import Callable
from typing import NamedTuple

from register.catalogue import commands as do
from register.kernel.immutable import replace
from tests.safety.alphabet import WHY
from tests.safety.stations.ghost import COMING_OUT, FAR_END, LINES, Step
from tests.safety.stations.scene import at_y


class Incident(NamedTuple):
    moves: Callable
    times: int | None = 1  # on any one way through the world
    followed: bool = True


def freely(moves):
    return Incident(moves, None)


def judged(moves):
    """It is tried and judged in every state, but the search does not go on from it."""
    return Incident(moves, None, False)


def _due(scene):
    return [(section, train) for section in FAR_END for train in scene.ghost.due_by(section)]


def _in_hand(scene, sent_by_y):
    movements = ((section, m) for section in FAR_END for m in scene.section(section).movements)
    return [(section, m) for section, m in movements if (m.sender == "Y") == sent_by_y]


def signal_off(scene):
    for section in (each for each in FAR_END if scene.section(each).movements):
        yield from ([Step("Y", section, do.WorkSignal("reception", "off", line))] for line in LINES)


def signal_back(scene):
    for section, _ in sorted(scene.ghost.signalled):
        yield [Step("Y", section, do.WorkSignal("reception", "on"))]


def admit(scene):
    for section, train in _due(scene):
        stopped = any(m.train == train.name and not m.stopped for each, m in _in_hand(scene, False) if each == section)
        stop = [Step("Y", section, do.LogStop(train.name))] * stopped
        for line in LINES:
            yield [*stop, Step("Y", section, do.AuthoriseReception(train.name, "T/509", WHY, line))]


def start(scene):
    """Each way of giving a driver the authority to leave Y."""
    for section, m in _in_hand(scene, True):
        in_hand = do.DeliverToken(m.train, m.token) if m.token else do.IssueTicket(m.train, True)
        actions = do.WorkSignal("lss", "off"), in_hand
        yield from ([Step("Y", section, action)] for action in actions if m.place == "waiting")


def shunt(scene):
    for train in scene.ghost.trains:
        if train.at_y and not train.may_start:
            yield from ([at_y(do.PlaceTrain(train.name, line))] for line in LINES if line != train.line)


def place_early(scene):
    """A train has come in, and is placed before its arrival is logged."""
    for train in scene.ghost.trains:
        if train.coming_by and (line := scene.ghost.starts_from(train)):
            yield [at_y(do.PlaceTrain(train.name, line))]


def remove(scene):
    leaving = {m.train for _, m in _in_hand(scene, True) if not m.has_come_out}
    for train in scene.ghost.trains:
        if train.name not in leaving and (train.at_y or scene.ghost.starts_from(train)):
            yield [at_y(do.RemoveTrain(train.name))]


def block(scene):
    yield from ([at_y(do.BlockLine(line, WHY))] for line in LINES if line not in scene.ghost.blocked)


def clear(scene):
    yield from ([at_y(do.ClearLine(line))] for line in sorted(scene.ghost.blocked))


def disconnect(scene):
    yield [at_y(do.OfferDisconnection("Points", LINES[:1], WHY), "M"), at_y(do.AcceptDisconnection())]


def defect(scene):
    yield [at_y(do.ReportDefect("Signals", LINES, WHY))]


def reconnect(scene):
    if scene.ghost.gear:
        yield [at_y(do.OfferReconnection(), "M"), at_y(do.AcceptReconnection(True))]


def push_back(scene):
    for section, m in _in_hand(scene, True):
        if m.place == "inside" and not m.pushing_back:
            yield [Step("Y", section, do.AdvisePushBack(m.train, WHY))]


def no_tail_lamp(scene):
    for section, m in _in_hand(scene, True):
        if m.place == "inside":
            yield [Step("Y", section, do.SendBell("no_tail_lamp", m.train))]


def _own_and_heard(section, action):
    """Y's step, as Y logs it and as the far end does."""
    heard = replace(action, heard=True)
    heard = heard.with_pn(99) if hasattr(heard, "pn") else heard
    return [Step("Y", section, action)], [Step(FAR_END[section], section, heard)]


def signal_out(scene):
    for section, m in _in_hand(scene, False):
        for action in (do.SendBell("train_out", m.train), do.ReportArrival(m.train)):
            yield from _own_and_heard(section, action) if scene.ghost.train(m.train).unlit else ()


def fail(scene):
    """The instruments of the section from X."""
    yield [Step("X", "X-Y", do.Suspend("link_failure", WHY))]


def run_away(scene):
    yield [Step("X", "X-Y", do.SendBell("running_away", reason=WHY))]


def give_line_clear(scene):
    for section, m in _in_hand(scene, False):
        yield from _own_and_heard(section, do.GiveLineClear(m.train)) if m.stage == "asked" else ()


def hear_arrival(scene):
    for section, train in _due(scene):
        yield [Step(FAR_END[section], section, do.LogArrival(train.name, True, heard=True))]


def dispute(scene):
    for train in scene.ghost.trains:
        if train.heard_in:
            yield [Step("Y", train.heard_in, do.Dispute(WHY, train.name))]


def hear_bell(scene):
    """The far end writes a step for Y, which then goes on by itself."""
    for section, m in _in_hand(scene, True):
        if m.place == "waiting":
            yield [Step(FAR_END[section], section, do.SendBell("call_attention", heard=True))]


def retract(scene):
    """Any entry or arrival that Y logged, or its putting back of the reception signals."""
    for step in scene.standing:
        if step.writer == "Y" and step.action.step in (*COMING_OUT, "train_entered", "signal reception on"):
            yield [Step("Y", step.section, do.Retract(step.entry, WHY))]
