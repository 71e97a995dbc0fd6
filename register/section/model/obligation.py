"""What a station must do, beyond what the rules can refuse."""

from dataclasses import dataclass

from register.kernel.message import Message


@dataclass(frozen=True)
class Obligation:
    station: str
    code: str  # the danger code, or a name such as train_overdue
    rule: str
    advice: Message

    @property
    def message(self) -> str:
        return str(self.advice)
