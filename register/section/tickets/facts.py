"""Paper Line Clear Tickets, and counting trains out by telephone: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from typing import Literal

from register.kernel.immutable import replace
from register.section.model.changes import Source, with_end, with_train
from register.section.model.facts import TrainFact
from register.section.model.state import Section
from register.section.private_numbers.facts import GivesPn


@dataclass(frozen=True)
class TicketIssued(TrainFact, topic="ticket_issued"):
    ticket: int  # counts from 1 at each end of each section
    form: Literal["T/C 1425", "T/D 1425"]
    pn: int
    lss_failed: bool = False  # Line Clear was obtained on the instrument

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(
            with_end(s, by.station, tickets_issued=self.ticket), self.row, lambda m: replace(m, ticket=self.ticket)
        )


@dataclass(frozen=True)
class TicketWithdrawn(TrainFact, topic="ticket_withdrawn"):
    """A ticket, or a written authority."""

    ticket: int

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, ticket=None))


@dataclass(frozen=True)
class ArrivalReported(TrainFact, GivesPn, topic="arrival_reported"):
    PURPOSE = "arrival"
    pn: int
