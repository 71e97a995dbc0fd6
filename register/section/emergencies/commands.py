"""What a station may send about emergencies. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import StationCode, Text
from register.section.model.commands import TrainAction


@dataclass(frozen=True)
class ReportIrregularEntry(TrainAction, type="report_irregular_entry", title=say("The entry cannot be reported")):
    """A train entered the section without authority."""

    from_: StationCode
    reason: Text

    @property
    def protective(self) -> bool:
        return True
