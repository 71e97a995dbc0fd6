"""One stream's snapshots, held against its events."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from eventsourcing.persistence import StoredEvent

from projections.evidence.chain import Sound
from projections.evidence.stored import LAST, as_bytes, as_text
from register.kernel.errors import Unreadable
from register.store.archive import SNAPSHOT_EVERY, snapshot_row
from register.store.database import Database
from register.store.mapper import SNAPSHOT_TOPIC, Head, SnapshotMapper
from register.store.recorders import SnapshotRow


class Mend(NamedTuple):
    version: Any  # a stray row's may be anything
    row: SnapshotRow | None  # what belongs there, if anything
    fault: str | None = None  # a snapshot that is only absent, or of another release, misleads nobody


class SnapshotAudit:
    """Make it before reading the stream: a snapshot is committed with its event, so none can then be ahead."""

    def __init__(self, database: Database, stream: str) -> None:
        self._database, self._stream = database, stream
        sql = "SELECT max(originator_version) FROM stored_snapshots WHERE originator_id = ?"
        self._furthest = database.query(sql, [stream])[0][0]
        self._through = -LAST
        self._latest = 0

    def take(self, page: list[Sound]) -> Iterator[Mend]:
        """Snapshots stay at the versions where they are, and new ones fill any long stretch with none."""
        last = page[-1].link.originator_version
        sql = f"""SELECT originator_version, valid_from, {as_bytes(self._database, "topic", "state")}
            FROM stored_snapshots WHERE originator_id = ? AND originator_version > ? AND originator_version <= ?"""
        rows = self._database.query(sql, [self._stream, self._through, last + SNAPSHOT_EVERY])
        stored = {version: rest for version, *rest in rows}
        for sound in page:
            version = sound.link.originator_version
            if version in stored:
                self._latest = version
                yield from _compare(sound, *stored.pop(version))
            elif version >= self._latest + SNAPSHOT_EVERY and not any(
                version < other < version + SNAPSHOT_EVERY for other in stored
            ):
                self._latest = version
                yield Mend(version, _row(sound))
        yield from (Mend(version, None, "answers to no event") for version in stored if version <= last)
        self._through = last

    def beyond_the_end(self) -> Iterator[Mend]:
        if self._furthest is None:
            return
        sql = """SELECT originator_version FROM stored_snapshots
            WHERE originator_id = ? AND originator_version > ? AND originator_version <= ?"""
        for (version,) in self._database.query(sql, [self._stream, self._through, self._furthest]):
            yield Mend(version, None, f"lies beyond its last event, {max(self._through, 0)}: its tail may be cut off")


def _row(sound: Sound) -> SnapshotRow:
    return snapshot_row(Head(sound.link.originator_id, sound.state, sound.link.hash), sound.event)


def _compare(sound: Sound, valid_from: int, topic: bytes, state: bytes) -> Iterator[Mend]:
    row = _row(sound)
    if as_text(topic) != SNAPSHOT_TOPIC:
        yield Mend(row.version, row)
        return
    try:
        head = SnapshotMapper().to_domain_event(StoredEvent(row.stream, row.version, SNAPSHOT_TOPIC, state))
    except (Unreadable, UnicodeDecodeError):
        yield Mend(row.version, row, "cannot be read")
        return
    if head.hash != sound.link.hash:
        yield Mend(row.version, row, "holds another hash than that event: the chain may have been rewritten")
    elif head.state != sound.state or valid_from != row.valid_from:
        yield Mend(row.version, row, "differs from the events")
