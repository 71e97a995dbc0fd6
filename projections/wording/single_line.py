"""Temporary single line working on a double line."""

from functools import partial

from projections.wording.declarations import ABNORMAL, Wording, command, fact
from projections.wording.failure import told_with_trains, written_with_trains
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(
        f.SingleLineProposed,
        partial(
            told_with_trains,
            say(
                "{here} proposed single line working on {line}, by {means}, with PN {pn}: “{reason}”.[ Last trains: "
                "{last_trains}.]"
            ),
        ),
        partial(
            written_with_trains,
            say("{here} proposed single line working on {line}, by {means} (last trains: {last_trains})"),
        ),
        row="failure",
    ),
    fact(
        f.SingleLineAccepted,
        say("{here} accepted, with PN {pn}. Single line working began on {line}."),
        say("Single line working introduced on {line}, accepted by {here}"),
        row="failure",
    ),
    fact(
        f.SingleLineEndAgreed,
        say("{here} gave its word to end single line working, with PN {pn}: “{reason}”."),
        say("{here} agreed to end single line working"),
        row="failure",
    ),
    fact(
        f.SingleLineEnded,
        say("Single line working on {line} has ended."),
        say("Single line working on {line} ended"),
        row="failure",
    ),
    command(do.ProposeSingleLine, (ABNORMAL, 1), say("Propose single line working")),
    command(do.AcceptSingleLine, (ABNORMAL, 2), say("Accept single line working")),
    command(do.EndSingleLine, (ABNORMAL, 3), say("End single line working")),
)
