"""Temporary single line working: what is recorded, and what each fact changes."""

from dataclasses import dataclass

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.kernel.vocabulary import Means
from register.section.model.abnormal import SingleLine
from register.section.model.changes import Source
from register.section.model.facts import SectionFact
from register.section.model.state import PastTrain, Section
from register.section.private_numbers.facts import GivesPn


@dataclass(frozen=True)
class SingleLineProposed(GivesPn, Reasoned, topic="single_line_proposed"):
    PURPOSE = "single_line"

    line: str
    means: Means
    reason: str
    last_trains: tuple[PastTrain, ...]
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        return replace(s, single_line=SingleLine(self.line, self.means, by.station, self.reason))


@dataclass(frozen=True)
class SingleLineAccepted(GivesPn, topic="single_line_accepted"):
    PURPOSE = "single_line"

    line: str
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        return replace(s, single_line=s.single_line and replace(s.single_line, in_force=True))


@dataclass(frozen=True)
class SingleLineEndAgreed(GivesPn, Reasoned, topic="single_line_end_agreed"):
    """One end's word."""

    PURPOSE = "single_line"

    reason: str
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        working = s.single_line
        return replace(s, single_line=working and replace(working, ending=working.ending | {by.station}))


@dataclass(frozen=True)
class SingleLineEnded(SectionFact, topic="single_line_ended"):
    line: str

    def apply(self, s: Section, by: Source) -> Section:
        return replace(s, single_line=None)
