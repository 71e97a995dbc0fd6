"""Cancelling Line Clear, and pushing back: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from datetime import datetime

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.section.model.changes import Source, with_train
from register.section.model.facts import TrainFact
from register.section.model.state import Section
from register.section.private_numbers.facts import GivesPn


@dataclass(frozen=True)
class CancellationAsked(TrainFact, GivesPn, Reasoned, topic="cancellation_asked"):
    PURPOSE = "cancellation"
    reason: str
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, cancelling=True))


@dataclass(frozen=True)
class PushBackAdvised(TrainFact, Reasoned, topic="push_back_advised"):
    reason: str

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, pushing_back=True))


@dataclass(frozen=True)
class ReturnReported(TrainFact, GivesPn, topic="return_reported"):
    PURPOSE = "return"
    pn: int


@dataclass(frozen=True)
class ConsentGiven(TrainFact, topic="consent_given"):
    """Y consented to a cancellation or push back by repeating X's Private Number."""

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, consented=True))


@dataclass(frozen=True)
class PanelConsentGiven(TrainFact, GivesPn, topic="panel_consent_given"):
    """Y consented with a Private Number of its own."""

    PURPOSE = "consent"
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, consented=True))


@dataclass(frozen=True)
class TimeReleaseStarted(TrainFact, topic="time_release_started"):
    ends_at: datetime

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, release_ends_at=self.ends_at))
