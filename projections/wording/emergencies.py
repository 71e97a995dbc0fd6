"""Danger codes, and entry without authority."""

from projections.wording.declarations import ABNORMAL, ON_THE_LINE, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(f.SectionObstructed, say("The section is obstructed.")),
    fact(f.TrainWarningRaised, say("{there} is to stop and examine the train[, {train}].")),
    fact(f.DangerLifted, say("That ends '{code}' from {sender}."), say("{code} from {sender} lifted")),
    fact(
        f.IrregularEntryReported,
        say(
            "{here} reported that {train} entered from {sender}[ on the wrong line{wrong_line}] WITHOUT AUTHORITY: "
            "“{reason}”."
        ),
        say("Entered from {sender}[ on the wrong line{wrong_line}] without authority, reported by {here}"),
    ),
    fact(
        f.TrainAccepted,
        say("{here} agreed to receive {train}, which has no Line Clear, with PN {pn}."),
        say("Accepted by {here}"),
    ),
    fact(
        f.OpenedUnderCaution,
        say("{here} opened {lines} to pass the parted train, under caution {caution}, with PN {pn}: “{reason}”."),
        say("Caution {caution} imposed[ on the {way} line] by {here}, to pass the parted train"),
    ),
    fact(
        f.PortionVouchedFor,
        say("{here} vouched for its portion of {train}, with PN {pn}: “{reason}”."),
        say("Portion vouched for by {here}"),
    ),
    command(do.ReportIrregularEntry, (ON_THE_LINE, 7), say("Report an entry without authority")),
    command(do.AcceptTrain, (ABNORMAL, 6), say("Accept a train with no Line Clear"), say("Agree to receive {train}")),
    command(do.OpenUnderCaution, (ABNORMAL, 7), say("Open the other line under caution")),
    command(do.VouchForPortion, (ABNORMAL, 8), say("Vouch for a portion"), say("Vouch for your portion of {train}")),
    labels(wrong_line=say("It is on the wrong line")),
)
