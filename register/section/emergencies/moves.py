"""What is due after an emergency, for `next`."""

from collections.abc import Iterator

from register.section.emergencies.commands import AcceptTrain, VouchForPortion
from register.section.model.commands import Action
from register.section.model.moves import BLANK
from register.section.model.state import Section
from register.section.tickets.commands import IssueTicket


def after_emergencies(section: Section, station: str) -> Iterator[Action]:
    for m in section.movements:
        if m.is_stranded and not m.ticket:
            yield from (AcceptTrain(m.train), IssueTicket(m.train))
        if len(m.portions_at) == 2 and station not in m.portions_vouched_by:
            yield VouchForPortion(m.train, BLANK)
