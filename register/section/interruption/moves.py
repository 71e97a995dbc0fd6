"""When the end of a total interruption is due to be reported, for `next`."""

from collections.abc import Iterator

from register.section.interruption.commands import ReportCommunicationRestored
from register.section.model.commands import Action
from register.section.model.state import Section


def restoration_answers(section: Section, station: str) -> Iterator[Action]:
    if section.interruption and section.interruption.restored_by == {section.layout.other(station)}:
        yield ReportCommunicationRestored()
