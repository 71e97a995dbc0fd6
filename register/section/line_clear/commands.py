"""What a station may send about Line Clear. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import Category, Means, Pn, Text
from register.section.model.commands import FormAction, GivingAction, TrainAction


@dataclass(frozen=True)
class AskLineClear(TrainAction, FormAction, type="ask_line_clear", title=say("Line Clear cannot be asked")):
    """X asks for Line Clear. `controller` is who gave permission, on a controlled section."""

    category: Category
    description: Text | None = None
    controller: Text | None = None
    means: Means | None = None


@dataclass(frozen=True)
class GiveLineClear(
    TrainAction, GivingAction, FormAction, type="give_line_clear", title=say("Line Clear cannot be given")
):
    """Y gives Line Clear with a Private Number."""

    pn: Pn | None = None


@dataclass(frozen=True)
class RefuseLineClear(TrainAction, type="refuse_line_clear", title=say("Line Clear cannot be refused")):
    """Y refuses the enquiry."""

    reason: Text


@dataclass(frozen=True)
class WithdrawEnquiry(TrainAction, type="withdraw_enquiry", title=say("The enquiry cannot be withdrawn")):
    """X withdraws an unanswered enquiry."""
