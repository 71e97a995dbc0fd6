"""When the steps of despatch and reception are due, for `next`."""

from collections.abc import Callable

from register.section.bells.moves import bell
from register.section.cautions.moves import CAUTION_ORDER
from register.section.gates.moves import close_gates
from register.section.model.commands import Action
from register.section.model.movement import Movement
from register.section.model.moves import Move, Side, Turn, X, Y, is_coming, is_finished, is_going_back, is_ready, move
from register.section.model.state import Section
from register.section.running.commands import LogArrival, LogEntry, LogReturn, WorkSignal
from register.section.running.rules import is_expected
from register.section.running_lines.moves import PASS_STARTER, receiving
from register.section.sidings.moves import restore_siding, set_catch_points, set_slip_points
from register.section.single_line.moves import SINGLE_LINE_TICKET


def _reception_on(s: Section, m: Movement, station: str) -> Action | None:
    wanted = any(
        is_expected(s, each, station) and not (each.receiver == station and each.pushing_back) for each in s.movements
    )
    mine = station == m.receiver or not s.layout.double_line or m.place == "returned"
    return WorkSignal("reception", "on") if mine and "reception" in s.end(station).signals_off and not wanted else None


def _reception_off(by: Side, when: Callable[[Movement], bool]) -> Move:
    def due(s: Section, m: Movement, station: str) -> Action | None:
        return receiving(s, m, station) if when(m) else None

    return Turn(by, due)


PREPARE = (
    close_gates(X, lambda s, m: is_ready(s, m) or m.basis == "authority"),
    Turn(X, set_slip_points),
    CAUTION_ORDER,
    SINGLE_LINE_TICKET,
    PASS_STARTER,
)


LSS_OFF = move(
    X, WorkSignal("lss", "off"), lambda s, m: is_ready(s, m) and not m.lss_off and (not m.ticket or m.awaits_signal)
)


def _signal_is_spent(s: Section, m: Movement) -> bool:
    for_another = any(each.lss_off and each.sender == m.sender for each in s.movements if each is not m)
    return "lss" in s.end(m.sender).signals_off and is_finished(s, m) and not for_another


LEAVE = (
    move(X, lambda m: LogEntry(m.train), lambda s, m: not m.void),
    move(X, WorkSignal("lss", "on"), _signal_is_spent),
    restore_siding(X, "slip", is_finished),
)


SIGNAL_ENTRY = bell(X, "train_entering", lambda s, m: m.place in ("inside", "arrived"))


RECEIVE = (
    Turn(Y, set_catch_points),
    _reception_off(Y, lambda m: is_coming(m) and m.line == m.sender),
    move(Y, lambda m: LogArrival(m.train, True), lambda s, m: is_coming(m)),
    Turn(Y, _reception_on),
    restore_siding(Y, "catch", lambda s, m: not is_coming(m) and is_finished(s, m)),
)


RECEIVE_BACK = (
    *(close_gates(by, lambda s, m: m.pushing_back, in_section=True) for by in (X, Y)),
    _reception_off(X, is_going_back),
    move(X, lambda m: LogReturn(m.train, True), lambda s, m: is_going_back(m)),
    Turn(X, _reception_on),
)
