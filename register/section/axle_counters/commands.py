"""What a station may send about axle counters. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import Pn, StationCode, Text
from register.section.model.commands import GivingAction, LineAction


@dataclass(frozen=True)
class ReportAxleCounter(LineAction, type="report_axle_counter", title=say("The indication cannot be reported")):
    """The panel shows Line Occupied, and no train explains it."""

    reason: Text
    from_: StationCode | None = None

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class VerifyClear(GivingAction, LineAction, type="verify_clear", title=say("The section cannot be verified clear")):
    """Before an axle counter reset, each end vouches with a Private Number that the last train is out."""

    pn: Pn | None = None
    from_: StationCode | None = None
