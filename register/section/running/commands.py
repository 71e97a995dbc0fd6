"""What a station may send about signals and trains. X sends the train and Y receives it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from register.kernel.command import added
from register.kernel.message import say
from register.kernel.vocabulary import LineName, Pn, Text
from register.section.model.commands import Action, TrainAction


@dataclass(frozen=True)
class WorkSignal(Action, type="signal", title=say("The signal cannot be taken off")):
    """Takes a signal off or puts it on.

    Reception signals go off for a running `line`. `memo` is the driver's word that a departure signal was put back.
    """

    KNOWN_BY = "sight"

    signal: Literal["lss", "reception"]
    position: Literal["on", "off"]
    line: LineName | None = added()
    memo: Text | None = added()

    @property
    def step(self) -> str:
        return f"signal {self.signal} {self.position}"

    @property
    def protective(self) -> bool:
        return self.position == "on"


@dataclass(frozen=True)
class LogEntry(TrainAction, type="train_entered", title=say("The train cannot be logged as entered")):
    """X saw the train enter the section. `actual_time` is an earlier time for the register to show."""

    actual_time: datetime | None = None


@dataclass(frozen=True)
class LogStop(TrainAction, type="train_stopped", title=say("The train cannot be logged as stopped")):
    """Y saw the train stop at the First Stop Signal."""


@dataclass(frozen=True)
class LogArrival(TrainAction, type="train_arrived", title=say("The train cannot be logged as arrived")):
    """Y saw the train arrive, whole or not. The Guard may vouch for it with a Private Number (SR 14.10.2)."""

    complete: bool
    actual_time: datetime | None = None
    guard: Text | None = added()
    guard_pn: Pn | None = added()
    line: LineName | None = added()


@dataclass(frozen=True)
class LogReturn(TrainAction, type="train_returned", title=say("The train cannot be logged as returned")):
    """X saw the train come back, whole or not."""

    complete: bool
    actual_time: datetime | None = None
    line: LineName | None = added()


@dataclass(frozen=True)
class AdviseTime(TrainAction, type="advise_time", title=say("The time cannot be advised")):
    """Whoever saw the train leave or arrive tells the other end."""

    of: Literal["departure", "arrival"]

    @property
    def step(self) -> str:
        return f"advise_time {self.of}"
