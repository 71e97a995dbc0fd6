"""Cancelling Line Clear and pushing back, as far as they are done by telephone."""

from datetime import timedelta
from typing import Any

from register.kernel.vocabulary import Outcome
from register.rules.case import Case
from register.rules.controls import own_signals_on, pn_differs_from_last
from register.rules.precondition import precondition
from register.rules.running import train_complete, train_has_entered, train_not_already_out
from register.rules.step import Facts, step
from register.rules.subjects import SENT
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Movement


@precondition("train_in_section", rule="cancellation")
def train_never_entered(c: Case[Any]) -> str | None:
    """The train has not entered on this Line Clear."""
    if c.movement.place == "inside":
        return f"{c.movement.train} is in the section, so it is too late. It must arrive or be pushed back."
    if c.movement.has_come_out:
        return f"{c.movement.train} has used this Line Clear. Close the section behind it instead."
    return None


@precondition("out_of_sequence", rule="cancellation")
def line_clear_was_given(c: Case[Any]) -> str | None:
    """There is a Line Clear to cancel."""
    if c.movement.basis == "authority":
        return f"{c.movement.train} has a written authority, not Line Clear. Withdraw the authority instead."
    if c.movement.stage == "asked":
        return f"Line Clear has not been given for {c.movement.train}. Withdraw the enquiry instead."
    return None


@precondition("ticket_outstanding", rule="BWM PLCT 1.10")
def ticket_recovered(c: Case[Any]) -> str | None:
    """The driver holds no ticket for this Line Clear."""
    if c.movement.place == "waiting" and c.movement.ticket is not None:
        return f"The driver of {c.movement.train} holds ticket {c.movement.ticket}. Collect and withdraw it first."
    return None


@precondition("no_consent", rule="cancellation")
def consented(c: Case[Any]) -> str | None:
    """Y has consented to the cancellation or push back."""
    if not c.movement.consented:
        return f"{c.movement.receiver} has not consented. That is asked and given with a Private Number first."
    return None


@precondition("time_release_running", rule="cancellation")
def time_release_over(c: Case[Any]) -> str | None:
    """The time release has run out."""
    ends_at = c.movement.release_ends_at
    if ends_at and c.clock < ends_at:
        return f"The time release has {c.seconds_until(ends_at)} s to run. Wait for Free."
    return None


@precondition("train_not_arrived", rule="push_back")
def train_is_back(c: Case[Any]) -> str | None:
    """The train is back at the sending station, complete."""
    if c.found is None or c.found.place != "returned":
        return f"{c.train} has not been logged as returned complete. Log that first."
    return None


@precondition("out_of_sequence", rule="cancellation")
def instruments_were_worked(c: Case[Any]) -> str | None:
    """There is something on the instruments to cancel."""
    if not c.movement.worked:
        return "The instruments were not worked for this train. The other end's consent alone cancels it."
    return None


@precondition("out_of_sequence", rule="cancellation")
def not_yet_counted(c: Case[Any]) -> str | None:
    """The counter steps once for each cancellation or push back."""
    return "That has been done, and counted, for this train. Go on to the next step." if c.movement.counted else None


@precondition("out_of_sequence", rule="cancellation")
def not_arrived(c: Case[Any]) -> str | None:
    """A train that arrived is signalled out, not cancelled."""
    if c.movement.place == "arrived":
        return f"{c.movement.train} has arrived. Close the section in the ordinary way."
    return None


@precondition("line_blocked", rule="shunting")
def no_shunting_behind(c: Case[Any]) -> str | None:
    """Nothing is being shunted behind a train that is to push back."""
    if any(block.kind != "line_block" and block.place == "inside" for block in c.section.blocks_on(c.line)):
        return "Vehicles are being shunted behind the train. Bring them back first."
    return None


def step_counter(c: Case[Any], counter: str) -> f.CounterStepped:
    return f.CounterStepped(c.row, c.train, c.station, counter, c.end.reading(counter) + 1)


def start_time_release(c: Case[Any]) -> f.TimeReleaseStarted:
    ends_at = c.clock + timedelta(seconds=c.section.layout.time_release_seconds)
    return f.TimeReleaseStarted(c.movement.id, c.movement.train, ends_at)


def line_closed(movement: Movement, ticket_due: bool = False) -> f.LineClosed:
    outcomes: dict[str, Outcome] = {"arrived": "completed", "returned": "pushed_back", "waiting": "cancelled"}
    return f.LineClosed(movement.id, movement.train, outcomes[movement.place], ticket_due)


@step(
    SENT,
    line_clear_was_given,
    train_never_entered,
    own_signals_on.citing("cancellation"),
    ticket_recovered,
    pn_differs_from_last,
)
def ask_cancellation(c: Case[do.AskCancellation]) -> Facts:
    yield f.CancellationAsked(c.movement.id, c.movement.train, c.action.reason, c.pn)


@step(SENT, train_has_entered.citing("push_back"), train_not_already_out, no_shunting_behind)
def advise_push_back(c: Case[do.AdvisePushBack]) -> Facts:
    yield f.PushBackAdvised(c.movement.id, c.movement.train, c.action.reason)


@step(SENT, train_is_back, train_complete, pn_differs_from_last)
def report_return(c: Case[do.ReportReturn]) -> Facts:
    yield f.ReturnReported(c.movement.id, c.movement.train, c.pn)


STEPS = {
    "ask_cancellation": ask_cancellation,
    "advise_push_back": advise_push_back,
    "report_return": report_return,
}
