"""Signals, and the train's own progress: entering, stopping, arriving and returning."""

from typing import Any

from register.rules.case import Case
from register.rules.controls import LINE_FREE, block_working_in_force
from register.rules.gates import all_gates_closed
from register.rules.line_clear import line_clear_live
from register.rules.precondition import precondition
from register.rules.step import THE_SECTION, About, Facts, step
from register.rules.subjects import EITHER, RECEIVED, SENT, the_train
from register.section import commands as do
from register.section import facts as f
from register.section.movement import Movement
from register.section.state import PastTrain, Section


def has_authority(section: Section, movement: Movement) -> bool:
    """Whether the driver holds an authority to proceed (GR 14.08). One that is void still counts."""
    if movement.place != "waiting" or movement.cancelling or movement.category == "testing":
        return False
    by_instrument = movement.token_delivered if section.layout.token_class else movement.lss_off
    return by_instrument or movement.ticket is not None


def is_expected(section: Section, movement: Movement, station: str) -> bool:
    """Whether this station may take off its reception signals for it."""
    if station == movement.sender:
        return movement.place == "inside" and (movement.pushing_back or movement.basis == "authority")
    if movement.place != "waiting":
        return movement.place == "inside"
    by_telephone = section.suspension(movement.line) is not None and movement.has_repeated("line_clear")
    return movement.basis == "authority" or (movement.is_live and (movement.obtained or by_telephone))


def just_closed(c: Case[Any]) -> PastTrain | None:
    """The train named, if it is among the last three through and no longer in hand."""
    named = c.action.named_train
    if any(movement.train == named for movement in c.section.movements):
        return None
    return next((past for past in reversed(c.section.last_trains) if past.train == named), None)


@precondition("no_line_clear", rule="authority")
def line_clear_obtained(c: Case[Any]) -> str | None:
    """The instruments show Line Clear for the train."""
    if c.found is None or not c.found.obtained:
        return "The instruments do not show Line Clear. Obtain it first."
    return None


@precondition("no_train_expected", rule="despatch")
def train_expected(c: Case[Any]) -> str | None:
    """A train is on its way to this station, or has Line Clear to it."""
    return None if c.found else "No train is expected here. Keep the reception signals on."


@precondition("no_authority", rule="authority")
def driver_has_authority(c: Case[do.LogEntry]) -> str | None:
    """The driver holds the token, a ticket or a written authority, or on a tokenless line the LSS is off."""
    if c.found and has_authority(c.section, c.found):
        return None
    if c.found and c.found.place == "inside":
        return f"{c.found.train} is already logged as entered. To mend its time, make a correction."
    return (
        f"{c.action.train} has no authority to proceed. If it has entered the section all the same, "
        "record that with `report_irregular_entry`."
    )


@precondition("train_not_entered", rule="despatch")
def train_has_entered(c: Case[Any]) -> str | None:
    """The train has been logged as entered."""
    if c.meant is None or c.meant.place == "waiting":
        return f"{c.train or 'The train'} has not been logged as entered. The sending station must log that first."
    return None


@precondition("out_of_sequence", rule="despatch")
def train_not_already_out(c: Case[Any]) -> str | None:
    """The train has not already come out complete."""
    if c.movement.has_come_out:
        return f"{c.movement.train} has already {c.movement.place} complete. Go on to close the section."
    return None


@precondition("train_not_arrived", rule="closing")
def train_has_come_out(c: Case[Any]) -> str | None:
    """The train has arrived, or has come back."""
    if c.meant is None or not (c.meant.has_come_out or c.meant.incomplete_at == c.station):
        return f"{c.train or 'The train'} has not been logged as arrived. Wait for it, and log it first."
    return None


@precondition("train_incomplete", rule="GR 14.10")
def train_complete(c: Case[Any]) -> str | None:
    """The whole train is in."""
    if c.movement.incomplete_at:
        return f"{c.movement.train} came in incomplete. Find the rest, then log it again as complete."
    return None


@precondition("wrong_station", rule="despatch")
def saw_it_come_out(c: Case[Any]) -> str | None:
    """The arrival is advised by the station that the train came into."""
    if past := just_closed(c):
        here = (past.sender == c.station) == past.returned
    else:
        here = not c.movement.has_come_out or (c.movement.sender == c.station) == (c.movement.place == "returned")
    return None if here else f"{c.train} came into {c.other}. Leave it to that station."


@precondition("wrong_station", rule="despatch")
def saw_it_leave(c: Case[Any]) -> str | None:
    """The departure is advised by the station that sent the train."""
    past = just_closed(c)
    return f"{c.train} left from {c.other}. Leave it to that station." if past and past.sender != c.station else None


def _work_signal(c: Case[do.WorkSignal]) -> Facts:
    yield f.SignalWorked(c.row, c.train, c.action.signal, c.action.position)


def _expected(c: Case[Any]) -> Movement | None:
    return the_train(c, lambda m: is_expected(c.section, m, c.station))


def _coming_in(c: Case[Any]) -> Movement | None:
    return the_train(c, lambda m: m.receiver == c.station) or the_train(
        c, lambda m: m.pushing_back or m.place == "returned"
    )


EXPECTED = About(_expected, "incoming", needed=False)
LEAVING = About(lambda c: the_train(c, lambda m: m.lss_off and m.sender == c.station) or SENT.find(c), needed=False)
MAY_START = (line_clear_live, *LINE_FREE, all_gates_closed)

lss_off = step(SENT, block_working_in_force, line_clear_obtained, *MAY_START)(_work_signal)
reception_off = step(EXPECTED, train_expected)(_work_signal)


@step(SENT, driver_has_authority)
def enter(c: Case[do.LogEntry]) -> Facts:
    yield f.TrainEntered(c.movement.id, c.movement.train, c.action.actual_time)


@step(RECEIVED, train_has_entered, train_not_already_out)
def stop(c: Case[do.LogStop]) -> Facts:
    yield f.TrainStopped(c.movement.id, c.movement.train)


@step(RECEIVED, train_has_entered, train_not_already_out)
def arrive(c: Case[do.LogArrival]) -> Facts:
    yield f.TrainArrived(c.movement.id, c.movement.train, c.action.complete, c.action.actual_time)


@step(SENT, train_has_entered.citing("push_back"), train_not_already_out)
def come_back(c: Case[do.LogReturn]) -> Facts:
    yield f.TrainReturned(c.movement.id, c.movement.train, c.action.complete, c.action.actual_time)


def _advise(c: Case[do.AdviseTime]) -> Facts:
    past = just_closed(c)
    yield f.TimeAdvised(past.row if past else c.movement.id, c.action.train, c.action.of)


# A panel closes by itself, often before the times can be advised.
_advise_past_departure = step(THE_SECTION, saw_it_leave)(_advise)
_advise_past_arrival = step(THE_SECTION, saw_it_come_out)(_advise)

STEPS = {
    "signal lss off": lss_off,
    "signal lss on": step(LEAVING)(_work_signal),
    "signal reception off": reception_off,
    "signal reception on": step(About(_coming_in, "incoming", needed=False))(_work_signal),
    "train_entered": enter,
    "train_stopped": stop,
    "train_arrived": arrive,
    "train_returned": come_back,
    "advise_time departure": step(SENT, train_has_entered)(_advise).unless(_advise_past_departure, when=just_closed),
    "advise_time arrival": step(EITHER, train_has_come_out, saw_it_come_out)(_advise).unless(
        _advise_past_arrival, when=just_closed
    ),
}
