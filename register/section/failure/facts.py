"""Suspending, testing and resuming block working: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from typing import Any, Literal

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.kernel.message import Message
from register.kernel.vocabulary import Means
from register.section.model.changes import Source, with_end, with_suspensions
from register.section.model.facts import Explained, OfLines, SectionFact
from register.section.model.state import PastTrain, Section, Suspension


@dataclass(frozen=True)
class BlockWorkingSuspended(Explained, OfLines, topic="block_working_suspended"):
    lines: tuple[str, ...]
    cause: str  # a Cause, irregular_entry, no_communication or accounts_differ
    reason: str | Message
    needs_certificate: bool

    def apply(self, s: Section, by: Source) -> Section:
        every = [s.suspension(line) or Suspension(line) for line in s.layout.stations]
        s = replace(s, suspensions=tuple(x for x in every if x.causes or x.line in self.lines))
        if self.cause == "obstruction" and len(self.lines) == 1:
            placed = (
                x if x.line or x.code != "obstruction_danger" else replace(x, line=self.lines[0])
                for x in s.obstructions
            )
            s = replace(s, obstructions=tuple(placed))
        # A test that was being made is given up with the rest.
        movements = tuple(replace(m, on_trial=False) if m.line in self.lines else m for m in s.movements)
        lost = self.cause == "token_lost"
        tokens = tuple(replace(x, reported_lost=True) if lost and x.status == "out" else x for x in s.loose_tokens)
        return with_suspensions(
            replace(s, movements=movements, loose_tokens=tokens),
            self.lines,
            lambda x: replace(
                x,
                tested=x.tested and not self.needs_certificate,
                causes=x.causes | {self.cause},
                awaits_certificate=x.awaits_certificate or self.needs_certificate,
                awaits_ticket=x.awaits_ticket or (self.cause == "handle_locked" and not self.needs_certificate),
                reported_free=frozenset(),
                resuming=frozenset(),
            ),
        )


@dataclass(frozen=True)
class MeansSpokenOf(SectionFact, OfLines):
    class_version = 2

    lines: tuple[str, ...]
    means: Means
    last_trains: tuple[PastTrain, ...]

    @staticmethod
    def upcast_v1_v2(fields: dict[str, Any]) -> None:
        """Version 1 did not keep the last trains' categories, which are left unknown."""


@dataclass(frozen=True)
class MeansOffered(MeansSpokenOf, topic="means_offered"):
    def apply(self, s: Section, by: Source) -> Section:
        return with_suspensions(s, self.lines, lambda x: replace(x, offer=(by.station, self.means), means=None))


@dataclass(frozen=True)
class MeansAgreed(MeansSpokenOf, topic="means_agreed"):
    def apply(self, s: Section, by: Source) -> Section:
        return with_suspensions(s, self.lines, lambda x: replace(x, offer=None, means=self.means))


@dataclass(frozen=True)
class LineReportedFree(SectionFact, OfLines, topic="line_reported_free"):
    lines: tuple[str, ...]

    def apply(self, s: Section, by: Source) -> Section:
        return with_suspensions(s, self.lines, lambda x: replace(x, reported_free=x.reported_free | {by.station}))


@dataclass(frozen=True)
class SuspensionEased(SectionFact, OfLines, topic="suspension_eased"):
    """These causes have ended, and the suspension goes on for the others."""

    lines: tuple[str, ...]
    causes: tuple[str, ...]

    def apply(self, s: Section, by: Source) -> Section:
        return with_suspensions(
            s, self.lines, lambda x: replace(x, causes=x.causes - set(self.causes), reported_free=frozenset())
        )


@dataclass(frozen=True)
class InstrumentsCertified(SectionFact, Reasoned, OfLines, topic="instruments_certified"):
    lines: tuple[str, ...]
    reason: str

    def apply(self, s: Section, by: Source) -> Section:
        return with_suspensions(s, self.lines, lambda x: replace(x, awaits_certificate=False, awaits_ticket=False))


@dataclass(frozen=True)
class ResumptionAgreed(SectionFact, OfLines, topic="resumption_agreed"):
    """One end's word."""

    lines: tuple[str, ...]

    def apply(self, s: Section, by: Source) -> Section:
        return with_suspensions(s, self.lines, lambda x: replace(x, resuming=x.resuming | {by.station}))


@dataclass(frozen=True)
class BlockWorkingResumed(SectionFact, OfLines, topic="block_working_resumed"):
    """Both ends have given their word, and the instruments stand at Line Closed."""

    lines: tuple[str, ...]

    def apply(self, s: Section, by: Source) -> Section:
        for line in self.lines:
            receiver = s.layout.other(line)
            s = with_end(s, line, unheard=s.end(line).unheard - {"tgt"})
            s = with_end(
                s,
                receiver,
                handle="line_closed",
                switches_reversed=frozenset(),
                unheard=s.end(receiver).unheard - {"tcf"},
            )
        return replace(
            s,
            suspensions=tuple(x for x in s.suspensions if x.line not in self.lines),
            # The rules refuse to resume over a fault, but the first release did not, and its streams stand.
            faults=tuple(x for x in s.faults if x.line not in self.lines),
        )


@dataclass(frozen=True)
class InstrumentsTested(SectionFact, Reasoned, topic="instruments_tested"):
    result: Literal["ok", "failed"]
    reason: str

    def apply(self, s: Section, by: Source) -> Section:
        s = with_suspensions(s, s.layout.stations, lambda x: replace(x, tested=self.result == "ok"))
        return replace(s, under_test=False)
