"""What a station may send about the steps that the other end recorded for it."""

from dataclasses import dataclass
from typing import cast

from register.kernel.message import say
from register.kernel.vocabulary import Text, TrainNumber
from register.section.model.commands import Action


@dataclass(frozen=True)
class AnswerForHeard(Action):
    KNOWN_BY = "own"

    @property
    def named_train(self) -> str | None:
        return cast(str | None, vars(self)["train"])


@dataclass(frozen=True)
class Confirm(AnswerForHeard, type="confirm", title=say("The steps cannot be confirmed")):
    """Adopts the heard steps of that train's latest row or, with no `train`, those that belong to no train."""

    train: TrainNumber | None = None


@dataclass(frozen=True)
class Dispute(AnswerForHeard, type="dispute", title=say("The steps cannot be disputed")):
    """Denies those steps. An unused Line Clear is void, and a train that was said to have come in is inside again."""

    reason: Text
    train: TrainNumber | None = None

    @property
    def protective(self) -> bool:
        return True
