"""Every station, section and person as they are set up, held in memory to be listed and searched."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from threading import Lock
from typing import Generic, NamedTuple, TypeVar

from register import staff
from register.kernel.event import Event
from register.section.instruments import INSTRUMENTS
from register.section.model.facts import SectionAmended, SectionOpened
from register.section.model.layout import Layout
from register.staff import Staff
from register.station import state as station
from register.station.state import Station
from register.store.database import Database
from register.store.mapper import decode_event

T = TypeVar("T")
PAGE = 5000
# The topics are those of the index `stored_events_directory`, in its order.
SETUP_EVENTS = f"""SELECT id, originator_id, originator_version, topic, state, hash FROM stored_events
    WHERE id >= ? AND topic IN (
        'station_opened', 'station_amended', 'section_attached', 'section_opened', 'section_amended',
        'staff_enrolled', 'staff_record_amended', 'sign_in_token_issued', 'sign_in_token_revoked'
    ) ORDER BY id LIMIT {PAGE}"""


class ListedSection(NamedTuple):
    layout: Layout
    closed: bool


class Searchable(Generic[T]):
    """Things in order, each with its id and the other words by which it is found."""

    def __init__(self, entries: Iterable[tuple[T, str, Iterable[str | None]]]) -> None:
        self._entries = [(x, _plain(id), _plain(" ".join(filter(None, (id, *words))))) for x, id, words in entries]

    def search(self, typed: str = "") -> list[T]:
        """Those that hold every word, in any case. One whose id is what was typed comes first."""
        wanted, found = _plain(typed).strip(), self._entries
        for word in set(wanted.split()):
            found = [entry for entry in found if word in entry[2]]
        return [each for each, _, _ in sorted(found, key=lambda entry: entry[1] != wanted)]


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


@dataclass(frozen=True)
class Lists:
    """As they stood at one moment. A station has its settings and its sections, and nothing of its working."""

    stations: dict[str, Station] = field(default_factory=dict)
    sections: dict[str, ListedSection] = field(default_factory=dict)
    staff: dict[str, Staff] = field(default_factory=dict)

    @cached_property
    def stations_by_code(self) -> Searchable[Station]:
        return Searchable((x, code, (x.name, x.local_name, *x.lines)) for code, x in sorted(self.stations.items()))

    @cached_property
    def sections_by_id(self) -> Searchable[ListedSection]:
        def words(layout: Layout) -> tuple[str, ...]:
            names = (self.stations[code].name for code in layout.stations)
            return layout.instrument, INSTRUMENTS[layout.instrument].title.key, *layout.stations, *names

        return Searchable((x, id, words(x.layout)) for id, x in sorted(self.sections.items()))

    @cached_property
    def staff_by_name(self) -> Searchable[Staff]:
        people = sorted(self.staff.values(), key=lambda person: (person.name.casefold(), person.id))
        return Searchable((person, person.id, (person.name, *person.stations)) for person in people)

    def after(self, events: Iterable[Event]) -> "Lists":
        stations, sections, people = dict(self.stations), dict(self.sections), dict(self.staff)
        for event in events:
            kind, _, id = event.originator_id.partition("/")
            if isinstance(fact := event.fact, SectionOpened | SectionAmended):
                sections[id] = ListedSection(fact.layout, isinstance(fact, SectionAmended) and fact.closed)
            elif kind == "station":
                stations[id] = station.evolve(stations.get(id), event)
            else:
                people[id] = staff.evolve(people.get(id), event)
        return Lists(stations, sections, people)


class Directory:
    """One for each process. A reader first catches it up, so it is never stale."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._lock = Lock()
        self._lists = Lists()
        self._last = (0, "")  # the position and the hash of the last event that it holds

    def lists(self) -> Lists:
        with self._lock:
            while True:
                rows = self._database.query(SETUP_EVENTS, [self._last[0]])
                is_last_page = len(rows) < PAGE
                if self._last[0] and (not rows or rows.pop(0)[-1] != self._last[1]):
                    self._lists, self._last = Lists(), (0, "")  # the database was restored from a backup beneath us
                    continue
                if rows:
                    self._lists, self._last = self._lists.after(_events(rows)), (rows[-1][0], rows[-1][-1])
                if is_last_page:
                    return self._lists


def _events(rows: Iterable[tuple[int, str, int, str, str, str]]) -> Iterator[Event]:
    return (decode_event(stream, version, topic, state.encode()) for _, stream, version, topic, state, _ in rows)
