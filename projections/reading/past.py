"""Reading a section in the order in which things happened, at a cost that does not grow with its history."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import cast

from projections.reading.index import Index
from register.kernel.clock import EPOCH
from register.kernel.event import Event
from register.section.entries.facts import SectionRestated
from register.section.evolve import is_accepted_action
from register.section.history import Rewriting
from register.section.model.state import Section, section_stream
from register.store.archive import Archive

_LOOKED_UP_BY = timedelta(days=1)


class Past:
    """One reading of one section. The index says which later events change the part that has been reached."""

    def __init__(self, archive: Archive, index: Index, section_id: str) -> None:
        self._archive, self._index, self._id = archive, index, section_id
        self._stream = section_stream(section_id)
        self._days: set[int] = set()
        self._restated: dict[int, SectionRestated] = {}  # by version
        self._rewriting = Rewriting()

    def since(self, section: Section, page: int) -> tuple[Section, Iterator[Event]]:
        """That stored state, or an earlier one if a later event changes what led to it; and all that followed."""
        while True:
            self._look_up(section.last_at or EPOCH)
            spanning = [
                each.since for version, each in self._restated.items() if each.since < section.version < version
            ]
            if not spanning:
                break
            section = self._archive.section(self._id, min(spanning))
        self._learn(self._restated, section.version)
        return section, self._rewriting.in_order(section.version, self._stored(section.version, page))

    def _stored(self, after: int, page: int) -> Iterator[Event]:
        for event in self._archive.stream(self._stream, after, page=page):
            if event.after is None and event.follows is None and is_accepted_action(event):
                self._learn(self._look_up(event.at), after)
            yield event

    def _look_up(self, time: datetime) -> dict[int, SectionRestated]:
        """The restatements that bear on that time, and were not yet known."""
        if (day := (time - EPOCH) // _LOOKED_UP_BY) in self._days:
            return {}
        self._days.add(day)
        start = EPOCH + day * _LOOKED_UP_BY
        versions = self._index.amendments(self._id, start, start + _LOOKED_UP_BY, restatements=True)
        found = restatements(self._archive, self._id, (each for each in versions if each not in self._restated))
        self._restated |= found
        return found

    def _learn(self, restated: dict[int, SectionRestated], after: int) -> None:
        for version, each in restated.items():
            if version > after:
                self._rewriting.learn(self._archive.stream(self._stream, each.first - 1, version - 1))


def restatements(archive: Archive, section_id: str, versions: Iterable[int]) -> dict[int, SectionRestated]:
    events = (next(archive.stream(section_stream(section_id), version - 1, version)) for version in versions)
    return {event.originator_version: cast(SectionRestated, event.fact) for event in events}
