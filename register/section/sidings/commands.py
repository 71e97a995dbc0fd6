"""What a station may send about sidings. X sends the train and Y receives it."""

from dataclasses import dataclass
from typing import Literal

from register.kernel.message import say
from register.section.model.commands import Action


@dataclass(frozen=True)
class WorkPoints(Action, type="points", title=say("The points cannot be moved")):
    """Sets a siding's points for the running line, or puts them back."""

    KNOWN_BY = "sight"

    siding: Literal["slip", "catch"]
    position: Literal["set", "normal"]

    @property
    def step(self) -> str:
        return f"points {self.siding} {self.position}"
