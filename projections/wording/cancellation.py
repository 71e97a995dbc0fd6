"""Cancelling Line Clear, and pushing back."""

from projections.wording.declarations import LINE_CLEAR, Wording, command, fact
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(
        f.CancellationAsked,
        say("{here} asked to cancel Line Clear for {train}, with PN {pn}: “{reason}”."),
        say("Cancellation asked by {here}"),
    ),
    fact(
        f.PushBackAdvised,
        say("{here} advised that {train} is pushing back: “{reason}”."),
        say("Push back advised by {here}"),
    ),
    fact(
        f.ReturnReported, say("{here} reported {train} back complete, with PN {pn}."), say("Return reported by {here}")
    ),
    fact(
        f.ConsentGiven, say("{here} thereby consented to close the line for {train}."), say("Consent given by {here}")
    ),
    fact(
        f.PanelConsentGiven,
        say("{here} consented to close the line for {train}, with PN {pn}."),
        say("Consent given by {here}"),
    ),
    fact(
        f.TimeReleaseStarted,
        say("The time release for {train} started, to end at {ends_at}."),
        say("Time release until {ends_at}"),
    ),
    command(
        do.AskCancellation,
        (LINE_CLEAR, 6),
        say("Cancel Line Clear"),
        say("Ask to cancel Line Clear for {train}"),
        heard=say("{other} asked to cancel Line Clear for {train}"),
    ),
    command(
        do.AdvisePushBack,
        (LINE_CLEAR, 7),
        say("Advise a push back"),
        heard=say("{other} advised that {train} is pushing back"),
    ),
    command(
        do.ReportReturn,
        (LINE_CLEAR, 8),
        say("Report the return"),
        say("Report {train} back complete"),
        heard=say("{other} reported {train} back complete"),
    ),
    command(
        do.Consent,
        (LINE_CLEAR, 9),
        say("Give consent"),
        say("Give consent for {train}"),
        heard=say("{other} gave consent for {train}"),
    ),
)
