"""What may be sent about blocked lines, disconnections and defects."""

from dataclasses import KW_ONLY, dataclass
from typing import Annotated

from register.kernel.message import say
from register.kernel.vocabulary import Limits, LineName, Lines, Serial, Text
from register.station.commands import StationAction

Gear = Annotated[str, Limits(1, 100)]


@dataclass(frozen=True)
class RestrictionAction(StationAction):
    """`restriction` is its serial, which is needed only when two could be meant."""

    _: KW_ONLY
    restriction: Serial | None = None


@dataclass(frozen=True)
class BlockLine(StationAction, type="block_line", title=say("The line cannot be blocked")):
    """Vehicles are stabled on a running line, or work fouls it (SR 5.19.2)."""

    line: LineName
    reason: Text

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class ClearLine(RestrictionAction, type="clear_line", title=say("The line cannot be cleared")):
    """What blocked the line has gone. Where two things block it, `restriction` says which."""

    line: LineName


@dataclass(frozen=True)
class OfferDisconnection(StationAction, type="offer_disconnection", title=say("The notice cannot be given")):
    """The maintainer's Disconnection Notice, T/351, for gear that serves those running lines (SR 3.51.6)."""

    ROLES = ("maintainer",)

    gear: Gear
    lines: Lines
    reason: Text


@dataclass(frozen=True)
class AcceptDisconnection(RestrictionAction, type="accept_disconnection", title=say("The notice cannot be accepted")):
    """The station master signs the notice, and the work may begin."""


@dataclass(frozen=True)
class DeclineDisconnection(RestrictionAction, type="decline_disconnection", title=say("The notice cannot be declined")):
    """Ends a notice that has not been accepted. The station master declines it, or the maintainer withdraws it."""

    ROLES = ("station_master", "maintainer")

    reason: Text


@dataclass(frozen=True)
class ReportDefect(StationAction, type="report_defect", title=say("The defect cannot be reported")):
    """A signal, or points, serving those running lines has failed (GR 3.68)."""

    gear: Gear
    lines: Lines
    reason: Text

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class OfferReconnection(RestrictionAction, type="offer_reconnection", title=say("The notice cannot be given")):
    """The maintainer's Reconnection Notice, after a disconnection or a defect."""

    ROLES = ("maintainer",)


@dataclass(frozen=True)
class AcceptReconnection(RestrictionAction, type="accept_reconnection", title=say("The notice cannot be accepted")):
    """The station master has tested the gear with the maintainer, and it is back in use (SR 3.51.6, 3.68.4)."""

    tested: bool
