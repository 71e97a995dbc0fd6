"""The SGE lock and block instrument, double line (BWM C 1.3, 3.2, 5.2-5.5, 8.2).

Each station's handle works the line on which it receives. It moves that station's Train Coming
From dial, and the other station's Train Going To dial.
"""

from collections.abc import Callable

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import BWM_C, GR, OWN_RULE
from register.kernel.immutable import replace
from register.kernel.message import Message, say
from register.kernel.vocabulary import PART_NAMES, BellCode
from register.section.bells import rules as bells
from register.section.bells.commands import Acknowledge, SendBell
from register.section.bells.moves import bell
from register.section.blocks import rules as blocks
from register.section.blocks.commands import AskBlock
from register.section.blocks.moves import (
    AGREE_BLOCK,
    GIVE_BACK,
    RESTORE_SHUNT_KEY,
    SHUNT_ENTERS,
    SHUNT_RETURNS,
    TAKE_SHUNT_KEY,
)
from register.section.cancellation.moves import ASK_TO_CANCEL, CONSENT_BY_REPEATING
from register.section.controls.commands import MoveKey, TurnHandle
from register.section.controls.rules import (
    ON_THE_INSTRUMENT,
    SHUNT_KEY,
    all_signals_on,
    move_key,
    own_instrument_normal,
    own_signals_on,
    sm_key_in,
)
from register.section.emergencies.guards import dangers_against
from register.section.failure import rules as failure
from register.section.failure.commands import Resume
from register.section.failure.facts import BlockWorkingSuspended
from register.section.failure.guards import block_working_in_force
from register.section.instruments.common import COMMON
from register.section.instruments.handles import (
    TO_GIVE,
    is_line_clear_ringing,
    is_ringing,
    no_token_comes_out,
    obtained,
    turn,
)
from register.section.instruments.manuals import PART_C
from register.section.line_clear import rules as line_clear
from register.section.line_clear.moves import AGREE
from register.section.model.case import Case, has_block, has_train, is_block_forward_or_back, is_cancelling
from register.section.model.commands import Action
from register.section.model.in_hand import ANY_RECEIVED, RECEIVED, THE_SECTION, About, incoming
from register.section.model.instrument import NEEDS_CERTIFICATE, Instrument
from register.section.model.movement import Block
from register.section.model.moves import BlockMove, X, Y, block_move, move
from register.section.model.state import Section
from register.section.model.step import step
from register.section.running import rules as running
from register.section.running.commands import LogReturn
from register.section.running.moves import LEAVE, LSS_OFF, PREPARE, RECEIVE, RECEIVE_BACK, SIGNAL_ENTRY
from register.section.tickets.commands import IssueTicket


def dial(section: Section, line: str) -> str:
    return section.end(section.layout.other(line)).handle


def _blocked(c: Case[Action]) -> bool:
    return isinstance(c.held, Block)


@precondition("instrument_not_normal", rule=BWM_C("3.4(a)"))
def dial_shows_line_closed(c: Case[Action]) -> Message | None:
    """The Train Going To dial shows Line Closed."""
    shows = dial(c.section, c.line)
    if shows != "line_closed" and not c.by_telephone:
        return say(
            "The Train Going To dial shows {part}. Wait for {other} to restore it.",
            part=PART_NAMES[shows],
            other=c.other,
        )
    return None


@precondition(
    "out_of_sequence", rule={_blocked: "shunting", is_cancelling: BWM_C("3.2(A)(ii) step 8"), otherwise: "despatch"}
)
def handle_turned_first(c: Case[Acknowledge]) -> Message | None:
    """The handle is turned as the signal is acknowledged, so the acknowledgement is logged only after it."""
    wanted = {"is_line_clear": "tol" if _blocked(c) else "line_clear", "train_entering": "tol"}.get(
        c.action.code, "line_closed"
    )
    if c.held and not c.by_telephone and dial(c.section, c.line) != wanted:
        return say(
            "The handle at {other} must first be turned to {part}.",
            other=c.section.layout.other(c.line),
            part=PART_NAMES[wanted],
        )
    return None


@precondition("out_of_sequence", rule=OWN_RULE)
def handle_would_move(c: Case[TurnHandle]) -> Message | None:
    """The handle is not already in that position."""
    return (
        say("The handle is already at {part}.", part=PART_NAMES[c.end.handle])
        if c.end.handle == c.action.position
        else None
    )


@precondition("no_cooperation", rule=BWM_C("3.10(b), 5.2(a), 5.3.1, 5.4.1"))
def reason_for_tol(c: Case[Action]) -> Message | None:
    """The handle goes to Train On Line on 'Train entering', for an obstruction, or for a block."""
    if isinstance(c.held, Block):
        signalled = is_ringing(c, c.held.sender, "is_line_clear")
    else:
        signalled = is_ringing(c, c.other, "train_entering")
    if signalled or dangers_against(c):
        return None
    return say("No signal calls for Train On Line. Wait for 'Train entering block section'.")


@precondition("no_cooperation", rule=BWM_C("1.3(c), 3.11, 5.5(f)"))
def handle_released(c: Case[Action]) -> Message | None:
    """The handle goes to Line Closed with 'Train out' or 'Cancel last signal', or once an obstruction is gone."""
    held = c.held
    if isinstance(held, Block) or (c.found and c.found.worked):
        assert held is not None
        if is_ringing(c, held.sender, "cancel_last") or is_ringing(c, held.receiver, "train_out"):
            return None
        return say(
            "The handle is locked until 'Train out' or 'Cancel last signal' is sent. If it stays locked after "
            "the train has arrived, suspend this line with the cause `handle_locked` (BWM C 8.2)."
        )
    return (
        say("The obstruction has not been removed. Keep the handle at Train On Line.") if dangers_against(c) else None
    )


@precondition("instrument_not_normal", rule=BWM_C("1.4(b)"))
def lever_key_restored(c: Case[Action]) -> Message | None:
    """The sending end's shunt key is back before the instrument is normalised."""
    if "shunt" in c.section.end(c.line).keys_out:
        return say("The shunt key at {line} is out. It must be put back first.", line=c.line)
    return None


@precondition("key_locked", rule=BWM_C("1.4(b)"))
def dial_shows_tol(c: Case[Action]) -> Message | None:
    """The Last Stop Signal's shunt key comes out while the dial shows Train On Line."""
    if dial(c.section, c.station) != "tol" or "lss" in c.end.signals_off:
        return say("The shunt key is locked until the dial shows Train On Line and the signal is on.")
    return None


@precondition("ticket_required", rule=BWM_C("5.5, note"), when=has_train)
def no_ticket_due(c: Case[Action]) -> Message | None:
    """The first train after a cancellation goes on a Paper Line Clear Ticket."""
    if c.end.ticket_due and c.movement.category != "testing":
        return say("The last Line Clear was cancelled, so the signal stays locked. Issue a ticket with `lss_failed`.")
    return None


@precondition(
    "shunt_not_protected",
    rule={
        is_block_forward_or_back: "shunting",
        lambda c: c.block.kind == "shunting": BWM_C("1.4(b)"),
        otherwise: OWN_RULE,
    },
    when=has_block,
)
def line_shows_blocked(c: Case[Action]) -> Message | None:
    """'Is line clear' has been exchanged for the block, with the handle at Train On Line; or the shunt key is out."""
    if c.block.kind == "shunting" and not c.by_telephone and "shunt" not in c.end.keys_out:
        return say("The shunt key is in the instrument. Take it out, and hand it to the driver.")
    if c.by_telephone or c.block.kind == "shunting" or "is_line_clear" in c.block.signalled:
        return None
    return say("The dials do not show the line blocked. Exchange 'Is line clear', with the handle at Train On Line.")


@precondition("not_fitted", rule=GR("8.06(3)"))
def shunts_behind_a_train(c: Case[AskBlock]) -> Message | None:
    """Plain shunting is for behind a train that is going away. On a clear line, it is a block forward."""
    if c.action.kind == "shunting" and not c.section.on_track(c.station):
        return say("No train is going away from here. To shunt into the section, ask for a block forward.")
    return None


@precondition("ticket_required", rule=BWM_C("8.2"))
def one_train_passed_on_a_ticket(c: Case[Resume]) -> Message | None:
    """After the handle has stayed locked, one train has passed on a ticket, or the maintainer has certified."""
    for each in c.section.suspensions:
        if each.line in c.lines and each.awaits_ticket:
            return say(
                "The handle stayed locked. Pass one train from {line} on a ticket, and count it out, first.",
                line=each.line,
            )
    return None


def _suspend_for_push_back(c: Case[LogReturn]) -> Facts:
    """A push back counts as a failure of the instrument (C 8.3(k)), whose handle stays locked (C 1.3(c))."""
    if c.action.complete and not c.by_telephone:
        reason = say("{train} was pushed back", train=c.movement.train)
        yield BlockWorkingSuspended((c.line,), "instrument_failure", reason, needs_certificate=True)


def _signal_is_due(section: Section, block: Block, code: BellCode) -> bool:
    if (
        block.kind in ("line_block", "shunting")
        or (code in block.signalled and code != block.in_doubt)
        or section.suspension(block.lines[0])
    ):
        return False
    if code == "is_line_clear":
        return block.stage == "in_force" and block.place == "waiting"
    ready = block.has_repeated("block_clear") if code == "cancel_last" else block.place != "waiting"
    return "is_line_clear" in block.signalled and ready and (code == "cancel_last" or block.stage == "in_force")


def _own_block(c: Case[SendBell]) -> Block | None:
    mine = (b for b in c.section.blocks if b.sender == c.station and c.action.train in (None, b.train))
    return next((block for block in mine if _signal_is_due(c.section, block, c.action.code)), None)


def _block_on_handle(c: Case[Action]) -> Block | None:
    """The block that the caller's handle is being worked for."""
    for block in c.section.blocks_on(c.other):
        if "is_line_clear" in block.signalled or any(bell.row == block.id for bell in c.section.bells):
            return block
    return None


def _block_has_ended(section: Section, block: Block) -> bool:
    on_instruments = "is_line_clear" in block.signalled and section.suspension(block.lines[0]) is None
    return block.has_repeated("block_clear") and (not on_instruments or "cancel_last" in block.signalled)


def _block_bell(code: BellCode) -> BlockMove:
    return block_move(
        X,
        lambda b: SendBell(code, b.train),
        lambda s, b: _signal_is_due(s, b, code) and not s.unanswered(b.sender, code),
    )


def _block_handle(position: TurnHandle, code: BellCode) -> tuple[BlockMove, ...]:
    """The handle is X's for a block back, and Y's for a block forward."""
    return tuple(
        block_move(by, lambda b: position, _awaits_handle(kind, code))
        for by, kind in ((X, "block_back"), (Y, "block_forward"))
    )


def _awaits_handle(kind: str, code: BellCode) -> Callable[[Section, Block], bool]:
    return lambda s, b: b.kind == kind and any(bell.row == b.id and bell.code == code for bell in s.bells)


_TURN = (*ON_THE_INSTRUMENT, handle_would_move, no_token_comes_out)
_to_tol = step(TurnHandle, ANY_RECEIVED).needing(*_TURN, reason_for_tol).then(turn)
_to_line_closed = (
    step(TurnHandle, ANY_RECEIVED).needing(*_TURN, handle_released, all_signals_on, lever_key_restored).then(turn)
)
_ON_HANDLE = About(_block_on_handle, incoming)
_ring_for_block = step(SendBell, About(_own_block)).needing(*bells.IN_TURN, block_working_in_force).then(bells.ring)


def _obtained_for_a_train(c: Case[Action]) -> Facts:
    if c.found:
        yield from obtained(c)


_STEPS: Steps = {
    **COMMON,
    # Despatch, C 3.2(A)(i)
    "ask_line_clear": line_clear.ask.needing(dial_shows_line_closed),
    "bell is_line_clear": bells.is_line_clear.unless(_ring_for_block.needing(blocks.safe_to_shunt), when=_own_block),
    "handle line_clear": step(TurnHandle, RECEIVED)
    .needing(*TO_GIVE, is_line_clear_ringing, own_instrument_normal.citing("giving"), no_token_comes_out)
    .then(turn),
    "acknowledge is_line_clear": bells.acknowledge_is_line_clear.needing(handle_turned_first).then(
        _obtained_for_a_train
    ),
    "signal lss off": running.lss_off.needing(no_ticket_due),
    "bell train_entering": bells.train_entering.needing(own_signals_on.citing(BWM_C("3.10(b)"))).unless(
        _ring_for_block, when=_own_block
    ),
    "handle tol": _to_tol.unless(replace(_to_tol, about=_ON_HANDLE), when=_block_on_handle),
    "acknowledge train_entering": bells.acknowledge.needing(handle_turned_first),
    "handle line_closed": _to_line_closed.unless(replace(_to_line_closed, about=_ON_HANDLE), when=_block_on_handle),
    "acknowledge train_out": bells.acknowledge.needing(handle_turned_first),
    # Cancellation, C 3.2(A)(ii), 5.5
    "bell cancel_last": bells.cancel_last.unless(_ring_for_block, when=_own_block),
    "acknowledge cancel_last": bells.acknowledge.needing(handle_turned_first),
    # A handle that stays locked, C 8.2
    "resume": failure.resume.needing(one_train_passed_on_a_ticket),
    # Push back, C 8.3(k)
    "train_returned": running.come_back.then(_suspend_for_push_back),
    # Block forward and block back, C 5.3, 5.4
    "key shunt out": step(MoveKey, THE_SECTION).needing(sm_key_in, dial_shows_tol).then(move_key),
    "key shunt in": SHUNT_KEY["key shunt in"],
    "ask_block": blocks.ask.needing(shunts_behind_a_train),
    "shunt_entered": blocks.shunt_entered.needing(line_shows_blocked),
}

SGE = Instrument(
    name="sge",
    title=say("SGE lock and block instrument"),
    manual=PART_C,
    steps=_STEPS,
    procedure=(
        *AGREE,
        bell(X, "is_line_clear"),
        move(Y, TurnHandle("line_clear")),
        move(Y, TurnHandle("tol"), lambda s, m: m.worked and not m.cancelling and not m.has_come_out),
        *PREPARE,
        LSS_OFF,
        move(X, lambda m: IssueTicket(m.train, lss_failed=True), lambda s, m: s.end(m.sender).ticket_due),
        *LEAVE,
        SIGNAL_ENTRY,
        move(Y, TurnHandle("tol"), lambda s, m: m.place == "arrived" and "train_entering" not in m.signalled),
        *RECEIVE,
        *RECEIVE_BACK,
        *ASK_TO_CANCEL,
        *CONSENT_BY_REPEATING,
        bell(Y, "train_out"),
        bell(X, "cancel_last"),
        RESTORE_SHUNT_KEY,
        move(Y, TurnHandle("line_closed")),
    ),
    has_closed=lambda section, movement, clock: movement.closing_signal_done,
    indications=lambda section, station, clock: {
        "tgt_dial": dial(section, station),
        "tcf_dial": section.end(station).handle,
    },
    double_line=True,
    ticket_after_cancellation=True,
    needs_certificate=NEEDS_CERTIFICATE - {"handle_locked"},  # one train passes on a ticket instead
    shunts_behind_train=True,
    block_kinds=("block_forward", "block_back", "shunting", "line_block"),
    block_procedure=(
        *AGREE_BLOCK,
        _block_bell("is_line_clear"),
        *_block_handle(TurnHandle("tol"), "is_line_clear"),
        block_move(
            X,
            lambda b: MoveKey("shunt", "out"),
            lambda s, b: b.kind == "shunting" and TAKE_SHUNT_KEY.due(s, b, b.sender),
        ),
        SHUNT_ENTERS,
        _block_bell("train_entering"),
        SHUNT_RETURNS,
        *GIVE_BACK,
        _block_bell("cancel_last"),
        *_block_handle(TurnHandle("line_closed"), "cancel_last"),
    ),
    block_has_ended=_block_has_ended,
)
