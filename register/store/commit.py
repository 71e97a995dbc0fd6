"""The drafts of several requests, gathered into one append."""

from collections.abc import Iterator, Sequence
from typing import Any

import msgspec

from register.aggregates import Aggregate
from register.application.draft import Draft
from register.kernel.event import Event
from register.store.archive import SNAPSHOT_EVERY, Archive, snapshot_row
from register.store.cache import HeadCache, can_be_stored
from register.store.chain import GENESIS, link_hash
from register.store.database import Clash
from register.store.mapper import Head, encode_event
from register.store.recorders import EventRow, RequestRow, SnapshotRow, microseconds


class Commit:
    """The streams as each draft in turn sees them: the cache, under the drafts already taken."""

    def __init__(self, archive: Archive, cache: HeadCache) -> None:
        self.seen: dict[str, str | None] = {}
        self.events: list[Event] = []
        self.requests: list[RequestRow] = []
        self.recalled = False  # whether it has found the kept answer of an earlier request
        self._archive = archive
        self._cache = cache
        self._heads: dict[str, Head | None] = {}
        self._rows: list[EventRow] = []
        self._snapshots: list[SnapshotRow] = []

    def load(self, stream: str) -> Aggregate | None:
        if stream not in self._heads:
            head = self._heads[stream] = self._cache.get(stream)
            self.seen[stream] = head.hash if head else None
        head = self._heads[stream]
        return head.state if head else None

    def entry(self, stream: str, version: int) -> Event | None:
        taken = (each for each in self.events if (each.originator_id, each.originator_version) == (stream, version))
        return next(taken, None) or next(self._archive.stream(stream, version - 1, version), None)

    def backwards(self, stream: str, through: int) -> Iterator[Event]:
        taken = [each for each in self.events if each.originator_id == stream and each.originator_version <= through]
        yield from reversed(taken)
        for last in range(through - len(taken), 0, -SNAPSHOT_EVERY):
            yield from reversed(list(self._archive.stream(stream, max(last - SNAPSHOT_EVERY, 0), last)))

    def stored(self, stream: str, version: int) -> Aggregate | None:
        head = self._archive.head(stream, version)
        return head.state if head else None

    def recall(self, keys: Sequence[str]) -> dict[str, Any]:
        wanted = set(keys)
        rows = (*self._archive.recorder.requests(keys), *(row for row in self.requests if row.key in wanted))
        self.recalled |= bool(rows)
        return {row.key: msgspec.json.decode(row.answer) for row in rows}

    def take(self, draft: Draft, request: RequestRow | None) -> None:
        """Chains a draft's events after those already taken. If it raises, nothing was taken."""
        hashes = {stream: head.hash if (head := self._heads[stream]) else GENESIS for stream in draft.changed}
        rows, last, now = [], {}, microseconds(draft.now)
        kept = [RequestRow(key, "", msgspec.json.encode(answer).decode(), now) for key, answer in draft.kept.items()]
        for event in draft.events:
            stream, version, topic = event.originator_id, event.originator_version, event.fact.TOPIC
            state = encode_event(event)
            hashes[stream] = link_hash(hashes[stream], stream, version, topic, state)
            rows.append(EventRow(stream, version, topic, state.decode(), hashes[stream]))
            last[stream] = event
        for stream, aggregate in draft.changed.items():
            before = self._heads[stream]
            head = Head(stream, aggregate, hashes[stream], before.snapshot_version if before else 0)
            if aggregate.version >= head.snapshot_version + SNAPSHOT_EVERY:
                head = Head(stream, aggregate, head.hash, aggregate.version)
                self._snapshots.append(snapshot_row(head, last[stream]))
            self._heads[stream] = head
        self._rows += rows
        self.events += draft.events
        self.requests += [*kept, request] if request else kept

    def append(self) -> bool:
        """Stores it all, unless something that it read has changed or one of its keys is taken."""
        heads = [(stream, hash) for stream, hash in self.seen.items() if hash or can_be_stored(stream)]
        try:
            self._archive.recorder.append(heads, self._rows, self._snapshots, self.requests)
        except Clash:
            # If the reply to a commit is lost, the statement is sent again and clashes with itself.
            last = self._rows[-1]
            stored = self._archive.recorder.select_events(last.stream, gt=last.version - 1, limit=1)
            if not (stored and stored[0].hash == last.hash):
                return False
            self._archive.database.confirm()
        for stream in {row.stream for row in self._rows}:
            if head := self._heads[stream]:
                self._cache.put(head)
        return True
