"""The index of a database that must not be written to."""

from datetime import datetime

from projections.reading.index import AMENDMENT_MARGIN, Entries, Index, hour_of, spellings
from register.section.entries.facts import SectionRestated
from register.store.archive import Archive


class PassiveIndex(Index):
    """The stored rows, with those of any later events worked out and kept in memory. For one thread."""

    def __init__(self, archive: Archive) -> None:
        super().__init__(archive)
        self._through: int | None = None
        self._tails: dict[str, Entries] = {}  # by stream
        self._restatements: set[tuple[str, int]] = set()

    def catch_up(self) -> None:
        indexed, stored = self.position()
        for link in self._archive.everything(indexed if self._through is None else self._through, stored):
            self._tails.setdefault(link.originator_id, Entries()).add(self._archive.decode(link))
            if link.topic == SectionRestated.TOPIC:
                self._restatements.add((link.originator_id.partition("/")[2], link.originator_version))
        self._through = stored

    def span(self, kind: str, name: str, start: datetime, end: datetime) -> tuple[int, int] | None:
        first, last = hour_of(start), hour_of(end)
        spans = [span for (_, _, hour), span in self._tail(kind, name).spans.items() if first <= hour <= last]
        versions = [version for span in (*spans, super().span(kind, name, start, end) or ()) for version in span]
        return (min(versions), max(versions)) if versions else None

    def reached(self, section: str, time: datetime) -> int:
        sql = "SELECT hour, last_version FROM section_hours WHERE section = ? AND hour <= ? ORDER BY hour DESC LIMIT 1"
        until, spans = hour_of(time), self._tail("section", section).spans
        later = [(hour, last) for (_, _, hour), (_, last) in spans.items() if hour <= until]
        return int(max([(-(2**62), 0), *self._database.query(sql, [section, until]), *later])[1])

    def amendments(self, section: str, start: datetime, end: datetime, restatements: bool = False) -> list[int]:
        first, last = hour_of(start) - AMENDMENT_MARGIN, hour_of(end) + AMENDMENT_MARGIN
        later = (
            version
            for _, hour, version in self._tail("section", section).amendments
            if first <= hour <= last and ((section, version) in self._restatements) == restatements
        )
        return sorted({*super().amendments(section, start, end, restatements), *later})

    def hours_of(self, train: str, start: datetime, end: datetime) -> list[tuple[int, str]]:
        names, first, last = spellings(train), hour_of(start), hour_of(end)
        later = (each for tail in self._tails.values() for each in tail.trains)
        return super().hours_of(train, start, end) + [
            (hour, section) for section, name, hour in later if name in names and first <= hour <= last
        ]

    def _tail(self, kind: str, name: str) -> Entries:
        return self._tails.get(f"{kind}/{name}") or Entries()
