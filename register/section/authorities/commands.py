"""What a station may send about written authorities. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.command import added
from register.kernel.message import say
from register.kernel.vocabulary import AuthorityForm, Category, Pn, StationCode, Text, WrittenForm
from register.section.model.commands import FormAction, GivingAction, LineAction, TrainAction


class AuthorityAction(TrainAction, LineAction, FormAction):
    """It opens a row for a train that goes in with no Line Clear."""

    reason: str

    @property
    def on_form(self) -> WrittenForm:
        raise NotImplementedError


@dataclass(frozen=True)
class IssueAuthority(AuthorityAction, type="issue_authority", title=say("The authority cannot be issued")):
    """Sends a train in with no Line Clear: relief (T/A 602), a material train (T/462) or a machine (T/465).

    While there is no communication, the form is T/C 602 on double line. On single line it is T/B 602 to open
    communication, and then T/G 602 Up or T/H 602 Down. `category` is for those.
    """

    form: AuthorityForm
    reason: Text
    from_: StationCode | None = None
    category: Category | None = added()

    @property
    def on_form(self) -> WrittenForm:
        return self.form


@dataclass(frozen=True)
class IssueMachineOrder(AuthorityAction, type="issue_machine_order", title=say("The machine cannot be sent")):
    """Sends one of several track machines in on a caution order: behind the one with T/465, or ahead of T/A 465."""

    reason: Text
    from_: StationCode | None = None

    @property
    def on_form(self) -> WrittenForm:
        return "T/409"


@dataclass(frozen=True)
class AdviseRelief(TrainAction, GivingAction, type="advise_relief", title=say("The relief cannot be advised")):
    """Before relief goes in, X tells Y of it, and of the station that it will clear into, with a Private Number."""

    to: StationCode
    pn: Pn | None = None


@dataclass(frozen=True)
class AcknowledgeRelief(
    TrainAction, GivingAction, type="acknowledge_relief", title=say("The relief cannot be acknowledged")
):
    """Y answers with a Private Number of its own."""

    pn: Pn | None = None
