"""What a request may read, and the events that it drafts. The store supplies the one and appends the other."""

from collections.abc import Callable
from datetime import UTC, date, datetime, tzinfo
from typing import Protocol, cast

from register.aggregates import Aggregate, evolve
from register.kernel.errors import NotFound
from register.kernel.event import Event, Fact
from register.kernel.message import Message, say
from register.section.model.state import Section, section_stream
from register.staff import Staff, staff_stream
from register.station.state import Station, station_stream


class Streams(Protocol):
    """The stored record."""

    def load(self, stream: str) -> Aggregate | None:
        """The aggregate as it stands, or None if its stream is empty. The same each time it is asked."""

    def entry(self, stream: str, version: int) -> Event | None:
        """One stored event."""


class Draft:
    """One request's work: the stored streams with its own events laid over them.

    When the request's function returns, `events` must be appended all or none, and only if no
    stream that it loaded has moved on. When it raises, nothing is appended.
    """

    def __init__(self, streams: Streams, now: datetime, zone: tzinfo, draw_pn: Callable[[], int]) -> None:
        self.now = now
        self.zone = zone
        self.draw_pn = draw_pn  # the next number on a sheet, which exists nowhere until it is drawn
        self.events: list[Event] = []
        self.changed: dict[str, Aggregate] = {}  # each aggregate after the drafted events
        self._streams = streams

    @property
    def today(self) -> date:
        return self.now.astimezone(self.zone).date()

    def find(self, stream: str) -> Aggregate | None:
        return self.changed.get(stream) or self._streams.load(stream)

    def section(self, section_id: str) -> Section:
        return cast(Section, self._get(section_stream(section_id), say("There is no section {id}.", id=section_id)))

    def station(self, code: str) -> Station:
        return cast(Station, self._get(station_stream(code), say("There is no station {code}.", code=code)))

    def staff(self, staff_id: str) -> Staff:
        return cast(
            Staff, self._get(staff_stream(staff_id), say("There is no member of staff {staff_id}.", staff_id=staff_id))
        )

    def entry(self, stream: str, version: int) -> Event | None:
        for event in self.events:
            if (event.originator_id, event.originator_version) == (stream, version):
                return event
        return self._streams.entry(stream, version)

    def record(
        self,
        stream: str,
        fact: Fact,
        by: str | None,
        *,
        at: datetime | None = None,
        station: str | None = None,
        follows: int | None = None,
        mistimed: bool = False,
    ) -> Event:
        before, now = self.find(stream), self.now
        version = before.version + 1 if before else 1
        event = Event(stream, version, fact, at.astimezone(UTC) if at else now, now, by, station, follows, mistimed)
        self.changed[stream] = evolve(before, event)
        self.events.append(event)
        return event

    def discard(self) -> None:
        """Forgets what was drafted, as when a later action of a batch is refused."""
        self.events.clear()
        self.changed.clear()

    def _get(self, stream: str, absent: Message) -> Aggregate:
        if (found := self.find(stream)) is None:
            raise NotFound(absent)
        return found
