"""Cancelling Line Clear and pushing back, as far as they are done by telephone."""

from datetime import timedelta

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE, PLCT
from register.kernel.message import Message, say
from register.kernel.vocabulary import token_in_words
from register.section.blocks.guards import no_shunting_behind
from register.section.cancellation.commands import AdvisePushBack, AskCancellation, Consent, ReportReturn
from register.section.cancellation.facts import (
    CancellationAsked,
    ConsentGiven,
    PushBackAdvised,
    ReturnReported,
    TimeReleaseStarted,
)
from register.section.controls.rules import advise, own_signals_on, signals_off
from register.section.line_clear.rules import line_closed
from register.section.model.case import Case, has_returned, has_train
from register.section.model.commands import Action
from register.section.model.in_hand import SENT
from register.section.model.step import step
from register.section.private_numbers.commands import RepeatPn
from register.section.private_numbers.rules import number_heard, pn_differs_from_last
from register.section.running.rules import train_complete, train_has_entered, train_not_already_out


@precondition("train_in_section", rule="cancellation", when=has_train)
def train_never_entered(c: Case[Action]) -> Message | None:
    """The train has not entered on this Line Clear."""
    if c.movement.place == "inside":
        return say(
            "{train} is in the section, so it is too late. It must arrive or be pushed back.", train=c.movement.train
        )
    if c.movement.has_come_out:
        return say("{train} has used this Line Clear. Close the section behind it instead.", train=c.movement.train)
    return None


@precondition("out_of_sequence", rule=OWN_RULE, when=has_train)
def line_clear_was_given(c: Case[Action]) -> Message | None:
    """There is a Line Clear to cancel."""
    if c.movement.basis == "authority":
        return say(
            "{train} has a written authority, not Line Clear. Withdraw the authority instead.", train=c.movement.train
        )
    if c.movement.stage == "asked":
        return say("Line Clear has not been given for {train}. Withdraw the enquiry instead.", train=c.movement.train)
    return None


@precondition("ticket_outstanding", rule=PLCT("1.10(a)"), when=has_train)
def ticket_recovered(c: Case[Action]) -> Message | None:
    """The driver holds no ticket for this Line Clear."""
    if c.movement.place == "waiting" and c.movement.ticket is not None:
        return say(
            "The driver of {train} holds ticket {ticket}. Collect and withdraw it first.",
            train=c.movement.train,
            ticket=c.movement.ticket,
        )
    return None


@precondition("no_consent", rule={has_returned: "return", otherwise: "cancellation"}, when=has_train)
def consented(c: Case[Action]) -> Message | None:
    """Y has consented to the cancellation or push back."""
    if not c.movement.consented:
        return say(
            "{receiver} has not consented. That is asked and given with a Private Number first.",
            receiver=c.movement.receiver,
        )
    return None


@precondition("time_release_running", rule="cancellation", when=has_train)
def time_release_over(c: Case[Action]) -> Message | None:
    """The time release has run out."""
    ends_at = c.movement.release_ends_at
    if ends_at and c.clock < ends_at:
        return say("The time release has {seconds} s to run. Wait for Free.", seconds=c.seconds_until(ends_at))
    return None


@precondition("train_not_arrived", rule="return")
def train_is_back(c: Case[Action]) -> Message | None:
    """The train is back at the sending station, complete."""
    if c.found is None or c.found.place != "returned":
        return say("{train} has not been logged as returned complete. Log that first.", train=c.train)
    return None


@precondition("out_of_sequence", rule=OWN_RULE, when=has_train)
def instruments_were_worked(c: Case[Action]) -> Message | None:
    """There is something on the instruments to cancel."""
    if not c.movement.worked:
        return say("The instruments were not worked for this train. The other end's consent alone cancels it.")
    return None


@precondition("out_of_sequence", rule=OWN_RULE, when=has_train)
def not_yet_counted(c: Case[Action]) -> Message | None:
    """The counter steps once for each cancellation or push back."""
    return (
        say("That has been done, and counted, for this train. Go on to the next step.") if c.movement.counted else None
    )


@precondition("out_of_sequence", rule="cancellation", when=has_train)
def not_arrived(c: Case[Action]) -> Message | None:
    """A train that arrived is signalled out, not cancelled."""
    if c.movement.place == "arrived":
        return say("{train} has arrived. Close the section in the ordinary way.", train=c.movement.train)
    return None


def start_time_release(c: Case[Action]) -> TimeReleaseStarted:
    ends_at = c.clock + timedelta(seconds=c.section.layout.time_release_seconds)
    return TimeReleaseStarted(c.movement.id, c.movement.train, ends_at)


@step(AskCancellation, SENT).needing(
    line_clear_was_given,
    train_never_entered,
    own_signals_on,
    ticket_recovered,
    pn_differs_from_last,
)
def ask_cancellation(c: Case[AskCancellation]) -> Facts:
    yield CancellationAsked(c.movement.id, c.movement.train, c.action.reason, c.pn)


@step(AdvisePushBack, SENT).needing(train_has_entered.citing(OWN_RULE), train_not_already_out, no_shunting_behind)
def advise_push_back(c: Case[AdvisePushBack]) -> Facts:
    yield PushBackAdvised(c.movement.id, c.movement.train, c.action.reason)


@step(ReportReturn, SENT).needing(train_is_back, train_complete, pn_differs_from_last)
def report_return(c: Case[ReportReturn]) -> Facts:
    yield ReturnReported(c.movement.id, c.movement.train, c.pn)


def _is_consent(c: Case[Action]) -> bool:
    if isinstance(c.action, Consent):
        return True
    number = number_heard(c)
    return bool(number and number.purpose in ("cancellation", "return") and "consent" not in c.instrument.steps)


@precondition(
    "signals_not_normal", rule={has_returned: "signals_after_return", otherwise: "signals_to_cancel"}, when=has_train
)
def signals_on_to_consent(c: Case[Action]) -> Message | None:
    """Y consents with its signals for this line on."""
    off = signals_off(c.section, c.station, c.movement.line) if _is_consent(c) else []
    return advise(off, say("Put it back to on before consenting."))


@precondition("token_not_inserted", rule="own_on_tokens")
def token_safe_to_consent(c: Case[Action]) -> Message | None:
    """While suspended, Y consents only once this train's token is inserted or accounted for."""
    token = c.section.token_out
    if token and c.held and token.row == c.row and c.by_telephone and _is_consent(c):
        return say(
            "Token {number} is out. It must first be inserted, or accounted for.", number=token_in_words(token.number)
        )
    return None


def close_on_consent(c: Case[Action]) -> Facts:
    """Consent alone closes the line where the instruments have no part to play."""
    if c.by_telephone or not c.movement.worked:
        yield line_closed(c.movement)


@precondition("train_in_section", rule="cancellation", when=has_train)
def train_not_inside(c: Case[Action]) -> Message | None:
    """The train is not in the section."""
    if c.movement.place == "inside":
        return say("{train} is in the section. It must arrive or be pushed back.", train=c.movement.train)
    return None


def consent_by_repeating(c: Case[RepeatPn]) -> Facts:
    if _is_consent(c):
        yield ConsentGiven(c.movement.id, c.movement.train)
        yield from close_on_consent(c)


STEPS: Steps = {
    "ask_cancellation": ask_cancellation,
    "advise_push_back": advise_push_back,
    "report_return": report_return,
}
