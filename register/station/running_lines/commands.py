"""What a station may send about trains that come or go by no block section."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import Category, LineName, TrainNumber
from register.station.commands import StationAction


@dataclass(frozen=True)
class StandingAction(StationAction):
    train: TrainNumber

    @property
    def named_train(self) -> str:
        return self.train


@dataclass(frozen=True)
class PlaceTrain(StandingAction, type="place_train", title=say("The train cannot be placed")):
    """A train starts from this running line, or has been shunted onto it."""

    line: LineName
    category: Category | None = None

    @property
    def protective(self) -> bool:
        return True


@dataclass(frozen=True)
class RemoveTrain(StandingAction, type="remove_train", title=say("The train cannot be removed")):
    """A train has ended its run here, or has left the running lines."""
