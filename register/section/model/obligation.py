"""What a station must do, beyond what the rules can refuse."""

from dataclasses import dataclass

from register.kernel.message import Message


@dataclass(frozen=True)
class Obligation:
    station: str
    code: str  # the danger code, train_overdue, gate_open or caution_order_due
    rule: str
    advice: Message

    @property
    def message(self) -> str:
        return str(self.advice)
