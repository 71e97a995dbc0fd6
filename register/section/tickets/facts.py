"""Paper Line Clear Tickets, and counting trains out by telephone: what is recorded, and what each fact changes."""

from dataclasses import dataclass

from register.kernel.immutable import replace
from register.kernel.vocabulary import TicketForm
from register.section.model.changes import Source, with_end, with_train
from register.section.model.facts import TrainFact
from register.section.model.state import Section
from register.section.private_numbers.facts import GivesPn


@dataclass(frozen=True)
class TicketIssued(TrainFact, topic="ticket_issued"):
    ticket: int  # counts from 1 at each end of each section
    form: TicketForm
    pn: int
    lss_failed: bool = False  # Line Clear was obtained on the instrument

    def apply(self, s: Section, by: Source) -> Section:
        movement = s.movement(self.row)
        awaits_signal = bool(movement and s.shared_line and not self.lss_failed and not s.by_telephone(movement))
        s = with_end(s, by.station, tickets_issued=self.ticket)
        return with_train(s, self.row, lambda m: replace(m, ticket=self.ticket, awaits_signal=awaits_signal))


@dataclass(frozen=True)
class TicketWithdrawn(TrainFact, topic="ticket_withdrawn"):
    """A ticket, or a written authority."""

    ticket: int

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, ticket=None, awaits_signal=False))


@dataclass(frozen=True)
class ArrivalReported(TrainFact, GivesPn, topic="arrival_reported"):
    PURPOSE = "arrival"
    pn: int
