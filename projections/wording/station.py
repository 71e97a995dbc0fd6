"""A station's own record: its opening, its duty and its sheet of Private Numbers."""

from projections.wording.declarations import Wording, command, fact, labels
from projections.wording.private_numbers import PURPOSES
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(f.StationOpened, say("The station was opened as {name}[ ({local_name})].")),
    fact(f.SectionAttached, say("Section {section} was attached to the station.")),
    fact(f.SignedOn, say("{staff} signed on at {here}.")),
    fact(f.HandoverOffered, say("Charge of {here} was offered to {to}[, with {occupied_by} in hand][: “{reason}”].")),
    fact(
        f.ChargeTaken, say("{staff} took charge of {here}. Instrument test: {instrument_test}[ on {failed_sections}].")
    ),
    fact(f.StationMasterRelieved, say("A supervisor put {to} on duty at {here}[ in place of {outgoing}]: “{reason}”.")),
    fact(
        f.PrivateNumberGiven,
        lambda x, _: (
            say("PN {pn}, line {line} of the sheet, was used on {section} for {purpose}[ of {train}].")
            if x.line
            else say("PN {pn}, typed from a paper sheet, was used on {section} for {purpose}[ of {train}].")
        ).given(purpose=PURPOSES[x.purpose]),
    ),
    fact(f.PrivateNumberSkipped, say("PN {pn}, line {line} of the sheet, was cancelled as the same as the last.")),
    fact(
        f.StationAmended,
        say("The station's settings were changed to: {name}[ ({local_name})][, on paper{on_paper}][, lines {lines}]."),
    ),
    command(do.SignOn, None, say("Sign on")),
    command(do.HandOver, None, say("Hand over")),
    command(do.TakeOver, None, say("Take over")),
    command(do.Relieve, None, say("Relieve the station master")),
    labels(instrument_test=say("Instrument test"), sections=say("Instruments that failed")),
    labels(occupied_by=say("Trains still in hand")),
)
