"""Reading the stored record: streams, and aggregates as they stand or stood."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any, cast

from eventsourcing.application import AggregateNotFoundError, Application
from eventsourcing.persistence import EventStore
from eventsourcing.utils import Environment, EnvType

from register.aggregates import Aggregate, evolve
from register.kernel.errors import NotFound, Unreadable
from register.kernel.event import Event
from register.kernel.message import say
from register.section.model.state import Section, section_stream
from register.station.state import Station
from register.store.chain import GENESIS, Link, link_hash
from register.store.database import Database
from register.store.mapper import EventMapper, Head, SnapshotMapper
from register.store.recorders import EventRecorder, SnapshotRecorder, SnapshotRow, microseconds

SNAPSHOT_EVERY = 100
PAGE = 1000


def advance(head: Head | None, events: Iterable[Event | Head]) -> Head | None:
    """Folds events, which may begin with a snapshot, onto a head."""
    for event in events:
        if isinstance(event, Head):
            head = event
            continue
        expected = head.originator_version + 1 if head else 1
        if event.originator_version != expected:
            raise Unreadable(f"Event {expected} of {event.originator_id} is missing. Run `tsr verify`.")
        state = evolve(head.state if head else None, event)
        head = Head(event.originator_id, state, event.hash, head.snapshot_version if head else 0)
    return head


def snapshot_row(head: Head, last: Event) -> SnapshotRow:
    """A snapshot of the head, whose last event is `last`."""
    stored = SnapshotMapper().to_stored_event(head)
    valid_from = microseconds((isinstance(head.state, Section | Station) and head.state.filed_until) or last.filed_at)
    return SnapshotRow(head.originator_id, head.originator_version, stored.topic, stored.state.decode(), valid_from)


class Archive(Application[str]):
    """The eventsourcing application. Nothing here is cached, so every answer is current."""

    name = "register"
    recorder: EventRecorder

    def __init__(self, database: Database) -> None:
        self.database = database
        self._snapshot_recorder = SnapshotRecorder(database)
        super().__init__()

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        """The library's own environment variables must not redirect or encrypt the store."""
        return Environment(name, {"IS_SNAPSHOTTING_ENABLED": "y"})

    def construct_mapper(self) -> EventMapper:
        return EventMapper()

    def construct_recorder(self) -> EventRecorder:
        return EventRecorder(self.database)

    def construct_snapshot_store(self) -> EventStore[str]:
        return EventStore(SnapshotMapper(), self._snapshot_recorder)

    def head(self, stream: str, version: int | None = None) -> Head | None:
        """The aggregate at that version, by default its latest, from the nearest snapshot."""
        repository: Any = self.repository  # its protocols ask for a timestamp and mutable ids, which we have not
        try:
            return cast(Head, repository.get(stream, version=version, projector_func=advance))
        except AggregateNotFoundError:
            return None

    def links(self, stream: str, after: int = 0, through: int | None = None, page: int = PAGE) -> Iterator[Link]:
        """A stream's events as they are stored, fetched a page at a time."""
        while links := self.recorder.select_events(stream, gt=after, lte=through, limit=page):
            yield from links
            if len(links) < page:
                return
            after = links[-1].originator_version

    def stream(self, stream: str, after: int = 0, through: int | None = None, page: int = PAGE) -> Iterator[Event]:
        return map(self.decode, self.links(stream, after, through, page))

    def everything(self, after: int = 0, through: int | None = None) -> Iterator[Link]:
        """Every stream's events in the order of their commit, fetched a page at a time."""
        while links := self.recorder.select_notifications(after, PAGE, through, inclusive_of_start=False):
            yield from links
            after = links[-1].id

    def decode(self, link: Link) -> Event:
        return cast(Event, self.mapper.to_domain_event(link))

    def names(self, kind: str, after: str = "") -> Iterator[str]:
        """The id of every `section`, `station` or `staff`, in order."""
        while names := self.recorder.streams(kind, after, PAGE):
            yield from names
            after = names[-1]

    def section(self, section_id: str, version: int | None = None) -> Section:
        head = self.head(section_stream(section_id), version)
        if head is None:
            raise self.no_such_section(section_id)
        return cast(Section, head.state)

    def no_such_section(self, section_id: str) -> NotFound:
        """With a guess at what was meant, where it is in small letters or has its stations the other way round."""
        guesses = (section_id.upper(), "-".join(reversed(section_id.upper().split("-"))))
        streams = [section_stream(guess) for guess in guesses if guess.isascii() and guess.isprintable()]
        known = [stream for stream, version in self.database.versions(streams).items() if version] if streams else []
        meant = known[0].partition("/")[2] if known else None
        return NotFound(say("There is no section {section}.[ Did you mean {meant}?]", section=section_id, meant=meant))

    def agrees_with_hashes(self, stream: str, first: int, last: int) -> bool:
        """Whether those events are as they were chained. Only a checkpoint can show that a whole chain is."""
        links = list(self.links(stream, max(first - 2, 0), last))
        previous = links.pop(0).hash if first > 1 else GENESIS
        for link in links:
            if link.hash != link_hash(previous, stream, link.originator_version, link.topic, link.state):
                return False
            previous = link.hash
        return len(links) == last - first + 1

    def section_before(self, section_id: str, time: datetime) -> Section:
        return cast(Section, self.before(section_stream(section_id), time)) or self.section(section_id, 1)

    def before(self, stream: str, time: datetime) -> Aggregate | None:
        """The aggregate at its last snapshot that holds nothing later than that time, or else as it was opened."""
        snapshots = map(SnapshotMapper().to_domain_event, self._snapshot_recorder.latest_by(stream, time))
        head = next(snapshots, None) or self.head(stream, 1)
        return head.state if head else None
