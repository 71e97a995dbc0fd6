"""The moves from which each instrument spells out its procedure.

A move only says whose turn a step is and when it is due. Whether it is lawful is for the step's
preconditions alone: the first move that is due and that `decide` accepts is what comes next.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from register.kernel.vocabulary import BellCode, PnPurpose
from register.rules.gates import is_about_to_leave, open_gates
from register.rules.keys import has_siding
from register.rules.running import is_expected
from register.section import commands as do
from register.section.movement import Block, InHand, Movement
from register.section.state import Section

H = TypeVar("H", bound=InHand)
Side = Literal["sender", "receiver"]
X: Side = "sender"
Y: Side = "receiver"
BLANK = "-"  # stands for a reason, which the station master types


@dataclass(frozen=True)
class _Move(Generic[H]):
    by: Side
    due: Callable[[Section, H, str], do.Action | None]  # the action, if it is due from that station


Move = _Move[Movement]
BlockMove = _Move[Block]
When = Callable[[Section, Movement], object]


def move(by: Side, action: do.Action | Callable[[Movement], do.Action], when: When = lambda s, m: True) -> Move:
    def due(s: Section, m: Movement, station: str) -> do.Action | None:
        if not when(s, m):
            return None
        return action if isinstance(action, do.Action) else action(m)

    return _Move(by, due)


def block_move(
    by: Side,
    action: Callable[[Block], do.Action],
    when: Callable[[Section, Block], object] = lambda s, b: True,
) -> BlockMove:
    return _Move(by, lambda s, b, station: action(b) if when(s, b) else None)


def bell(by: Side, code: BellCode, when: When = lambda s, m: True) -> Move:
    def due(s: Section, m: Movement, station: str) -> do.Action | None:
        return do.SendBell(code, m.train) if when(s, m) and not s.unanswered(station, code) else None

    return _Move(by, due)


def repeat(by: Side, purpose: PnPurpose) -> Move:
    def due(s: Section, m: Movement, station: str) -> do.Action | None:
        number = m.pn(purpose)
        if number is None or (purpose == "line_clear" and (number.repeated or not m.is_live)):
            return None
        # A consent given before the instruments failed must be given again to close the line.
        return do.RepeatPn(m.train, number.number) if not number.repeated or s.suspension(m.line) else None

    return _Move(by, due)


def gates(by: Side, when: When) -> Move:
    def due(s: Section, m: Movement, station: str) -> do.Action | None:
        for gate in open_gates(s, m) if s.layout.gates and is_about_to_leave(m) and when(s, m) else ():
            if gate.station == station and gate.gate not in m.gates_asked:
                return do.AskGate(m.train, gate.gate)
            if gate.station == station:
                # The gateman's own number is typed over this one, which merely differs from the last.
                return do.LogGateClosed(m.train, gate.gate, dict(s.gate_numbers).get(gate.gate, 0) % 9999 + 1)
        return None

    return _Move(by, due)


def _is_finished(s: Section, m: Movement) -> bool:
    """Whether the train has left, or will not now."""
    return not m.is_live and m.basis != "authority" if m.place == "waiting" else True


def _is_ready(s: Section, m: Movement) -> bool:
    return m.is_live and m.category != "testing" and (m.obtained or s.suspension(m.line) is not None)


def _must_cancel(s: Section, m: Movement) -> bool:
    tested = m.category == "testing" and (m.obtained or s.suspension(m.line) is not None)
    return m.is_unused_line_clear and (m.void or m.cancelling or tested)


def _restore(by: Side, siding: Literal["slip", "catch"], when: When) -> Move:
    """Puts a siding's points to normal, and then its key back."""
    key: Literal["slip_siding", "catch_siding"] = "slip_siding" if siding == "slip" else "catch_siding"

    def due(s: Section, m: Movement, station: str) -> do.Action | None:
        if key not in s.end(station).keys_out or not when(s, m):
            return None
        return do.WorkPoints(siding, "normal") if siding in s.end(station).points_set else do.MoveKey(key, "in")

    return _Move(by, due)


def _set_slip_points(s: Section, m: Movement, station: str) -> do.Action | None:
    end = s.end(station)
    if not (has_siding(s, station, "slip") and _is_ready(s, m)) or "slip" in end.points_set:
        return None
    return do.WorkPoints("slip", "set") if "slip_siding" in end.keys_out else do.MoveKey("slip_siding", "out")


def _set_catch_points(s: Section, m: Movement, station: str) -> do.Action | None:
    end = s.end(station)
    if not (has_siding(s, station, "catch") and _is_coming(m)) or "catch" in end.points_set:
        return None
    if "catch_siding" not in end.keys_out:
        return do.MoveKey("catch_siding", "out")
    return do.WorkPoints("catch", "set") if m.stopped else do.LogStop(m.train)


def _is_coming(m: Movement) -> bool:
    return m.place == "inside" and not _is_going_back(m)


def _is_going_back(m: Movement) -> bool:
    return m.place == "inside" and (m.pushing_back or m.incomplete_at == m.sender)


def _reception_on(s: Section, m: Movement, station: str) -> do.Action | None:
    wanted = any(
        is_expected(s, each, station) and not (each.receiver == station and each.pushing_back) for each in s.movements
    )
    mine = station == m.receiver or not s.layout.double_line or m.place == "returned"
    return (
        do.WorkSignal("reception", "on") if mine and "reception" in s.end(station).signals_off and not wanted else None
    )


def _reception_off(by: Side, when: Callable[[Movement], bool]) -> Move:
    def due(s: Section, m: Movement, station: str) -> do.Action | None:
        is_on = "reception" not in s.end(station).signals_off
        return do.WorkSignal("reception", "off") if is_on and when(m) else None

    return _Move(by, due)


def insert_token(by: Side, when: When = lambda s, m: True) -> Move:
    def due(s: Section, m: Movement, station: str) -> do.Action | None:
        token = s.token_out
        return do.InsertToken(token.number) if token and when(s, m) else None

    return _Move(by, due)


AGREE = (
    gates(Y, lambda s, m: True),
    move(Y, lambda m: do.GiveLineClear(m.train), lambda s, m: m.stage == "asked"),
    move(Y, lambda m: do.RefuseLineClear(m.train, BLANK), lambda s, m: m.stage == "asked"),
    repeat(X, "line_clear"),
)
PREPARE = (gates(X, lambda s, m: _is_ready(s, m) or m.basis == "authority"), _Move(X, _set_slip_points))
LSS_OFF = move(X, do.WorkSignal("lss", "off"), lambda s, m: _is_ready(s, m) and not m.lss_off and not m.ticket)
TICKET = move(X, lambda m: do.IssueTicket(m.train))
LEAVE = (
    move(X, lambda m: do.LogEntry(m.train), lambda s, m: not m.void),
    move(
        X,
        do.WorkSignal("lss", "on"),
        lambda s, m: "lss" in s.end(m.sender).signals_off and _is_finished(s, m),
    ),
    _restore(X, "slip", _is_finished),
)
SIGNAL_ENTRY = bell(X, "train_entering", lambda s, m: m.place in ("inside", "arrived"))
RECEIVE = (
    _Move(Y, _set_catch_points),
    _reception_off(Y, _is_coming),
    move(Y, lambda m: do.LogArrival(m.train, True), lambda s, m: _is_coming(m)),
    _Move(Y, _reception_on),
    _restore(Y, "catch", lambda s, m: not _is_coming(m) and _is_finished(s, m)),
)
RECEIVE_BACK = (
    _reception_off(X, _is_going_back),
    move(X, lambda m: do.LogReturn(m.train, True), lambda s, m: _is_going_back(m)),
    _Move(X, _reception_on),
)
REPORT_RETURN = move(X, lambda m: do.ReportReturn(m.train), lambda s, m: not m.pn("return"))
ASK_TO_CANCEL = (
    move(X, do.WorkSignal("lss", "on"), lambda s, m: m.lss_off and _must_cancel(s, m)),
    move(X, lambda m: do.WithdrawTicket(m.train), _must_cancel),
    move(
        X,
        lambda m: do.AskCancellation(m.train, BLANK),
        lambda s, m: _must_cancel(s, m) and not m.pn("cancellation"),
    ),
)
RESTORE_SHUNT_KEY = move(
    X,
    do.MoveKey("shunt", "in"),
    lambda s, m: "shunt" in s.end(m.sender).keys_out and not s.blocks_on(m.line) and m.stage == "closing",
)
CONSENT_BY_REPEATING = (repeat(Y, "cancellation"), repeat(Y, "return"))
CONSENT_WITH_PN = move(Y, lambda m: do.Consent(m.train), lambda s, m: not m.consented or s.suspension(m.line))

# While block working is suspended, every instrument's procedure is this one.
BY_TELEPHONE = (
    *AGREE,
    move(X, do.WorkSignal("lss", "on"), lambda s, m: s.token_out and "lss" in s.end(m.sender).signals_off),
    insert_token(X, lambda s, m: m.place != "arrived" and not m.pn("arrival")),
    *PREPARE,
    TICKET,
    *LEAVE,
    *RECEIVE,
    *RECEIVE_BACK,
    insert_token(Y, lambda s, m: m.place == "arrived"),
    move(Y, lambda m: do.ReportArrival(m.train), lambda s, m: not m.pn("arrival")),
    repeat(X, "arrival"),
    REPORT_RETURN,
    *ASK_TO_CANCEL,
    CONSENT_WITH_PN,
    *CONSENT_BY_REPEATING,
)


def _repeat_block_pn(s: Section, b: Block, station: str) -> do.Action | None:
    number = b.pn_given_to(station)
    wanted = number and not number.repeated and number.purpose != "consent"
    return do.RepeatBlockPn(number.number, b.id) if number and wanted else None


def shunt_is_due(s: Section, b: Block) -> bool:
    return b.kind != "line_block" and b.stage == "in_force" and b.place == "waiting" and not s.obstructions


AGREE_BLOCK = (
    block_move(Y, lambda b: do.GrantBlock(block=b.id)),
    block_move(Y, lambda b: do.RefuseBlock(BLANK, b.id)),
    _Move(X, _repeat_block_pn),
)
SHUNT_ENTERS = block_move(X, lambda b: do.LogShuntEntry(b.id))
SHUNT_RETURNS = block_move(X, lambda b: do.LogShuntReturn(b.id))
GIVE_BACK = (
    block_move(
        X,
        lambda b: do.MoveKey("shunt", "in"),
        lambda s, b: "shunt" in s.end(b.sender).keys_out and b.kind != "block_back",
    ),
    block_move(X, lambda b: do.GiveBackBlock(block=b.id), lambda s, b: b.stage == "in_force"),
    _Move(Y, _repeat_block_pn),
)
TAKE_SHUNT_KEY = block_move(
    X,
    lambda b: do.MoveKey("shunt", "out"),
    lambda s, b: shunt_is_due(s, b) and "shunt" not in s.end(b.sender).keys_out,
)
SHUNT_BY_TELEPHONE = (*AGREE_BLOCK, SHUNT_ENTERS, SHUNT_RETURNS, *GIVE_BACK)
SHUNT_WITH_KEY = (*AGREE_BLOCK, TAKE_SHUNT_KEY, SHUNT_ENTERS, SHUNT_RETURNS, *GIVE_BACK)
