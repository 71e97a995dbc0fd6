"""What a station may send about a failure. X sends the train and Y receives it."""

from dataclasses import dataclass
from typing import Literal

from register.kernel.message import say
from register.kernel.vocabulary import Cause, Means, StationCode, Text
from register.section.model.commands import Action, LineAction


@dataclass(frozen=True)
class Suspend(LineAction, type="suspend", title=say("Block working cannot be suspended")):
    """Suspends block working."""

    cause: Cause
    reason: Text
    from_: StationCode | None = None

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class AgreeMeans(LineAction, type="agree_means", title=say("The means cannot be agreed")):
    """Offers or accepts the means by which Line Clear will be taken."""

    means: Means
    from_: StationCode | None = None


@dataclass(frozen=True)
class ReportLineFree(LineAction, type="report_line_free", title=say("The line cannot be reported free")):
    """Once both ends say so, tickets may be issued again although the instruments are still suspended."""

    from_: StationCode | None = None


@dataclass(frozen=True)
class Certify(LineAction, type="certify", title=say("The instruments cannot be certified")):
    """The maintainer has tested the instruments and found them fit."""

    ROLES = ("maintainer",)
    reason: Text
    from_: StationCode | None = None


@dataclass(frozen=True)
class Resume(LineAction, type="resume", title=say("Block working cannot be resumed")):
    """This end's word that block working may resume."""

    from_: StationCode | None = None


@dataclass(frozen=True)
class RecordTest(Action, type="record_test", title=say("The test cannot be recorded")):
    """Ends a test that began with the Testing signal. A failed one suspends block working."""

    ROLES = ("maintainer", "station_master")
    result: Literal["ok", "failed"]
    reason: Text
