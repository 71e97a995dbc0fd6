"""What a station may send about emergencies. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.command import added
from register.kernel.message import say
from register.kernel.vocabulary import Pn, StationCode, Text
from register.section.model.commands import GivingAction, LineAction, TrainAction


@dataclass(frozen=True)
class ReportIrregularEntry(TrainAction, type="report_irregular_entry", title=say("The entry cannot be reported")):
    """A train entered the section without authority. On double line, `wrong_line` puts it on the other line."""

    from_: StationCode
    reason: Text
    wrong_line: bool | None = added()

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class AcceptTrain(TrainAction, GivingAction, type="accept_train", title=say("The train cannot be accepted")):
    """Y agrees to receive a train that entered with no Line Clear, so that X can send its driver a ticket."""

    pn: Pn | None = None


@dataclass(frozen=True)
class OpenUnderCaution(GivingAction, LineAction, type="open_under_caution", title=say("The line cannot be opened")):
    """On double line, lets trains on the line from `from` pass a parted train, each on a caution order."""

    from_: StationCode
    reason: Text
    pn: Pn | None = None


@dataclass(frozen=True)
class VouchForPortion(
    TrainAction, GivingAction, type="vouch_for_portion", title=say("The portion cannot be vouched for")
):
    """A divided train was cleared to both ends. Each end says, with a Private Number, that no vehicle is missing."""

    reason: Text
    pn: Pn | None = None
