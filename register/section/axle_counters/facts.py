"""A panel's axle counter: its faults and its reset: what is recorded, and what each fact changes."""

from dataclasses import dataclass

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.section.model.changes import Source
from register.section.model.facts import OfLines, SectionFact
from register.section.model.state import AxleCounterFault, Section
from register.section.private_numbers.facts import GivesPn


@dataclass(frozen=True)
class AxleCounterFaultReported(SectionFact, Reasoned, OfLines, topic="axle_counter_fault_reported"):
    lines: tuple[str, ...]
    reason: str

    def apply(self, s: Section, by: Source) -> Section:
        every = [AxleCounterFault(line) if line in self.lines else s.fault(line) for line in s.layout.stations]
        return replace(s, faults=tuple(fault for fault in every if fault))


@dataclass(frozen=True)
class SectionVerifiedClear(GivesPn, OfLines, topic="section_verified_clear"):
    PURPOSE = "reset"
    lines: tuple[str, ...]
    pn: int
    last_train: str | None

    def apply(self, s: Section, by: Source) -> Section:
        faults = [replace(x, verified_by=x.verified_by | {by.station}) if x.line in self.lines else x for x in s.faults]
        return replace(s, faults=tuple(faults))


@dataclass(frozen=True)
class AxleCounterReset(SectionFact, OfLines, topic="axle_counter_reset"):
    lines: tuple[str, ...]

    def apply(self, s: Section, by: Source) -> Section:
        return replace(s, faults=tuple(x for x in s.faults if x.line not in self.lines))
