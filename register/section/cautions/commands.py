"""What a station may send about cautions."""

from dataclasses import dataclass
from typing import Annotated

from register.kernel.message import say
from register.kernel.vocabulary import Limits, Pn, Serial, StationCode, Text
from register.section.model.commands import FormAction, GivingAction, LineAction, TrainAction


class CautionAction(GivingAction):
    caution: int | None  # its serial, needed only when two could be meant


@dataclass(frozen=True)
class ImposeCaution(GivingAction, LineAction, type="impose_caution", title=say("The caution cannot be imposed")):
    """Imposes a speed restriction or other precaution, at once. Each driver must then be given a caution order."""

    place: Text
    reason: Text
    speed_kmph: Annotated[int, Limits(1, 200)] | None = None
    from_: StationCode | None = None
    pn: Pn | None = None

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class AcknowledgeCaution(CautionAction, type="acknowledge_caution", title=say("The caution cannot be acknowledged")):
    """The other end's word for the imposing or cancelling of a caution."""

    pn: Pn | None = None
    caution: Serial | None = None


@dataclass(frozen=True)
class IssueCautionOrder(
    TrainAction, FormAction, type="issue_caution_order", title=say("The caution order cannot be issued")
):
    """Makes out form T/409, with every caution in force on the train's line."""


@dataclass(frozen=True)
class AdviseNoticeStation(
    CautionAction, type="advise_notice_station", title=say("The Notice Station cannot be logged as advised")
):
    """This end's trains now get the caution at their Notice Station, so they need no order for it here."""

    pn: Pn | None = None
    caution: Serial | None = None


@dataclass(frozen=True)
class CancelCaution(CautionAction, type="cancel_caution", title=say("The caution cannot be cancelled")):
    """Ends a caution, once the other end has acknowledged that."""

    reason: Text
    pn: Pn | None = None
    caution: Serial | None = None
