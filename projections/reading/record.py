"""What every projection reads from: a section's events over a stretch of time, each with the state around it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple, cast

from projections.reading.index import Index
from projections.reading.past import Past, restatements
from projections.sealing.notary import Notary
from register.application.timing import MOST_BEHIND
from register.kernel.clock import Clock
from register.kernel.errors import NotFound
from register.kernel.event import Event, Fact
from register.kernel.message import say
from register.section.decide import timers_ended
from register.section.entries.facts import SectionRestated
from register.section.evolve import relive
from register.section.history import as_it_stood
from register.section.model.state import Section, section_stream
from register.staff import Staff, staff_stream
from register.station.state import Station, station_as_it_stood, station_stream
from register.store.archive import SNAPSHOT_EVERY, Archive

Kinds = tuple[type[Fact], ...]


class Transition(NamedTuple):
    """One event, with the section as it stood before and after it."""

    before: Section
    event: Event
    after: Section
    # False for a panel's closing by its timer, which is stored only with the section's next action.
    # Its event then has the version of the one before it, and no hash.
    stored: bool = True


@dataclass(frozen=True)
class Record:
    archive: Archive
    index: Index
    zone: tzinfo
    clock: Clock
    notary: Notary

    def day_of(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def has_passed(self, moment: datetime) -> bool:
        """A fold that is to be stored must ask about the time in this way, so that it is known when to fold again."""
        return self.clock() > moment

    def shows_the_present(self) -> None:
        """Such a fold calls this when it puts the present time into words."""

    def _reached_the_end(self, section: Section) -> None:
        """A reading has come to the end of the stream, where the section stands so."""

    def bounds(self, first: date, last: date | None = None) -> tuple[datetime, datetime]:
        """The midnight that begins the first day, and the one that ends the last."""
        start, end = (datetime.combine(day, time(), self.zone) for day in (first, (last or first) + timedelta(days=1)))
        return start, end

    def station(self, code: str) -> Station:
        head = self.archive.head(station_stream(code))
        if not (head and isinstance(head.state, Station)):
            raise NotFound(say("There is no station {station}.", station=code))
        return head.state

    def station_at(self, code: str, moment: datetime, through: int | None = None) -> Station:
        """The station as it stood then, with all that has since been written up.

        Of the events at that very moment, it takes only those up to the version `through`.
        """
        self.index.catch_up()
        station = cast(Station, self.archive.before(station_stream(code), moment))
        span = self.index.span("station", code, min(station.filed_until or moment, moment) - MOST_BEHIND, moment)
        later = list(self.archive.stream(station_stream(code), station.version, span[1])) if span else []
        later = [x for x in later if x.filed_at != moment or x.originator_version <= (through or x.originator_version)]
        return station_as_it_stood(station, later, moment)

    def staff(self, staff_id: str) -> Staff | None:
        head = self.archive.head(staff_stream(staff_id))
        return head.state if head and isinstance(head.state, Staff) else None

    def posted_at(self, code: str) -> list[Staff]:
        """Everyone now posted there. The database picks out those whose record ever named the station."""
        sql = """SELECT DISTINCT originator_id FROM stored_events
            WHERE originator_id > 'staff/' AND originator_id < 'staff0' AND state LIKE ? ORDER BY originator_id"""
        named = (
            self.staff(stream.partition("/")[2]) for (stream,) in self.archive.database.query(sql, [f'%"{code}"%'])
        )
        return [staff for staff in named if staff and code in staff.stations]

    def span(self, section_id: str, start: datetime, end: datetime) -> tuple[int, int] | None:
        """Versions between which lies every event filed in that time, and perhaps others. None if there is none."""
        self.index.catch_up()
        if not (span := self.index.span("section", section_id, start, end)):
            return None
        first, last = span
        # An entry that was written into the past lies further back than its own version.
        versions = (each for each in self.index.amendments(section_id, start, end, restatements=True) if each >= first)
        restated = restatements(self.archive, section_id, versions).values()
        return min([first, *(each.since + 1 for each in restated if each.first <= last)]), last

    def section_at(self, section_id: str, moment: datetime) -> Section:
        """The section as it stood then, with all that has since been written up or struck through.

        Its timers have not been run on.
        """
        self.index.catch_up()
        past = Past(self.archive, self.index, section_id)
        section, later = past.since(self.archive.section_before(section_id, moment), SNAPSHOT_EVERY + 20)
        return as_it_stood(section, later, moment, self.index.reached(section_id, moment))

    def transitions(self, section_id: str, first_version: int) -> Iterator[Transition]:
        """From that version to the present in the order of happening, read lazily: stop when you have what you need.

        An entry that was written into the past leaves the section's version alone, and one that was struck through
        changes nothing else. The section's opening is never among them.
        """
        self.index.catch_up()
        start = max(first_version - 1, 1)
        section, later = Past(self.archive, self.index, section_id).since(self.archive.section(section_id, start), 500)
        for event in later:
            before, section = section, relive(section, event)
            if section.version >= start + (event.after is None) and not isinstance(event.fact, SectionRestated):
                yield Transition(before, event, section)
        self._reached_the_end(section)
        for at, fact in timers_ended(section, self.clock()):
            event = Event(section_stream(section_id), section.version, fact, at, at)
            before, section = section, relive(section, event)
            self._reached_the_end(section)
            yield Transition(before, event, section, stored=False)

    def section_after(self, section_id: str, version: int) -> Section:
        """The section as that event left it, in the order of happening."""
        section, later = Past(self.archive, self.index, section_id).since(
            self.archive.section(section_id, max(version - 1, 1)), SNAPSHOT_EVERY
        )
        for event in later if version > 1 else ():
            section = relive(section, event)
            if event.originator_version == version:
                break
        return section

    def amendments(self, section_id: str, start: datetime, end: datetime) -> list[Event]:
        """Corrections, confirmations, signatures and remarks that may bear on that time, whenever they were made."""
        self.index.catch_up()
        stream = section_stream(section_id)
        versions = self.index.amendments(section_id, start, end)
        return [event for version in versions for event in self.archive.stream(stream, version - 1, version)]

    def station_events(self, code: str, start: datetime, end: datetime) -> Iterator[Event]:
        """A station's own events, filed from `start` until just before `end`."""
        self.index.catch_up()
        if span := self.index.span("station", code, start, end):
            events = self.archive.stream(station_stream(code), span[0] - 1, span[1])
            yield from (event for event in events if start <= event.filed_at < end)

    def filed(self, stream: str, kinds: Kinds, start: datetime, end: datetime) -> list[Event]:
        """A section's or a station's events of these rare kinds, filed from `start` until just before `end`."""
        self.index.catch_up()
        kind, _, name = stream.partition("/")
        span = self.index.span(kind, name, start, end)
        events = list(self.latest_first(stream, kinds, span[1], span[0] - 1)) if span else []
        return in_time_order(event for event in reversed(events) if start <= event.filed_at < end)

    def latest_first(self, stream: str, kinds: Kinds, through: int, after: int = 0) -> Iterator[Event]:
        """A stream's events of these kinds. The database passes over the others, and reads no further than is asked."""
        while event := self._nearest(stream, kinds, after, through, "DESC"):
            through = event.originator_version - 1
            yield event

    def earliest_first(self, stream: str, kinds: Kinds, after: int) -> Iterator[Event]:
        through = self.archive.database.versions([stream])[stream] or 0
        while event := self._nearest(stream, kinds, after, through, "ASC"):
            after = event.originator_version
            yield event

    def _nearest(self, stream: str, kinds: Kinds, after: int, through: int, order: str) -> Event | None:
        sql = f"""SELECT originator_version FROM stored_events
            WHERE originator_id = ? AND originator_version > ? AND originator_version <= ?
            AND topic IN ({", ".join("?" * len(kinds))}) ORDER BY originator_version {order} LIMIT 1"""
        rows = self.archive.database.query(sql, [stream, after, through, *(kind.TOPIC for kind in kinds)])
        return next(self.archive.stream(stream, rows[0][0] - 1, rows[0][0])) if rows else None


def in_time_order(events: Iterable[Event]) -> list[Event]:
    return sorted(events, key=lambda event: (event.filed_at, event.recorded_at))
