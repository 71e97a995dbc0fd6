"""Bell signals: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from typing import Literal

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.kernel.vocabulary import BellCode
from register.section.model.changes import Source, all_is_right, in_hand, with_held
from register.section.model.facts import ControlFact
from register.section.model.state import Bell, Section

ROUTINE = ("is_line_clear", "train_entering", "train_out", "cancel_last")  # in the order that a train meets them


def _without_bell(s: Section, sender: str, code: str) -> tuple[Bell, ...]:
    return tuple([bell for bell in s.bells if bell.sender != sender or bell.code != code])


@dataclass(frozen=True)
class BellSignalSent(ControlFact, Reasoned, topic="bell_signal_sent"):
    code: BellCode
    reason: str | None = None

    def apply(self, s: Section, by: Source) -> Section:
        # With no signal unanswered, the one in error is the last that was acknowledged.
        if self.code == "given_in_error" and all(bell.code == self.code for bell in s.bells):
            for each in [*s.movements, *s.blocks]:
                last = next((code for code in reversed(ROUTINE) if code in each.signalled), None)
                s = with_held(s, replace(each, in_doubt=last))
        bell = Bell(self.code, by.station, by.at, self.row, self.train)
        return replace(s, bells=(*_without_bell(s, by.station, self.code), bell))


@dataclass(frozen=True)
class BellSignalAcknowledged(ControlFact, topic="bell_signal_acknowledged"):
    code: BellCode

    def apply(self, s: Section, by: Source) -> Section:
        bells = _without_bell(s, s.layout.other(by.station), self.code)
        s = replace(s, bells=bells, under_test=s.under_test or self.code == "testing")
        s = all_is_right(s, self.row) if self.code == "train_out" else s
        held = in_hand(s, self.row)
        if held and self.code in ROUTINE:
            return with_held(s, replace(held, signalled=held.signalled | {self.code}, in_doubt=None))
        return s


@dataclass(frozen=True)
class BellSignalLapsed(ControlFact, topic="bell_signal_lapsed"):
    """An unanswered signal no longer awaits an answer."""

    code: BellCode
    sender: str
    why: Literal["given_in_error", "superseded", "overtaken"]

    def apply(self, s: Section, by: Source) -> Section:
        return replace(s, bells=_without_bell(s, self.sender, self.code))
