"""Running lines: the trains received on them, standing on them and started from them."""

from projections.wording.declarations import ON_THE_LINE, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

_FORMS = {"T/509": say("T/509"), "T/369(3b)": say("T/369(3b)"), "calling_on": say("the Calling-on signal")}
_AMENDED = {
    "not_in": say("{train} had not come in from {section} after all."),
    "not_out": say("{train} had not left by {section} after all."),
    "corrected": say("The train in row {row} of {section} was corrected: it is {train}."),
}

WORDING: Wording = (
    fact(f.LineSet, say("{here} set line {line} for {train}.")),
    fact(
        f.ReceivedOnLine,
        say("{train} came in on line {line} at {here}[, with NO AUTHORITY, although {obstructed_by}]."),
        say("On line {line} at {here}[, with NO AUTHORITY, although {obstructed_by}]"),
    ),
    fact(
        f.ReceptionAuthorised,
        lambda x, _: say(
            "{here} admitted {train} past the signal at on[, onto line {line}], by {by}[ No. {serial}]: “{reason}”."
        ).given(by=_FORMS[x.form]),
        lambda x, _: say("Admitted at {here}[ onto line {line}] by {by}[ No. {serial}]").given(by=_FORMS[x.form]),
    ),
    fact(
        f.DepartureAuthorised,
        say("{here} gave {train} T/369(3b) No. {serial}, to leave line {line} over {gear}[: “{reason}”]."),
        say("T/369(3b) No. {serial}, to leave line {line} at {here} over {gear}"),
    ),
    fact(
        f.GearPassed,
        say("{train} went over {gear}, on line {line} at {here}, with NO AUTHORITY."),
        say("Went over {gear}, on line {line} at {here}, with NO AUTHORITY"),
    ),
    fact(
        f.DriverAdvised,
        say("The driver[ of {train}] acknowledged that the signal had been put back: “{memo}”."),
        say("Signal put back, and the driver’s word taken: {memo}"),
        routine=True,
    ),
    fact(f.TrainPlaced, say("{train} was placed on line {line}.")),
    fact(f.TrainRemoved, say("{train} ended its run, or left the running lines[, from line {line}].")),
    fact(f.TrainCameIn, say("{train} came in from {section}[, on line {line}].")),
    fact(f.TrainWentOut, say("{train} left by {section}.")),
    fact(f.PassageAmended, lambda x, _: _AMENDED[x.change]),
    command(
        do.AuthoriseReception,
        (ON_THE_LINE, 11),
        say("Admit a train past the signal at on"),
        say("Admit {train}[ onto line {line}] past the signal at on"),
    ),
    command(
        do.AuthoriseDeparture,
        (ON_THE_LINE, 12),
        say("Issue a T/369(3b) to leave"),
        say("Issue {train} a T/369(3b) to leave"),
    ),
    command(do.PlaceTrain, None, say("Place a train on a line"), say("Place {train} on line {line}")),
    command(do.RemoveTrain, None, say("Take a train off the lines"), say("Take {train} off the running lines")),
    labels(line=say("Running line")),
)
