"""What a request may read, and the events that it drafts. The store supplies the one and appends the other."""

from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, date, datetime, tzinfo
from itertools import takewhile
from typing import Any, Protocol

from register.aggregates import Aggregate, evolve
from register.kernel.errors import NotFound
from register.kernel.event import Event, Fact
from register.kernel.immutable import replace
from register.kernel.message import say
from register.section.model.state import Section, section_stream
from register.staff import Staff, staff_stream
from register.station.state import Station, station_stream


class Streams(Protocol):
    """The stored record."""

    def load(self, stream: str) -> Aggregate | None:
        """The aggregate as it stands, or None if its stream is empty. The same each time it is asked."""

    def entry(self, stream: str, version: int) -> Event | None:
        """One stored event."""

    def backwards(self, stream: str, through: int) -> Iterator[Event]:
        """Its events from that version back to the first, read lazily."""

    def stored(self, stream: str, version: int) -> Aggregate | None:
        """The aggregate at that version, or at some earlier one."""

    def recall(self, keys: Sequence[str]) -> dict[str, Any]:
        """What earlier drafts have `kept` under any of these keys."""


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
        self.kept: dict[str, Any] = {}  # JSON that is stored with the events, each under a key that is used only once
        self._streams = streams

    @property
    def today(self) -> date:
        return self.now.astimezone(self.zone).date()

    def find(self, stream: str) -> Aggregate | None:
        return self.changed.get(stream) or self._streams.load(stream)

    def section(self, section_id: str) -> Section:
        if not isinstance(found := self.find(section_stream(section_id)), Section):
            raise NotFound(say("There is no section {id}.", id=section_id))
        return found

    def station(self, code: str) -> Station:
        if not isinstance(found := self.find(station_stream(code)), Station):
            raise NotFound(say("There is no station {code}.", code=code))
        return found

    def staff(self, staff_id: str) -> Staff:
        if not isinstance(found := self.find(staff_stream(staff_id)), Staff):
            raise NotFound(say("There is no member of staff {staff_id}.", staff_id=staff_id))
        return found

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
        time = at.astimezone(UTC) if at else self.now
        return self.add(Event(stream, 0, fact, time, self.now, by, station, follows, mistimed))

    def add(self, event: Event) -> Event:
        """Drafts it as its stream's next version."""
        before = self.find(stream := event.originator_id)
        event = replace(event, originator_version=before.version + 1 if before else 1)
        self.changed[stream] = evolve(before, event)
        self.events.append(event)
        return event

    def backwards(self, stream: str) -> Iterator[Event]:
        yield from reversed([event for event in self.events if event.originator_id == stream])
        if stored := self._streams.load(stream):
            yield from self._streams.backwards(stream, stored.version)

    def past(self, stream: str, version: int) -> Aggregate:
        """The aggregate at an earlier version."""
        state = self._streams.stored(stream, version)
        reached = state.version if state else 0
        unstored = (
            takewhile(lambda x: x.originator_version > reached, self.backwards(stream)) if reached < version else ()
        )
        for event in reversed([each for each in unstored if each.originator_version <= version]):
            state = evolve(state, event)
        assert state is not None
        return state

    def recall(self, keys: Sequence[str]) -> dict[str, Any]:
        return self._streams.recall(keys)

    def discard(self) -> None:
        """Forgets what was drafted, as when a later action of a batch is refused."""
        self.events.clear()
        self.changed.clear()
