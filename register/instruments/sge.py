"""The SGE lock and block instrument, double line (BWM C 1.3, 3.2, 5.2-5.5, 8.2).

Each station's handle works the line on which it receives. It moves that station's Train Coming
From dial, and the other station's Train Going To dial.
"""

from collections.abc import Callable
from typing import Any

from register.instruments.handles import (
    TO_GIVE,
    is_line_clear_ringing,
    is_ringing,
    no_token_comes_out,
    obtained,
    turn,
)
from register.instruments.manuals import PART_C
from register.kernel.vocabulary import PART_NAMES, BellCode
from register.rules import bells, blocks, keys, line_clear, moves, running, suspension
from register.rules.case import Case
from register.rules.common import COMMON
from register.rules.controls import (
    ON_THE_INSTRUMENT,
    all_signals_on,
    block_working_in_force,
    own_instrument_normal,
    own_signals_on,
    sm_key_in,
)
from register.rules.instrument import Instrument
from register.rules.moves import X, Y, bell, block_move, move
from register.rules.precondition import precondition
from register.rules.step import THE_SECTION, About, Facts, step
from register.rules.subjects import ANY_RECEIVED, RECEIVED
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Block
from register.section.state import Section


def dial(section: Section, line: str) -> str:
    return section.end(section.layout.other(line)).handle


def _blocked(c: Case[Any]) -> bool:
    return isinstance(c.held, Block)


@precondition("instrument_not_normal", rule="BWM C 3.4(a)")
def dial_shows_line_closed(c: Case[Any]) -> str | None:
    """The Train Going To dial shows Line Closed."""
    shows = dial(c.section, c.line)
    if shows != "line_closed" and not c.suspended:
        return f"The Train Going To dial shows {PART_NAMES[shows]}. Wait for {c.other} to restore it."
    return None


@precondition("out_of_sequence", rule="despatch")
def handle_turned_first(c: Case[do.Acknowledge]) -> str | None:
    """The handle is turned during the signal, and before it is acknowledged."""
    wanted = {"is_line_clear": "tol" if _blocked(c) else "line_clear", "train_entering": "tol"}.get(
        c.action.code, "line_closed"
    )
    if c.held and not c.suspended and dial(c.section, c.line) != wanted:
        return f"The handle at {c.section.layout.other(c.line)} must first be turned to {PART_NAMES[wanted]}."
    return None


@precondition("out_of_sequence", rule="BWM C 1.3(c)")
def handle_would_move(c: Case[do.TurnHandle]) -> str | None:
    """The handle is not already in that position."""
    return f"The handle is already at {PART_NAMES[c.end.handle]}." if c.end.handle == c.action.position else None


@precondition("no_cooperation", rule="BWM C 3.10, 5.2-5.4")
def reason_for_tol(c: Case[Any]) -> str | None:
    """The handle goes to Train On Line on 'Train entering', for an obstruction, or for a block."""
    if isinstance(c.held, Block):
        signalled = is_ringing(c, c.held.sender, "is_line_clear")
    else:
        signalled = is_ringing(c, c.other, "train_entering")
    if signalled or c.section.obstructions:
        return None
    return "No signal calls for Train On Line. Wait for 'Train entering block section'."


@precondition("no_cooperation", rule="BWM C 1.3(c), 3.11")
def handle_released(c: Case[Any]) -> str | None:
    """The handle goes to Line Closed with 'Train out' or 'Cancel last signal', or once an obstruction is gone."""
    held = c.held
    if isinstance(held, Block) or (c.found and c.found.worked):
        assert held is not None
        if is_ringing(c, held.sender, "cancel_last") or is_ringing(c, held.receiver, "train_out"):
            return None
        return (
            "The handle is locked until 'Train out' or 'Cancel last signal' is sent. If it stays locked after "
            "the train has arrived, suspend this line with the cause `handle_locked` (BWM C 8.2)."
        )
    return "The obstruction has not been removed. Keep the handle at Train On Line." if c.section.obstructions else None


@precondition("instrument_not_normal", rule="BWM C 1.4(b)")
def lever_key_restored(c: Case[Any]) -> str | None:
    """The sending end's shunt key is back before the instrument is normalised."""
    if "shunt" in c.section.end(c.line).keys_out:
        return f"The shunt key at {c.line} is out. It must be put back first."
    return None


@precondition("key_locked", rule="BWM C 1.4(b)")
def dial_shows_tol(c: Case[Any]) -> str | None:
    """The Last Stop Signal's shunt key comes out while the dial shows Train On Line."""
    if dial(c.section, c.station) != "tol" or "lss" in c.end.signals_off:
        return "The shunt key is locked until the dial shows Train On Line and the signal is on."
    return None


@precondition("ticket_required", rule="BWM C 5.5")
def no_ticket_due(c: Case[Any]) -> str | None:
    """The first train after a cancellation goes on a Paper Line Clear Ticket."""
    if c.end.ticket_due and c.movement.category != "testing":
        return "The last Line Clear was cancelled, so the signal stays locked. Issue a ticket with `lss_failed`."
    return None


@precondition("shunt_not_protected", rule="shunting")
def line_shows_blocked(c: Case[Any]) -> str | None:
    """'Is line clear' has been exchanged for the block, with the handle at Train On Line."""
    if c.suspended or "is_line_clear" in c.block.signalled:
        return None
    return "The dials do not show the line blocked. Exchange 'Is line clear', with the handle at Train On Line."


@precondition("ticket_required", rule="BWM C 8.2")
def one_train_passed_on_a_ticket(c: Case[Any]) -> str | None:
    """After the handle has stayed locked, one train has passed on a ticket, or the maintainer has certified."""
    for each in c.section.suspensions:
        if each.line in c.lines and each.awaits_ticket:
            return f"The handle stayed locked. Pass one train from {each.line} on a ticket, and count it out, first."
    return None


@step(THE_SECTION)
def suspend_for_locked_handle(c: Case[do.Suspend]) -> Facts:
    yield f.BlockWorkingSuspended(c.lines, c.action.cause, c.action.reason, needs_certificate=False)


def _suspend_for_push_back(c: Case[do.LogReturn]) -> Facts:
    """The train has not passed over the Last Vehicle Track, so the handle stays locked (C 8.3(k))."""
    if c.action.complete and not c.suspended:
        reason = f"{c.movement.train} was pushed back"
        yield f.BlockWorkingSuspended((c.line,), "instrument_failure", reason, needs_certificate=True)


def _signal_is_due(section: Section, block: Block, code: BellCode) -> bool:
    if block.kind == "line_block" or code in block.signalled or section.suspension(block.lines[0]):
        return False
    if code == "is_line_clear":
        return block.stage == "in_force" and block.place == "waiting"
    ready = block.has_repeated("block_clear") if code == "cancel_last" else block.place != "waiting"
    return "is_line_clear" in block.signalled and ready and (code == "cancel_last" or block.stage == "in_force")


def _own_block(c: Case[do.SendBell]) -> Block | None:
    mine = (b for b in c.section.blocks if b.sender == c.station and c.action.train in (None, b.train))
    return next((block for block in mine if _signal_is_due(c.section, block, c.action.code)), None)


def _block_on_handle(c: Case[Any]) -> Block | None:
    """The block that the caller's handle is being worked for."""
    for block in c.section.blocks_on(c.other):
        if "is_line_clear" in block.signalled or any(bell.row == block.id for bell in c.section.bells):
            return block
    return None


def _block_has_ended(section: Section, block: Block) -> bool:
    on_instruments = "is_line_clear" in block.signalled and section.suspension(block.lines[0]) is None
    return block.has_repeated("block_clear") and (not on_instruments or "cancel_last" in block.signalled)


def _block_bell(code: BellCode) -> moves.BlockMove:
    return block_move(
        X,
        lambda b: do.SendBell(code, b.train),
        lambda s, b: _signal_is_due(s, b, code) and not s.unanswered(b.sender, code),
    )


def _block_handle(position: do.TurnHandle, code: BellCode) -> tuple[moves.BlockMove, ...]:
    """The handle is X's for a block back, and Y's for a block forward."""
    return tuple(
        block_move(by, lambda b: position, _awaits_handle(kind, code))
        for by, kind in ((X, "block_back"), (Y, "block_forward"))
    )


def _awaits_handle(kind: str, code: BellCode) -> Callable[[Section, Block], bool]:
    return lambda s, b: b.kind == kind and any(bell.row == b.id and bell.code == code for bell in s.bells)


_TURN = (*ON_THE_INSTRUMENT, handle_would_move, no_token_comes_out)
_to_tol = step(ANY_RECEIVED, *_TURN, reason_for_tol)(turn)
_to_line_closed = step(ANY_RECEIVED, *_TURN, handle_released, all_signals_on, lever_key_restored)(turn)
_ON_HANDLE = About(_block_on_handle, "incoming")
_ring_for_block = step(About(_own_block), *bells.IN_TURN, block_working_in_force)(bells.ring)


def _obtained_for_a_train(c: Case[Any]) -> Facts:
    if c.found:
        yield from obtained(c)


_STEPS = COMMON | {
    # Despatch, C 3.2(A)(i)
    "ask_line_clear": line_clear.ask.needing(dial_shows_line_closed),
    "bell is_line_clear": bells.is_line_clear.unless(_ring_for_block.needing(blocks.safe_to_shunt)),
    "handle line_clear": step(
        RECEIVED, *TO_GIVE, is_line_clear_ringing, own_instrument_normal.citing("giving"), no_token_comes_out
    )(turn),
    "acknowledge is_line_clear": bells.acknowledge_is_line_clear.needing(handle_turned_first).then(
        _obtained_for_a_train
    ),
    "signal lss off": running.lss_off.needing(no_ticket_due),
    "bell train_entering": bells.train_entering.needing(own_signals_on.citing("BWM C 3.10(b)")).unless(_ring_for_block),
    "handle tol": _to_tol.unless(step(_ON_HANDLE, *_to_tol.requires)(turn)),
    "acknowledge train_entering": bells.acknowledge.needing(handle_turned_first),
    "handle line_closed": _to_line_closed.unless(step(_ON_HANDLE, *_to_line_closed.requires)(turn)),
    "acknowledge train_out": bells.acknowledge.needing(handle_turned_first),
    # Cancellation, C 3.2(A)(ii), 5.5
    "bell cancel_last": bells.cancel_last.unless(_ring_for_block),
    "acknowledge cancel_last": bells.acknowledge.needing(handle_turned_first),
    # A handle that stays locked, C 8.2
    "suspend": suspension.suspend.unless(suspend_for_locked_handle, when=lambda c: c.action.cause == "handle_locked"),
    "resume": suspension.resume.needing(one_train_passed_on_a_ticket),
    # Push back, C 8.3(k)
    "train_returned": running.come_back.then(_suspend_for_push_back),
    # Block forward and block back, C 5.3, 5.4
    "key shunt out": step(THE_SECTION, sm_key_in, dial_shows_tol)(keys.move_key),
    "key shunt in": keys.SHUNT_KEY["key shunt in"],
    "shunt_entered": blocks.shunt_entered.needing(line_shows_blocked),
}

SGE = Instrument(
    name="sge",
    title="SGE lock and block instrument",
    manual=PART_C,
    steps=_STEPS,
    procedure=(
        *moves.AGREE,
        bell(X, "is_line_clear"),
        move(Y, do.TurnHandle("line_clear")),
        move(Y, do.TurnHandle("tol"), lambda s, m: m.worked and not m.cancelling and not m.has_come_out),
        *moves.PREPARE,
        moves.LSS_OFF,
        move(X, lambda m: do.IssueTicket(m.train, lss_failed=True), lambda s, m: s.end(m.sender).ticket_due),
        *moves.LEAVE,
        moves.SIGNAL_ENTRY,
        move(Y, do.TurnHandle("tol"), lambda s, m: m.place == "arrived" and "train_entering" not in m.signalled),
        *moves.RECEIVE,
        *moves.RECEIVE_BACK,
        *moves.ASK_TO_CANCEL,
        *moves.CONSENT_BY_REPEATING,
        bell(Y, "train_out"),
        bell(X, "cancel_last"),
        moves.RESTORE_SHUNT_KEY,
        move(Y, do.TurnHandle("line_closed")),
    ),
    has_closed=lambda section, movement, clock: movement.closing_signal_done,
    indications=lambda section, station, clock: {
        "tgt_dial": dial(section, station),
        "tcf_dial": section.end(station).handle,
    },
    double_line=True,
    ticket_after_cancellation=True,
    block_kinds=("block_forward", "block_back", "line_block"),
    block_procedure=(
        *moves.AGREE_BLOCK,
        _block_bell("is_line_clear"),
        *_block_handle(do.TurnHandle("tol"), "is_line_clear"),
        moves.SHUNT_ENTERS,
        _block_bell("train_entering"),
        moves.SHUNT_RETURNS,
        *moves.GIVE_BACK,
        _block_bell("cancel_last"),
        *_block_handle(do.TurnHandle("line_closed"), "cancel_last"),
    ),
    block_has_ended=_block_has_ended,
)
