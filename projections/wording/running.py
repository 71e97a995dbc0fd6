"""Signals, and a train's progress through the section."""

from projections.wording.declarations import LINE_CLEAR, ON_THE_LINE, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

_SIGNAL_MOVES = {
    "on": say("{here} put its {signal} on[ for {train}]."),
    "off": say("{here} took its {signal} off[ for {train}]."),
}

WORDING: Wording = (
    fact(f.SignalWorked, lambda x, _: _SIGNAL_MOVES[x.position]),
    fact(f.TrainEntered, say("{train} entered the section from {here}[; its actual time is given as {actual_time}].")),
    fact(
        f.TrainStopped,
        say("{train} stopped at {here}'s First Stop Signal."),
        say("Stopped at the First Stop Signal of {here}"),
    ),
    fact(
        f.TrainArrived,
        lambda x, _: (
            say("{train} arrived complete at {here}[; its actual time is given as {actual_time}].")
            if x.complete
            else say("{train} arrived INCOMPLETE at {here}[; its actual time is given as {actual_time}].")
        ),
        lambda x, _: None if x.complete else say("Arrived incomplete"),
    ),
    fact(
        f.TrainReturned,
        lambda x, _: (
            say("{train} came back complete to {here}[; its actual time is given as {actual_time}].")
            if x.complete
            else say("{train} came back INCOMPLETE to {here}[; its actual time is given as {actual_time}].")
        ),
        lambda x, _: say("Back at {here} complete") if x.complete else say("Back at {here} incomplete"),
    ),
    fact(f.TimeAdvised, say("{here} advised {there} of the {of} of {train}."), say("Time of {of} advised by {here}")),
    fact(
        f.GuardVouched,
        say("The Guard[, “{guard}”,] vouched for {train}[, with PN {pn}]."),
        say("Vouched for by the Guard[, {guard}][, Guard’s PN {pn}]"),
    ),
    command(
        do.WorkSignal,
        (ON_THE_LINE, 1),
        say("Work a signal"),
        on=say("Put the {signal} on"),
        off=say("Take the {signal} off"),
    ),
    command(
        do.LogEntry,
        (ON_THE_LINE, 3),
        say("Log an entry"),
        say("Log {train} entering the section"),
        heard=say("{other} says that {train} has entered the section"),
    ),
    command(
        do.LogStop, (ON_THE_LINE, 4), say("Log a stop outside"), say("Log {train} stopped at the First Stop Signal")
    ),
    command(
        do.LogArrival,
        (ON_THE_LINE, 5),
        say("Log an arrival"),
        say("Log {train} arrived complete"),
        heard=say("{other} says that {train} has arrived complete"),
    ),
    command(
        do.LogReturn,
        (ON_THE_LINE, 6),
        say("Log a return"),
        say("Log {train} back complete"),
        heard=say("{other} says that {train} is back complete"),
    ),
    command(
        do.AdviseTime, (LINE_CLEAR, 10), say("Advise a time"), heard=say("{other} told you the time of {of} of {train}")
    ),
    labels(signal=say("Signal"), of=say("Time of")),
    labels(complete=say("Is the train complete?"), actual_time=say("Actual time, if earlier")),
    labels(guard=say("Guard’s name"), guard_pn=say("Guard’s Private Number")),
)
