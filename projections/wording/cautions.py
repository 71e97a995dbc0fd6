"""Cautions and caution orders."""

from projections.wording.declarations import CAUTIONS, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import Message, say
from register.section.model.abnormal import Caution


def caution_in_words(caution: Caution) -> Message:
    """What a driver is to be told."""
    if caution.gate:
        words = say(
            "Gate {gate} has failed: {reason}. Whistle, and approach it with caution",
            gate=caution.gate,
            reason=caution.reason,
        )
    elif caution.passes_parting:
        words = say(
            "A train has parted on the other line: {reason}. Be ready to stop short of it", reason=caution.reason
        )
    else:
        words = say(
            "{place}[, {speed} km/h]: {reason}", place=caution.place, speed=caution.speed_kmph, reason=caution.reason
        )
    return words


WORDING: Wording = (
    fact(
        f.CautionImposed,
        say("{here} imposed caution {caution} on {lines} at “{place}”[, {speed_kmph} km/h], with PN {pn}: “{reason}”."),
        say("Caution {caution} imposed[ on the {way} line] by {here} at {place}[, {speed_kmph} km/h]"),
    ),
    fact(
        f.CautionAcknowledged,
        say("{here} gave its word for caution {caution}, with PN {pn}."),
        say("Caution {caution} acknowledged by {here}"),
    ),
    fact(
        f.NoticeStationAdvised,
        say("{here} advised its Notice Station of caution {caution}, with PN {pn}."),
        say("Notice Station advised of caution {caution} by {here}"),
    ),
    fact(
        f.CautionCancelled,
        say("{here} cancelled caution {caution}, with PN {pn}: “{reason}”."),
        say("Caution {caution} cancelled by {here}"),
    ),
    fact(f.CautionEnded, say("Caution {caution} has ended."), say("Caution {caution} ended")),
    fact(f.CautionsRenumbered, say("The new year began. The cautions in force[, {were},] were numbered again from 1.")),
    fact(
        f.CautionOrderIssued,
        say("{here} issued caution order {serial} ({form}) to {train}[, for caution {cautions}]."),
        say("Caution order {form} No. {serial} issued[, for caution {cautions}]"),
    ),
    command(do.ImposeCaution, (CAUTIONS, 1), say("Impose a caution")),
    command(
        do.AcknowledgeCaution,
        (CAUTIONS, 2),
        say("Acknowledge a caution"),
        say("Acknowledge caution {caution}"),
        heard=say("{other} acknowledged caution {caution}"),
    ),
    command(do.IssueCautionOrder, (CAUTIONS, 3), say("Issue a caution order"), say("Issue a caution order to {train}")),
    command(do.AdviseNoticeStation, (CAUTIONS, 4), say("Advise the Notice Station")),
    command(do.CancelCaution, (CAUTIONS, 5), say("Cancel a caution")),
    labels(caution=say("Caution"), place=say("Place, such as km 41/2-6"), speed_kmph=say("Speed in km/h")),
)
