"""Bell signals and their acknowledgement (GR 14.05, 14.06)."""

from datetime import timedelta

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import GR, OWN_RULE
from register.kernel.message import Message, say
from register.kernel.vocabulary import BEATS, BELL_NAMES
from register.section.bells.commands import Acknowledge, SendBell
from register.section.bells.facts import BellSignalAcknowledged, BellSignalLapsed, BellSignalSent
from register.section.blocks.guards import no_shunt_inside
from register.section.cancellation.rules import consented, train_never_entered
from register.section.controls.rules import all_signals_on, own_instrument_normal, sm_key_in
from register.section.failure.guards import block_working_in_force
from register.section.line_clear.rules import LINE_FREE, line_clear_live, pn_obtained
from register.section.model.case import Case, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import ANY, SENT, About, incoming, the_train
from register.section.model.movement import InHand, Movement
from register.section.model.state import Bell
from register.section.model.step import step
from register.section.running.rules import train_complete, train_has_come_out, train_has_entered
from register.section.running_lines.guards import known_to_be_complete
from register.section.sidings.guards import siding_keys_in

REPEAT_AFTER = timedelta(seconds=20)


def _is_repeat(bell: Bell, c: Case[SendBell]) -> bool:
    return bell.code == c.action.code and (bell.row == c.row or None in (bell.row, c.row))


@precondition("repeat_too_soon", rule=GR("14.06(4)"))
def not_repeated_too_soon(c: Case[SendBell]) -> Message | None:
    """An unanswered signal is sent again only after 20 seconds."""
    bell = c.section.unanswered(c.station, c.action.code)
    if bell and _is_repeat(bell, c) and c.clock < bell.sent_at + REPEAT_AFTER:
        wait = c.seconds_until(bell.sent_at + REPEAT_AFTER)
        return say(
            "'{signal}' has just been sent. Wait {wait} s more for an answer before repeating it.",
            signal=c.action.name,
            wait=wait,
        )
    return None


@precondition("signal_not_acknowledged", rule=GR("14.06(3), (4)"))
def last_signal_acknowledged(c: Case[SendBell]) -> Message | None:
    """The caller's last, different signal has been acknowledged."""
    for bell in c.section.bells:
        if bell.sender == c.station and not _is_repeat(bell, c):
            return say(
                "'{signal}' is unanswered. Repeat it, or send 'Signal given in error'.", signal=BELL_NAMES[bell.code]
            )
    return None


@precondition("out_of_sequence", rule=OWN_RULE)
def not_yet_signalled(c: Case[SendBell]) -> Message | None:
    """This signal has not already been exchanged for this train, unless it was then said to be in error."""
    if c.held and c.action.code in c.held.signalled and c.action.code != c.held.in_doubt:
        return say(
            "'{signal}' has already been exchanged for {train}. Go on to the next step.",
            signal=c.action.name,
            train=c.train,
        )
    return None


@precondition("nothing_to_acknowledge", rule=GR("14.06(1), (2)"))
def signal_received(c: Case[Acknowledge]) -> Message | None:
    """The other end has sent this very signal, and it is unanswered."""
    if c.section.unanswered(c.other, c.action.code):
        return None
    for bell in c.section.bells:
        if bell.sender == c.other:
            return say(
                "{other} sent '{signal}'. Acknowledge that, or send 'Signal given in error'.",
                other=c.other,
                signal=BELL_NAMES[bell.code],
            )
    return say("No signal from {other} is unanswered. Acknowledge only what you have heard.", other=c.other)


@precondition("out_of_sequence", rule="despatch", when=has_train)
def entry_was_signalled(c: Case[Action]) -> Message | None:
    """Before Y signals a train out, its entry has been signalled and acknowledged."""
    if c.movement.receiver == c.station and "train_entering" not in c.movement.signalled:
        return say(
            "'Train entering block section' has not been exchanged for {train}. Do that first.", train=c.movement.train
        )
    return None


@precondition("no_consent", rule="return", when=has_train)
def return_consented(c: Case[Action]) -> Message | None:
    """Before X signals a returned train out, Y has consented."""
    if c.movement.sender == c.station and not c.movement.consented:
        return say(
            "{other} has not consented. Report the return with a Private Number, and have it answered.", other=c.other
        )
    return None


@precondition("line_clear_outstanding", rule="testing")
def no_line_clear_to_disturb(c: Case[Action]) -> Message | None:
    """The instruments are not tested while Line Clear stands for a train."""
    for movement in c.section.movements:
        if movement.stage == "line_clear" or movement.cancelling:
            return say("Line Clear stands for {train}. Test only when the line is closed.", train=movement.train)
    return None


@precondition("previous_train_not_out", rule="testing")
def no_train_to_disturb(c: Case[Action]) -> Message | None:
    """The instruments are not tested until the last train is signalled out."""
    for movement in c.section.movements:
        if movement.place != "waiting":
            return say("{train} has not been signalled out. Test only when the line is closed.", train=movement.train)
    return None


def _signals_out(c: Case[Action], m: Movement) -> bool:
    """Y signals a train out, and X does so after a push back."""
    if m.sender == c.station:
        return m.place == "returned" or (m.place == "inside" and (m.pushing_back or m.incomplete_at == m.sender))
    return m.place != "returned"


def _signalled_for(c: Case[Acknowledge]) -> InHand | None:
    bell = c.section.unanswered(c.other, c.action.code)
    return (c.section.movement(bell.row) or c.section.block(bell.row)) if bell else None


COMING_OUT = About[Action](lambda c: the_train(c, lambda m: _signals_out(c, m)), incoming)
SIGNALLED_FOR = About(_signalled_for, incoming, needed=False)
IN_TURN = (sm_key_in, not_repeated_too_soon, last_signal_acknowledged)


def ring(c: Case[SendBell]) -> Facts:
    yield BellSignalSent(c.row, c.train, c.action.code, c.action.reason)


def _ring_plain(c: Case[SendBell]) -> Facts:
    """A signal that belongs to no train unless one is named."""
    named = c.action.train
    yield BellSignalSent(c.row if named else None, named, c.action.code, c.action.reason)


@step(SendBell, ANY).needing(sm_key_in, not_repeated_too_soon)
def given_in_error(c: Case[SendBell]) -> Facts:
    yield from _ring_plain(c)
    for bell in c.section.bells:
        if (bell.sender, bell.code) != (c.station, "given_in_error"):
            yield BellSignalLapsed(bell.row, bell.train, bell.code, bell.sender, "given_in_error")


@step(Acknowledge, SIGNALLED_FOR).needing(signal_received)
def acknowledge(c: Case[Acknowledge]) -> Facts:
    bell = c.section.unanswered(c.other, c.action.code)
    assert bell is not None
    yield BellSignalAcknowledged(bell.row, bell.train, bell.code)


plain_signal = step(SendBell, ANY).needing(*IN_TURN).then(_ring_plain)
is_line_clear = (
    step(SendBell, SENT)
    .needing(
        *IN_TURN,
        block_working_in_force,
        pn_obtained,
        line_clear_live,
        *LINE_FREE,
        own_instrument_normal,
        not_yet_signalled,
    )
    .then(ring)
)
train_entering = step(SendBell, SENT).needing(*IN_TURN, train_has_entered, not_yet_signalled).then(ring)
train_out = (
    step(SendBell, COMING_OUT)
    .needing(
        *IN_TURN,
        train_has_come_out,
        train_complete,
        known_to_be_complete,
        all_signals_on,
        siding_keys_in,
        entry_was_signalled,
        return_consented,
        not_yet_signalled,
    )
    .then(ring)
)
cancel_last = (
    step(SendBell, SENT)
    .needing(*IN_TURN, train_never_entered, consented, all_signals_on, siding_keys_in, not_yet_signalled)
    .then(ring)
)
acknowledge_is_line_clear = acknowledge.needing(block_working_in_force)

STEPS: Steps = {f"acknowledge {code}": acknowledge for code in BEATS} | {
    "bell call_attention": plain_signal,
    "bell is_line_clear": is_line_clear,
    "acknowledge is_line_clear": acknowledge_is_line_clear,
    "bell train_entering": train_entering,
    "bell train_out": train_out,
    "bell cancel_last": cancel_last,
    "bell given_in_error": given_in_error,
    "bell testing": plain_signal.needing(no_line_clear_to_disturb, no_train_to_disturb, no_shunt_inside),
}
