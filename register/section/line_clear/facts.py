"""Asking and giving Line Clear: what is recorded, and what each fact changes."""

from dataclasses import dataclass

from register.kernel.immutable import replace
from register.kernel.message import Message
from register.kernel.vocabulary import Category, Means, Outcome
from register.section.model.changes import Source, line_in_use, with_end, with_movement, with_suspensions, with_train
from register.section.model.facts import Explained, TrainFact
from register.section.model.movement import Movement
from register.section.model.state import Section
from register.section.private_numbers.facts import GivesPn


@dataclass(frozen=True)
class LineClearAsked(TrainFact, topic="line_clear_asked"):
    category: Category
    description: str | None = None
    controller: str | None = None
    means: Means | None = None

    def apply(self, s: Section, by: Source) -> Section:
        if s.warnings:
            s = replace(s, warnings=tuple(warning for warning in s.warnings if s.movement(warning.row)))
        if s.under_test and self.category != "testing":
            s = replace(s, under_test=False)
        receiver, line = s.layout.other(by.station), s.shared_line or by.station
        on_trial = self.category == "testing" and s.suspension(line) is not None
        # A failure may have left the handles anywhere. The maintainer sets them right before testing.
        for each in s.layout.track(line) if on_trial else ():
            s = with_end(s, s.layout.other(each), handle="line_closed", switches_reversed=frozenset())
        asked = Movement(
            self.row, by.station, receiver, train=self.train, line=line, category=self.category, on_trial=on_trial
        )
        return with_movement(s, asked)


@dataclass(frozen=True)
class LineClearGiven(TrainFact, GivesPn, topic="line_clear_given"):
    PURPOSE = "line_clear"
    pn: int
    means: Means | None = None

    def apply(self, s: Section, by: Source) -> Section:
        if s.under_test and any(m.id == self.row and m.category != "testing" for m in s.movements):
            s = replace(s, under_test=False)
        movement = s.movement(self.row)
        return line_in_use(s, movement.line) if movement else s


@dataclass(frozen=True)
class LineClearRefused(TrainFact, Explained, topic="line_clear_refused"):
    """Ends the row. A danger code refuses an open enquiry too."""

    reason: str | Message

    def apply(self, s: Section, by: Source) -> Section:
        return replace(s, movements=tuple(m for m in s.movements if m.id != self.row))


@dataclass(frozen=True)
class EnquiryWithdrawn(TrainFact, topic="enquiry_withdrawn"):
    """Ends the row."""

    def apply(self, s: Section, by: Source) -> Section:
        return replace(s, movements=tuple(m for m in s.movements if m.id != self.row))


@dataclass(frozen=True)
class LineClearObtained(TrainFact, topic="line_clear_obtained"):
    """The instruments now show Line Clear for this train."""

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, obtained=True))


@dataclass(frozen=True)
class LineClearVoided(TrainFact, Explained, topic="line_clear_voided"):
    reason: str | Message

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, void=True))


@dataclass(frozen=True)
class LineClosed(TrainFact, topic="line_closed"):
    """Ends the row. When a panel's timer closed it, the event has no author and `at` is that moment."""

    outcome: Outcome
    ticket_due: bool = False  # the sender's next train must carry a ticket

    def apply(self, s: Section, by: Source) -> Section:
        movement = s.movement(self.row)
        if (
            movement
            and movement.line == movement.sender
            and (self.ticket_due or (self.outcome == "completed" and s.end(movement.line).ticket_due))
        ):
            s = with_end(s, movement.line, ticket_due=self.ticket_due)
        if movement and movement.ticket and movement.basis == "line_clear" and self.outcome == "completed":
            s = with_suspensions(s, (movement.line,), lambda x: replace(x, awaits_ticket=False))
        return replace(s, movements=tuple([m for m in s.movements if m.id != self.row]))
