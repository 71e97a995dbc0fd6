"""What a station may send about bells. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.message import Message, say
from register.kernel.vocabulary import BELL_NAMES, DANGER_CODES, BellCode, Text, TrainNumber
from register.section.model.commands import Action


@dataclass(frozen=True)
class SendBell(Action, type="bell", title=say("The signal cannot be sent")):
    """Sends a bell signal."""

    code: BellCode
    train: TrainNumber | None = None
    reason: Text | None = None

    @property
    def step(self) -> str:
        return f"bell {self.code}"

    @property
    def protective(self) -> bool:
        return self.code in DANGER_CODES

    @property
    def name(self) -> Message:
        return BELL_NAMES[self.code]

    @property
    def named_train(self) -> str | None:
        return self.train


@dataclass(frozen=True)
class Acknowledge(Action, type="acknowledge", title=say("The signal cannot be acknowledged")):
    """Repeats the other end's bell signal back."""

    code: BellCode

    @property
    def step(self) -> str:
        return f"acknowledge {self.code}"
