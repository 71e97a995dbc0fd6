"""What a station may send about tickets. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import Pn
from register.section.model.commands import FormAction, GivingAction, TrainAction


@dataclass(frozen=True)
class IssueTicket(TrainAction, FormAction, type="issue_ticket", title=say("The ticket cannot be issued")):
    """X gives the driver a Paper Line Clear Ticket or, during single line working, form T/D 602."""

    lss_failed: bool = False


@dataclass(frozen=True)
class WithdrawTicket(TrainAction, type="withdraw_ticket", title=say("The ticket cannot be withdrawn")):
    """X has collected the ticket or written authority from the driver."""


@dataclass(frozen=True)
class ReportArrival(TrainAction, GivingAction, type="report_arrival", title=say("The arrival cannot be reported")):
    """While block working is suspended, Y reports that the train arrived complete."""

    pn: Pn | None = None
