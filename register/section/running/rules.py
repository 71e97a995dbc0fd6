"""Signals, and the train's own progress: entering, stopping, arriving and returning."""

from register.engine.precondition import otherwise, precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import GR, OWN_RULE
from register.kernel.errors import Invalid
from register.kernel.message import Message, say
from register.section.axle_counters.guards import line_shows_free
from register.section.cautions.guards import caution_order_issued
from register.section.controls.rules import advise, signals_off
from register.section.failure.guards import block_working_in_force, means_agreed
from register.section.gates.guards import all_gates_closed
from register.section.line_clear.rules import LINE_FREE, line_clear_live
from register.section.model.case import Case, has_returned, has_train
from register.section.model.commands import Action, FormAction
from register.section.model.in_hand import EITHER, RECEIVED, SENT, THE_SECTION, About, incoming, the_train
from register.section.model.movement import Movement
from register.section.model.state import PastTrain, Section
from register.section.model.step import step
from register.section.running.commands import AdviseTime, LogArrival, LogEntry, LogReturn, LogStop, WorkSignal
from register.section.running.facts import (
    GuardVouched,
    SignalWorked,
    TimeAdvised,
    TrainArrived,
    TrainEntered,
    TrainReturned,
    TrainStopped,
)
from register.section.running_lines.consequences import advise_driver, leave_line, receive_on_line, set_line
from register.section.running_lines.guards import LINE_IS_FREE, starter_may_be_passed
from register.section.sidings.guards import slip_points_set
from register.section.single_line.guards import single_line_ticket_issued


def has_authority(section: Section, movement: Movement) -> bool:
    """Whether the driver holds an authority to proceed (GR 14.08). One that is void still counts."""
    if movement.place != "waiting" or movement.cancelling or movement.category == "testing":
        return False
    by_instrument = movement.token_delivered if section.layout.token_class else movement.lss_off
    return by_instrument or (movement.ticket is not None and not movement.awaits_signal)


def is_expected(section: Section, movement: Movement, station: str) -> bool:
    """Whether this station may take off its reception signals for it."""
    if station == movement.sender:
        return movement.place == "inside" and (movement.pushing_back or movement.basis == "authority")
    if movement.place != "waiting":
        return movement.place == "inside"
    by_telephone = section.by_telephone(movement) and movement.has_repeated("line_clear")
    return movement.basis == "authority" or (movement.is_live and (movement.obtained or by_telephone))


def just_closed(c: Case[Action]) -> PastTrain | None:
    """The train named, if it is among the last three through and no longer in hand."""
    named = c.action.named_train
    if any(movement.train == named for movement in c.section.movements):
        return None
    return next((past for past in reversed(c.section.last_trains) if past.train == named), None)


@precondition("no_line_clear", rule="line_clear_shown")
def line_clear_obtained(c: Case[Action]) -> Message | None:
    """The instruments show Line Clear for the train."""
    if c.found is None or not c.found.obtained:
        return say("The instruments do not show Line Clear. Obtain it first.")
    return None


@precondition("signals_not_normal", rule=OWN_RULE, when=lambda c: not c.found or c.found.place == "waiting")
def no_signal_against(c: Case[Action]) -> Message | None:
    """No signal is off for a movement that would meet this one. A driver who goes on paper alone has none off."""
    section, on_paper = c.section, c.by_telephone or isinstance(c.action, FormAction)
    off = signals_off(section, c.station, c.line, but=None if on_paper else "lss")
    if c.other in section.layout.track(c.line) and not section.interruption:
        off += signals_off(section, c.other, c.line, but="reception")
    return advise(off, say("It must be put back to on first."))


@precondition("no_train_expected", rule=OWN_RULE)
def train_expected(c: Case[Action]) -> Message | None:
    """A train is on its way to this station, or has Line Clear to it."""
    return None if c.found else say("No train is expected here. Keep the reception signals on.")


@precondition("no_authority", rule={lambda c: c.found and c.found.place == "inside": OWN_RULE, otherwise: "authority"})
def driver_has_authority(c: Case[LogEntry]) -> Message | None:
    """The driver holds the token, a ticket or a written authority, or on a tokenless line the LSS is off."""
    if c.found and has_authority(c.section, c.found):
        return None
    if c.found and c.found.place == "inside":
        return say("{train} is already logged as entered. To mend its time, make a correction.", train=c.found.train)
    return say(
        "{train} has no authority to proceed. If it has entered the section all the same, record that with "
        "`report_irregular_entry`.",
        train=c.action.train,
    )


@precondition("train_not_entered", rule="despatch")
def train_has_entered(c: Case[Action]) -> Message | None:
    """The train has been logged as entered."""
    if c.meant is None or c.meant.place == "waiting":
        return say(
            "{train} has not been logged as entered. The sending station must log that first.",
            train=c.train or say("The train"),
        )
    return None


@precondition("out_of_sequence", rule=OWN_RULE, when=has_train)
def train_not_already_out(c: Case[Action]) -> Message | None:
    """The train has not already come out complete."""
    if c.movement.place == "arrived":
        return say("{train} has already arrived complete. Go on to close the section.", train=c.train)
    if c.movement.place == "returned":
        return say("{train} has already returned complete. Go on to close the section.", train=c.train)
    return None


@precondition("train_not_arrived", rule=GR("14.10(1), (2)(a)"))
def train_has_come_out(c: Case[Action]) -> Message | None:
    """The train has arrived, or has come back."""
    if c.meant is None or not (c.meant.has_come_out or c.meant.incomplete_at == c.station):
        return say(
            "{train} has not been logged as arrived. Wait for it, and log it first.", train=c.train or say("The train")
        )
    return None


@precondition("train_incomplete", rule=GR("14.10(2)(a)"), when=has_train)
def train_complete(c: Case[Action]) -> Message | None:
    """The whole train is in."""
    if c.movement.incomplete_at:
        return say("{train} came in incomplete. Find the rest, then log it again as complete.", train=c.movement.train)
    return None


def _came_back(c: Case[Action]) -> bool:
    past = just_closed(c)
    return past.returned if past else has_returned(c)


@precondition(
    "wrong_station", rule={_came_back: OWN_RULE, otherwise: "times"}, when=lambda c: has_train(c) or just_closed(c)
)
def saw_it_come_out(c: Case[Action]) -> Message | None:
    """The arrival is advised by the station that the train came into."""
    if past := just_closed(c):
        here = (past.sender == c.station) == past.returned
    else:
        here = not c.movement.has_come_out or (c.movement.sender == c.station) == (c.movement.place == "returned")
    return None if here else say("{train} came into {other}. Leave it to that station.", train=c.train, other=c.other)


@precondition("wrong_station", rule="times")
def saw_it_leave(c: Case[Action]) -> Message | None:
    """The departure is advised by the station that sent the train."""
    past = just_closed(c)
    return (
        say("{train} left from {other}. Leave it to that station.", train=c.train, other=c.other)
        if past and past.sender != c.station
        else None
    )


def _work_signal(c: Case[WorkSignal]) -> Facts:
    if c.action.line and c.action.step == "signal lss off":
        raise Invalid("line", say("It is for the reception signals. A train leaves from the line that it stands on."))
    if c.action.memo and c.action.step != "signal lss on":
        raise Invalid("memo", say("It is for a departure signal that is put back."))
    yield SignalWorked(c.row, c.train, c.action.signal, c.action.position)


def _expected(c: Case[Action]) -> Movement | None:
    due = [m for m in c.section.movements if is_expected(c.section, m, c.station)]
    return the_train(c, lambda m: m in due and not m.admitted_to) or the_train(c, lambda m: m in due)


def _coming_in(c: Case[Action]) -> Movement | None:
    return the_train(c, lambda m: m.receiver == c.station) or the_train(
        c, lambda m: m.pushing_back or m.place == "returned"
    )


EXPECTED = About(_expected, incoming, needed=False)
LEAVING = About[Action](
    lambda c: the_train(c, lambda m: m.lss_off and m.sender == c.station) or SENT.find(c), needed=False
)
# Every road to a driver's authority takes this one list: the signal, the token, the ticket and the written authority.
WAY_IS_SAFE = (slip_points_set, line_shows_free, means_agreed, no_signal_against)
# And on Line Clear, these too. A written authority carries its own caution order.
MAY_START = (*LINE_FREE, *WAY_IS_SAFE, all_gates_closed, caution_order_issued, starter_may_be_passed)

lss_off = (
    step(WorkSignal, SENT)
    .needing(block_working_in_force, line_clear_obtained, line_clear_live, *MAY_START, single_line_ticket_issued)
    .then(_work_signal)
)
reception_off = step(WorkSignal, EXPECTED).needing(train_expected, *LINE_IS_FREE).then(_work_signal).then(set_line)


@step(LogEntry, SENT).needing(driver_has_authority)
def enter(c: Case[LogEntry]) -> Facts:
    yield TrainEntered(c.movement.id, c.movement.train, c.action.actual_time)
    yield from leave_line(c)


@step(LogStop, RECEIVED).needing(train_has_entered, train_not_already_out)
def stop(c: Case[LogStop]) -> Facts:
    yield TrainStopped(c.movement.id, c.movement.train)


@step(LogArrival, RECEIVED).needing(train_has_entered, train_not_already_out)
def arrive(c: Case[LogArrival]) -> Facts:
    yield TrainArrived(c.movement.id, c.movement.train, c.action.complete, c.action.actual_time)
    if c.action.guard or c.action.guard_pn:
        yield GuardVouched(c.movement.id, c.movement.train, c.action.guard, c.action.guard_pn)
    yield from receive_on_line(c)


@step(LogReturn, SENT).needing(train_has_entered.citing(OWN_RULE), train_not_already_out)
def come_back(c: Case[LogReturn]) -> Facts:
    yield TrainReturned(c.movement.id, c.movement.train, c.action.complete, c.action.actual_time)
    yield from receive_on_line(c)


def _advise(c: Case[AdviseTime]) -> Facts:
    past = just_closed(c)
    yield TimeAdvised(past.row if past else c.movement.id, c.action.train, c.action.of)


# A panel closes by itself, often before the times can be advised.
_advise_past_departure = step(AdviseTime, THE_SECTION).needing(saw_it_leave).then(_advise)
_advise_past_arrival = step(AdviseTime, THE_SECTION).needing(saw_it_come_out).then(_advise)

STEPS: Steps = {
    "signal lss off": lss_off,
    "signal lss on": step(WorkSignal, LEAVING).then(_work_signal).then(advise_driver),
    "signal reception off": reception_off,
    "signal reception on": step(WorkSignal, About(_coming_in, incoming, needed=False)).then(_work_signal),
    "train_entered": enter,
    "train_stopped": stop,
    "train_arrived": arrive,
    "train_returned": come_back,
    "advise_time departure": step(AdviseTime, SENT)
    .needing(train_has_entered)
    .then(_advise)
    .unless(_advise_past_departure, when=just_closed),
    "advise_time arrival": step(AdviseTime, EITHER)
    .needing(train_has_come_out.citing(OWN_RULE), saw_it_come_out)
    .then(_advise)
    .unless(_advise_past_arrival, when=just_closed),
}
