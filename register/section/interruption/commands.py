"""What a station may send about a total interruption of communications."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import Pn, Text
from register.section.model.commands import Action, FormAction, GivingAction


@dataclass(frozen=True)
class ReportTotalInterruption(
    Action, type="report_total_interruption", title=say("The interruption cannot be reported")
):
    """The other end cannot be reached by any means. Block working is suspended, and trains go on written authority."""

    reason: Text

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class ReportCommunicationRestored(
    GivingAction, FormAction, type="report_communication_restored", title=say("The restoration cannot be reported")
):
    """This end's message, on form T/I 602, that a means of communication works again."""

    pn: Pn | None = None
