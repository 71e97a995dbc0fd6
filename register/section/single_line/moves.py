"""When the steps of temporary single line working are due, for `next`."""

from collections.abc import Iterator

from register.section.model.commands import Action
from register.section.model.moves import BLANK, X, move
from register.section.model.state import Section
from register.section.single_line.commands import AcceptSingleLine, EndSingleLine
from register.section.tickets.commands import IssueTicket

SINGLE_LINE_TICKET = move(
    X,
    lambda m: IssueTicket(m.train),
    lambda s, m: s.shared_line and not s.end(m.sender).ticket_due and not m.ticket and m.place == "waiting",
)


def single_line_answers(section: Section, station: str) -> Iterator[Action]:
    if working := section.single_line:
        yield AcceptSingleLine()
        if working.ending and station not in working.ending:
            yield EndSingleLine(BLANK)
