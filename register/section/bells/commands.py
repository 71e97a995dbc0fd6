"""What a station may send about bells. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.command import added
from register.kernel.message import Message, say
from register.kernel.vocabulary import BELL_NAMES, DANGER_CODES, BellCode, Text, TrainNumber
from register.section.model.commands import Action


@dataclass(frozen=True)
class SendBell(Action, type="bell", title=say("The signal cannot be sent")):
    """Sends a bell signal. With `refusal`, six beats only refuse the train asked for, and obstruct nothing."""

    code: BellCode
    train: TrainNumber | None = None
    reason: Text | None = None
    refusal: bool | None = added()

    @property
    def step(self) -> str:
        return f"bell {self.code}"

    @property
    def protective(self) -> bool:
        return self.code in DANGER_CODES and not self.only_refuses

    @property
    def only_refuses(self) -> bool:
        return bool(self.refusal) and self.code == "obstruction_danger"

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
