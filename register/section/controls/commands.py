"""What a station may send about controls. X sends the train and Y receives it."""

from dataclasses import dataclass
from typing import Annotated, Literal

from register.kernel.message import say
from register.kernel.vocabulary import Arrow, ButtonName, Counter, HandlePosition, KeyName, Limits, Text, TokenNumber
from register.section.model.commands import Action


@dataclass(frozen=True)
class TurnHandle(Action, type="handle", title=say("The handle cannot be turned")):
    """Turns the operating handle. `token` is the one that comes out."""

    KNOWN_BY = "sight"

    position: HandlePosition
    token: TokenNumber | None = None
    galvanometer: Literal["left", "right"] | None = None

    @property
    def step(self) -> str:
        return f"handle {self.position}"


@dataclass(frozen=True)
class PressButton(Action, type="button", title=say("The button cannot be pressed")):
    """Presses a button. On a panel, `arrow` says which line `ackn` is for."""

    KNOWN_BY = "sight"

    button: ButtonName
    arrow: Arrow | None = None

    @property
    def step(self) -> str:
        return f"button {self.button}"


@dataclass(frozen=True)
class TurnSwitch(Action, type="switch", title=say("The switch cannot be turned")):
    """Turns a Daido cancellation switch."""

    KNOWN_BY = "sight"

    switch: Literal["s1", "s2"]
    position: Literal["reversed", "normal"]

    @property
    def step(self) -> str:
        return f"switch {self.switch} {self.position}"


@dataclass(frozen=True)
class MoveKey(Action, type="key", title=say("The key cannot be moved")):
    """Puts a key in or takes it out."""

    KNOWN_BY = "sight"

    key: KeyName
    position: Literal["in", "out"]
    reason: Text | None = None

    @property
    def step(self) -> str:
        return f"key {self.key} {self.position}"

    @property
    def protective(self) -> bool:
        return self.key == "lcb" and self.position == "out"


@dataclass(frozen=True)
class ReadCounter(Action, type="read_counter", title=say("The reading cannot be recorded")):
    """What one of this instrument's counters really shows. The register goes on from that."""

    counter: Counter
    reading: Annotated[int, Limits(0, 99_999_999)]
