"""Bell signals and their acknowledgement (GR 14.05, 14.06)."""

from datetime import timedelta
from typing import Any

from register.kernel.vocabulary import BEATS, BELL_NAMES
from register.rules.cancellation import consented, train_never_entered
from register.rules.case import Case
from register.rules.controls import (
    LINE_FREE,
    all_signals_on,
    block_working_in_force,
    own_instrument_normal,
    siding_keys_in,
    sm_key_in,
)
from register.rules.line_clear import line_clear_live, pn_obtained
from register.rules.precondition import precondition
from register.rules.running import train_complete, train_has_come_out, train_has_entered
from register.rules.step import About, Facts, step
from register.rules.subjects import ANY, SENT, the_train
from register.section import commands as do
from register.section import facts as f
from register.section.movement import InHand, Movement
from register.section.state import Bell

REPEAT_AFTER = timedelta(seconds=20)


def _is_repeat(bell: Bell, c: Case[do.SendBell]) -> bool:
    return bell.code == c.action.code and (bell.row == c.row or None in (bell.row, c.row))


@precondition("repeat_too_soon", rule="GR 14.06")
def not_repeated_too_soon(c: Case[do.SendBell]) -> str | None:
    """An unanswered signal is sent again only after 20 seconds."""
    bell = c.section.unanswered(c.station, c.action.code)
    if bell and _is_repeat(bell, c) and c.clock < bell.sent_at + REPEAT_AFTER:
        wait = c.seconds_until(bell.sent_at + REPEAT_AFTER)
        return f"'{c.action.name}' has just been sent. Wait {wait} s more for an answer before repeating it."
    return None


@precondition("signal_not_acknowledged", rule="GR 14.06")
def last_signal_acknowledged(c: Case[do.SendBell]) -> str | None:
    """The caller's last, different signal has been acknowledged."""
    for bell in c.section.bells:
        if bell.sender == c.station and not _is_repeat(bell, c):
            return f"'{BELL_NAMES[bell.code]}' is unanswered. Repeat it, or send 'Signal given in error'."
    return None


@precondition("out_of_sequence", rule="GR 14.06")
def not_yet_signalled(c: Case[do.SendBell]) -> str | None:
    """This signal has not already been exchanged for this train."""
    if c.held and c.action.code in c.held.signalled:
        return f"'{c.action.name}' has already been exchanged for {c.train}. Go on to the next step."
    return None


@precondition("nothing_to_acknowledge", rule="GR 14.06")
def signal_received(c: Case[do.Acknowledge]) -> str | None:
    """The other end has sent this very signal, and it is unanswered."""
    if c.section.unanswered(c.other, c.action.code):
        return None
    for bell in c.section.bells:
        if bell.sender == c.other:
            return f"{c.other} sent '{BELL_NAMES[bell.code]}'. Acknowledge that, or send 'Signal given in error'."
    return f"No signal from {c.other} is unanswered. Acknowledge only what you have heard."


@precondition("out_of_sequence", rule="despatch")
def entry_was_signalled(c: Case[Any]) -> str | None:
    """Before Y signals a train out, its entry has been signalled and acknowledged."""
    if c.movement.receiver == c.station and "train_entering" not in c.movement.signalled:
        return f"'Train entering block section' has not been exchanged for {c.movement.train}. Do that first."
    return None


@precondition("no_consent", rule="push_back")
def return_consented(c: Case[Any]) -> str | None:
    """Before X signals a returned train out, Y has consented."""
    if c.movement.sender == c.station and not c.movement.consented:
        return f"{c.other} has not consented. Report the return with a Private Number, and have it answered."
    return None


@precondition("line_clear_outstanding", rule="testing")
def no_line_clear_to_disturb(c: Case[Any]) -> str | None:
    """The instruments are not tested while Line Clear stands for a train."""
    for movement in c.section.movements:
        if movement.stage == "line_clear" or movement.cancelling:
            return f"Line Clear stands for {movement.train}. Test only when the line is closed."
    return None


@precondition("previous_train_not_out", rule="testing")
def no_train_to_disturb(c: Case[Any]) -> str | None:
    """The instruments are not tested until the last train is signalled out."""
    for movement in c.section.movements:
        if movement.place != "waiting":
            return f"{movement.train} has not been signalled out. Test only when the line is closed."
    return None


def _signals_out(c: Case[Any], m: Movement) -> bool:
    """Y signals a train out, and X does so after a push back."""
    if m.sender == c.station:
        return m.place == "returned" or (m.place == "inside" and (m.pushing_back or m.incomplete_at == m.sender))
    return m.place != "returned"


def _signalled_for(c: Case[do.Acknowledge]) -> InHand | None:
    bell = c.section.unanswered(c.other, c.action.code)
    return (c.section.movement(bell.row) or c.section.block(bell.row)) if bell else None


COMING_OUT = About(lambda c: the_train(c, lambda m: _signals_out(c, m)), "incoming")
SIGNALLED_FOR = About(_signalled_for, "incoming", needed=False)
IN_TURN = (sm_key_in, not_repeated_too_soon, last_signal_acknowledged)


def ring(c: Case[do.SendBell]) -> Facts:
    yield f.BellSignalSent(c.row, c.train, c.action.code, c.action.reason)


def _ring_plain(c: Case[do.SendBell]) -> Facts:
    """A signal that belongs to no train unless one is named."""
    named = c.action.train
    yield f.BellSignalSent(c.row if named else None, named, c.action.code, c.action.reason)


@step(ANY, sm_key_in, not_repeated_too_soon)
def given_in_error(c: Case[do.SendBell]) -> Facts:
    yield from _ring_plain(c)
    for bell in c.section.bells:
        if (bell.sender, bell.code) != (c.station, "given_in_error"):
            yield f.BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "given_in_error")


@step(SIGNALLED_FOR, signal_received)
def acknowledge(c: Case[do.Acknowledge]) -> Facts:
    bell = c.section.unanswered(c.other, c.action.code)
    assert bell is not None
    yield f.BellSignalAcknowledged(bell.row, bell.train, bell.code)


plain_signal = step(ANY, *IN_TURN)(_ring_plain)
is_line_clear = step(
    SENT,
    *IN_TURN,
    block_working_in_force,
    pn_obtained,
    line_clear_live,
    *LINE_FREE,
    own_instrument_normal,
    not_yet_signalled,
)(ring)
train_entering = step(SENT, *IN_TURN, train_has_entered, not_yet_signalled)(ring)
train_out = step(
    COMING_OUT,
    *IN_TURN,
    train_has_come_out,
    train_complete,
    all_signals_on,
    siding_keys_in,
    entry_was_signalled,
    return_consented,
    not_yet_signalled,
)(ring)
cancel_last = step(SENT, *IN_TURN, train_never_entered, consented, all_signals_on, siding_keys_in, not_yet_signalled)(
    ring
)
acknowledge_is_line_clear = acknowledge.needing(block_working_in_force)

STEPS = {f"acknowledge {code}": acknowledge for code in BEATS} | {
    "bell call_attention": plain_signal,
    "bell is_line_clear": is_line_clear,
    "acknowledge is_line_clear": acknowledge_is_line_clear,
    "bell train_entering": train_entering,
    "bell train_out": train_out,
    "bell cancel_last": cancel_last,
    "bell given_in_error": given_in_error,
    "bell testing": plain_signal.needing(no_line_clear_to_disturb, no_train_to_disturb),
}
