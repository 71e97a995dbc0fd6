"""Slip and catch sidings."""

from projections.wording.declarations import ON_THE_LINE, Wording, command, fact, labels
from register.catalogue import commands as do
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(
        f.PointsWorked,
        say("{here}'s {siding} siding points are now {position}."),
        say("Points of the {siding} siding {position} at {here}"),
        routine=True,
    ),
    command(
        do.WorkPoints,
        (ON_THE_LINE, 2),
        say("Work siding points"),
        set=say("Set the {siding} siding points"),
        normal=say("Put the {siding} siding points to normal"),
    ),
    labels(siding=say("Siding")),
)
