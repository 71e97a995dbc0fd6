"""Suspending, testing and resuming block working."""

from functools import partial

from projections.wording.declarations import (
    FAILURE,
    INSTRUMENT,
    Page,
    Setting,
    Wording,
    command,
    fact,
    labels,
)
from projections.wording.phrases import first_few
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import Message, joined, say
from register.section.model.state import PastTrain

OfLastTrains = f.MeansOffered | f.MeansAgreed | f.SingleLineProposed | f.RestorationReported


def told_with_trains(words: Message, x: OfLastTrains, _: Setting) -> Message:
    trains = (say("{train} from {sender}[ (PN {pn})]", train=t.train, sender=t.sender, pn=t.pn) for t in x.last_trains)
    return words.given(last_trains=first_few(trains))


def written_with_trains(words: Message, x: OfLastTrains, page: Page) -> Message:
    return words.given(last_trains=joined((_recalled(past, page) for past in x.last_trains), "; ") or say("none"))


def _recalled(past: PastTrain, page: Page) -> Message:
    train, left, came_out = page.recall(past)
    words = (
        say("{train} from {sender}[, PN {pn}][, left {left}], returned {out}")
        if past.returned
        else say("{train} from {sender}[, PN {pn}][, left {left}], arrived {out}")
    )
    return words.given(
        train=train, sender=past.sender, pn=past.pn, left=page.time(left) if left else None, out=page.time(came_out)
    )


WORDING: Wording = (
    fact(
        f.BlockWorkingSuspended,
        say(
            "{here} suspended block working on {lines} for {cause}: “{reason}”."
            "[ Resuming needs the maintainer's certificate.{needs_certificate}]"
        ),
        say("Block working suspended[ on the {way} line] by {here} ({cause})"),
        row="failure",
    ),
    fact(
        f.MeansOffered,
        partial(told_with_trains, say("{here} offered to work {lines} by {means}.[ Last trains: {last_trains}.]")),
        partial(
            written_with_trains,
            say("{here} offered to work[ on the {way} line] by {means}. Last trains: {last_trains}"),
        ),
        row="failure",
    ),
    fact(
        f.MeansAgreed,
        partial(told_with_trains, say("{here} agreed to work {lines} by {means}.[ Last trains: {last_trains}.]")),
        partial(
            written_with_trains, say("{here} agreed to work[ on the {way} line] by {means}. Last trains: {last_trains}")
        ),
        row="failure",
    ),
    fact(
        f.LineReportedFree,
        say("{here} reported {lines} free."),
        say("Line reported free[ on the {way} line] by {here}"),
        row="failure",
    ),
    fact(
        f.SuspensionEased,
        say("Trains may use {lines} again, though block working is still suspended."),
        say("The line is no longer blocked[ on the {way} line]; block working stays suspended"),
        row="failure",
    ),
    fact(
        f.InstrumentsCertified,
        say("{here} certified the instruments for {lines}: “{reason}”."),
        say("Instruments certified[ on the {way} line] by {here}"),
        row="failure",
    ),
    fact(
        f.ResumptionAgreed,
        say("{here} agreed to resume block working on {lines}."),
        say("{here} agreed to resume block working[ on the {way} line]"),
        row="failure",
    ),
    fact(
        f.BlockWorkingResumed,
        say("Block working on {lines} resumed, with both instruments at Line Closed."),
        say("Block working resumed[ on the {way} line]"),
        row="failure",
    ),
    fact(
        f.InstrumentsTested,
        say("{here} recorded the instrument test as {result}: “{reason}”."),
        say("Instruments tested by {here}, result {result}"),
    ),
    command(do.Suspend, (FAILURE, 1), say("Suspend block working"), say("Suspend block working: {cause}")),
    command(do.AgreeMeans, (FAILURE, 2), say("Agree the means"), heard=say("{other} agreed the means")),
    command(do.ReportLineFree, (FAILURE, 7), say("Report the line free")),
    command(do.Certify, (FAILURE, 8), say("Certify the instruments")),
    command(do.Resume, (FAILURE, 9), say("Resume block working"), heard=say("{other} resumed block working")),
    command(do.RecordTest, (INSTRUMENT, 7), say("Record a test")),
    labels(cause=say("Cause"), means=say("Means"), result=say("Result")),
)
