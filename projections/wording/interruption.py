"""A total interruption of communications."""

from functools import partial

from projections.wording.declarations import ABNORMAL, Wording, command, fact
from projections.wording.failure import told_with_trains, written_with_trains
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(
        f.TotalInterruptionReported,
        say("{here} reported that every means of communication has failed: “{reason}”."),
        say("Total interruption of communications reported by {here}"),
        row="failure",
    ),
    fact(
        f.RestorationReported,
        partial(
            told_with_trains,
            say(
                "{here} reported communication restored, on T/I 602 No. {serial}, with PN {pn}.[ Last trains: "
                "{last_trains}.]"
            ),
        ),
        partial(
            written_with_trains,
            say("{here} reported communication restored, on T/I 602 No. {serial} (last trains: {last_trains})"),
        ),
        row="failure",
    ),
    fact(
        f.CommunicationRestored,
        say("The total interruption has ended."),
        say("Total interruption ended"),
        row="failure",
    ),
    command(do.ReportTotalInterruption, (ABNORMAL, 4), say("Report a total interruption")),
    command(do.ReportCommunicationRestored, (ABNORMAL, 5), say("Report communication restored")),
)
