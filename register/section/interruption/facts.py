"""A total interruption of communications: what is recorded, and what each fact changes."""

from dataclasses import dataclass

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.section.model.abnormal import Interruption
from register.section.model.changes import Source, with_end, with_suspensions
from register.section.model.facts import SectionFact
from register.section.model.movement import Movement
from register.section.model.state import PastTrain, Section
from register.section.private_numbers.facts import GivesPn

CONDITIONAL_TICKETS = ("T/G 602", "T/H 602")  # Up, and Down


@dataclass(frozen=True)
class TotalInterruptionReported(SectionFact, Reasoned, topic="total_interruption_reported"):
    reason: str

    def apply(self, s: Section, by: Source) -> Section:
        s = with_suspensions(s, s.layout.stations, lambda x: replace(x, means=None, offer=None))
        return replace(s, interruption=replace(s.interruption or Interruption(), restored_by=frozenset()))


@dataclass(frozen=True)
class RestorationReported(GivesPn, topic="restoration_reported"):
    """One end's message on form T/I 602."""

    PURPOSE = "communication"

    serial: int  # among that end's written authorities
    last_trains: tuple[PastTrain, ...]
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        s, was = with_end(s, by.station, authorities_issued=self.serial), s.interruption
        return replace(s, interruption=was and replace(was, restored_by=was.restored_by | {by.station}))


@dataclass(frozen=True)
class CommunicationRestored(SectionFact, topic="communication_restored"):
    """Both ends have sent their message. Block working stays suspended until each resumes."""

    def apply(self, s: Section, by: Source) -> Section:
        return replace(s, interruption=None)


def after_entry(s: Section, movement: Movement) -> Section:
    """On single line, a train that leaves uses up whatever Line Clear the other end held."""
    if s.interruption is None or movement.form not in ("T/B 602", *CONDITIONAL_TICKETS):
        return s
    opened_by = movement.sender if movement.form == "T/B 602" else s.interruption.opened_by
    # Nothing follows the engine that opens communication, out or back. Any other train may be followed.
    may_send = frozenset() if opened_by else frozenset({movement.sender})
    return replace(s, interruption=replace(s.interruption, opened_by=opened_by, may_send=may_send))


def after_coming_out(s: Section, movement: Movement, station: str) -> Section:
    """A train that comes in complete brings a conditional Line Clear, unless it has failed to open communication."""
    if s.interruption is None or movement.form not in ("T/B 602", *CONDITIONAL_TICKETS):
        return s
    failed = movement.form == "T/B 602" and station == movement.sender
    opened_by = None if s.interruption.opened_by == station else s.interruption.opened_by
    may_send = s.interruption.may_send if failed else s.interruption.may_send | {station}
    return replace(s, interruption=replace(s.interruption, opened_by=opened_by, may_send=may_send))
