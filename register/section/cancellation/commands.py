"""What a station may send about cancellation. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import Pn, Text
from register.section.model.commands import GivingAction, TrainAction


@dataclass(frozen=True)
class AskCancellation(TrainAction, GivingAction, type="ask_cancellation", title=say("Line Clear cannot be cancelled")):
    """X asks Y's consent to cancel an unused Line Clear."""

    reason: Text
    pn: Pn | None = None


@dataclass(frozen=True)
class AdvisePushBack(TrainAction, type="advise_push_back", title=say("The push back cannot be advised")):
    """X tells Y that the train is coming back."""

    reason: Text


@dataclass(frozen=True)
class ReportReturn(TrainAction, GivingAction, type="report_return", title=say("The return cannot be reported")):
    """X reports that the train is back complete."""

    pn: Pn | None = None


@dataclass(frozen=True)
class Consent(TrainAction, GivingAction, type="consent", title=say("Consent cannot be given")):
    """On a panel, Y consents to a cancellation or a push back with its own Private Number."""

    pn: Pn | None = None
