"""The aggregates lately used. Each was committed once, but another process may have moved it on."""

from collections import OrderedDict
from collections.abc import Mapping
from threading import Lock

from register.store.archive import SNAPSHOT_EVERY, Archive, advance
from register.store.mapper import Head

CAPACITY = 60_000  # a whole railway's sections, stations and staff on duty, twice over

Seen = Mapping[str, str | None]  # each stream that was read, with its last hash then


def can_be_stored(stream: str) -> bool:
    return "\x00" not in stream and not any("\ud800" <= character <= "\udfff" for character in stream)


class HeadCache:
    def __init__(self, archive: Archive, capacity: int = CAPACITY) -> None:
        self._archive = archive
        self._capacity = capacity
        self._heads: OrderedDict[str, Head] = OrderedDict()
        self._lock = Lock()

    def get(self, stream: str) -> Head | None:
        with self._lock:
            if head := self._heads.get(stream):
                self._heads.move_to_end(stream)
                return head
        if head := self._archive.head(stream) if can_be_stored(stream) else None:
            self.put(head)
        return head

    def put(self, head: Head) -> None:
        with self._lock:
            held = self._heads.get(head.originator_id)
            if held is None or held.originator_version < head.originator_version:
                self._heads[head.originator_id] = head
            if len(self._heads) > self._capacity:
                self._heads.popitem(last=False)

    def refresh(self, seen: Seen) -> bool:
        """Brings these streams up to date, and says whether any had moved on from what was seen."""
        streams = [stream for stream in seen if seen[stream] or can_be_stored(stream)]
        current = self._archive.database.heads(streams) if streams else {}
        moved = [stream for stream in streams if current[stream] != seen[stream]]
        for stream in moved:
            self._catch_up(stream, current[stream])
        return bool(moved)

    def _catch_up(self, stream: str, current: str | None) -> None:
        head = self._heads.get(stream)
        if head and head.hash == current:
            return
        if head:
            links = self._archive.recorder.select_events(stream, gt=head.originator_version - 1, limit=SNAPSHOT_EVERY)
            if 0 < len(links) < SNAPSHOT_EVERY and links[0].hash == head.hash:
                self.put(advance(head, map(self._archive.decode, links[1:])) or head)
                return
            with self._lock:  # far behind, or the database was restored from a backup beneath us
                self._heads.pop(stream, None)
        # Loaded now, or another thread's slower load could leave an older head in its place.
        if head := self._archive.head(stream):
            self.put(head)
