"""Level crossing gates: what is recorded, and what each fact changes."""

from dataclasses import dataclass

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.section.cautions.facts import CautionBegun, CautionFact
from register.section.model.changes import Source, with_train
from register.section.model.facts import SectionFact, TrainFact
from register.section.model.state import Section


@dataclass(frozen=True)
class GateAsked(TrainFact, topic="gate_asked"):
    gate: str

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, gates_asked=m.gates_asked | {self.gate}))


@dataclass(frozen=True)
class GateClosed(TrainFact, topic="gate_closed"):
    gate: str
    pn: int  # the gateman's

    def apply(self, s: Section, by: Source) -> Section:
        s = replace(s, gate_numbers=tuple(sorted((dict(s.gate_numbers) | {self.gate: self.pn}).items())))
        return with_train(s, self.row, lambda m: replace(m, gates_closed=m.gates_closed | {self.gate}))


@dataclass(frozen=True)
class GateOpened(SectionFact, Reasoned, topic="gate_opened"):
    gate: str
    reason: str | None = None

    def apply(self, s: Section, by: Source) -> Section:
        gate = {self.gate}
        movements = [
            replace(m, gates_asked=m.gates_asked - gate, gates_closed=m.gates_closed - gate) for m in s.movements
        ]
        return replace(s, movements=tuple(movements))


@dataclass(frozen=True)
class GateFailureReported(CautionBegun, topic="gate_failure_reported"):
    gate: str

    def apply(self, s: Section, by: Source) -> Section:
        if any(caution.gate == self.gate for caution in s.cautions):
            return s
        # A number that the gateman gave before it failed vouches for nothing once it is restored.
        s = GateOpened(self.gate).apply(s, by)
        return self.begin(s, by, s.layout.stations, lambda caution: replace(caution, gate=self.gate))


@dataclass(frozen=True)
class GateRestored(CautionFact, Reasoned, topic="gate_restored"):
    gate: str
    reason: str

    def apply(self, s: Section, by: Source) -> Section:
        return self.end(s)
