"""What may be sent to change who is on duty."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

from register.kernel.command import Command
from register.kernel.message import say
from register.kernel.vocabulary import Limits, SectionId, StaffId, Text, TrainNumber


class DutyAction(Command):
    # Whether it is for the person in charge, for one who is posted here and is to take charge, or for an outsider.
    BY: ClassVar[Literal["outgoing", "incoming", "outsider"]] = "incoming"


@dataclass(frozen=True)
class ReliefAction(DutyAction):
    to: StaffId


@dataclass(frozen=True)
class SignOn(DutyAction, type="sign_on", title=say("You cannot sign on")):
    """Takes charge of an unmanned station."""


@dataclass(frozen=True)
class HandOver(ReliefAction, type="hand_over", title=say("The station cannot be handed over")):
    """Offers the station to the relief. The outgoing station master stays on duty until it is taken."""

    BY = "outgoing"

    occupied_by: Annotated[tuple[TrainNumber, ...], Limits(0, 100)] = ()
    reason: Text | None = None


@dataclass(frozen=True)
class TakeOver(DutyAction, type="take_over", title=say("The station cannot be taken over")):
    """Takes charge, with the result of the instrument test. `sections` says which failed; by default all."""

    instrument_test: Literal["ok", "failed"]
    sections: Annotated[tuple[SectionId, ...], Limits(0, 100)] | None = None


@dataclass(frozen=True)
class Relieve(ReliefAction, type="relieve", title=say("The station master cannot be relieved")):
    """A supervisor puts `to` on duty at once, in place of someone who cannot hand over."""

    ROLES = ("supervisor",)
    BY = "outsider"

    reason: Text
