"""eventsourcing's recorders, over our tables.

The stock ones cannot make an append conditional on streams that it only read, nor store a hash, a
snapshot and a request's answer in one statement with the events.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple, NoReturn
from uuid import UUID

import msgspec
from eventsourcing.persistence import AggregateRecorder, ApplicationRecorder, StoredEvent

from register.kernel.clock import EPOCH
from register.kernel.immutable import built
from register.store.chain import Link
from register.store.database import Database, Row
from register.store.mapper import SNAPSHOT_TOPIC

EVENTS_IN_A_ROW = 100_000
_LAST = 2**62
_LINK = "SELECT originator_id, originator_version, topic, state, id, hash FROM stored_events"
_SNAPSHOT = "SELECT originator_id, originator_version, topic, state FROM stored_snapshots"
_RANGE = "originator_id = ? AND originator_version > ? AND originator_version <= ?"


class EventRow(NamedTuple):
    stream: str
    version: int
    topic: str
    state: str
    hash: str


class SnapshotRow(NamedTuple):
    stream: str
    version: int
    topic: str
    state: str
    valid_from: int


class RequestRow(NamedTuple):
    key: str
    fingerprint: str
    answer: str
    answered_at: int


def microseconds(time: datetime) -> int:
    return (time - EPOCH) // timedelta(microseconds=1)


def _link(row: Row) -> Link:
    stream, version, topic, state, position, hash = row
    state = state.encode() if isinstance(state, str) else state
    fields = {"originator_id": stream, "originator_version": version, "topic": topic, "state": state}
    fields["id"], fields["hash"] = position, hash
    return built(Link, fields)


def _bounds(stream: UUID | str, gt: int | None, lte: int | None) -> list[Any]:
    return [stream, min(gt or 0, _LAST), _LAST if lte is None else min(lte, _LAST)]


def _order(desc: bool) -> str:
    return f"ORDER BY originator_version {'DESC' if desc else 'ASC'} LIMIT ?"


class EventRecorder(ApplicationRecorder):
    def __init__(self, database: Database) -> None:
        self._database = database

    def append(
        self,
        heads: Iterable[tuple[str, str | None]],
        events: Sequence[EventRow],
        snapshots: Sequence[SnapshotRow] = (),
        requests: Sequence[RequestRow] = (),
    ) -> None:
        """One durable commit. Raises Clash if a stream's last hash is not the one given, or a key is taken."""
        # PostgreSQL's jsonb holds at most 256 MB, so a large import's events go in several rows of the one statement.
        first, *rest = [events[at : at + EVENTS_IN_A_ROW] for at in range(0, len(events) or 1, EVENTS_IN_A_ROW)]
        rows = [(list(heads), first, snapshots, requests), *(((), more, (), ()) for more in rest)]
        columns = [msgspec.json.encode(column).decode() for row in rows for column in row]
        values = ", ".join(["(?, ?, ?, ?)"] * len(rows))
        self._database.append(f"INSERT INTO appends (heads, events, snapshots, requests) VALUES {values}", columns)

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> NoReturn:
        raise TypeError("An event needs its place in the hash chain. Record it through the ledger.")

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> list[Link]:
        parameters = [*_bounds(originator_id, gt, lte), limit or _LAST]
        return list(map(_link, self._database.query(f"{_LINK} WHERE {_RANGE} {_order(desc)}", parameters)))

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> list[Link]:
        after = (start or 0) - inclusive_of_start
        among = f"AND topic IN ({', '.join('?' * len(topics))})" if topics else ""
        sql = f"{_LINK} WHERE id > ? AND id <= ? {among} ORDER BY id LIMIT ?"
        return list(map(_link, self._database.query(sql, [after, _LAST if stop is None else stop, *topics, limit])))

    def max_notification_id(self) -> int:
        return int(self._database.query("SELECT coalesce(max(id), 0) FROM stored_events")[0][0])

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> NoReturn:
        raise TypeError("SQLite has no subscriptions, so followers poll the notification log.")

    def streams(self, kind: str, after: str, limit: int) -> list[str]:
        """The names, without their `kind/`, of streams in order."""
        sql = """SELECT originator_id FROM stored_events
            WHERE originator_version = 1 AND originator_id > ? AND originator_id < ? ORDER BY originator_id LIMIT ?"""
        rows = self._database.query(sql, [f"{kind}/{after}", f"{kind}0", limit])  # "0" sorts straight after "/"
        return [stream.partition("/")[2] for (stream,) in rows]

    def streams_between(self, after: int, through: int) -> set[str]:
        """Those with an event in that stretch of the whole record."""
        sql = "SELECT DISTINCT originator_id FROM stored_events WHERE id > ? AND id <= ?"
        return {stream for (stream,) in self._database.query(sql, [after, through])}

    def requests(self, keys: Sequence[str]) -> Iterator[RequestRow]:
        for some in (keys[start : start + 500] for start in range(0, len(keys), 500)):
            marks = ", ".join("?" * len(some))
            sql = f"SELECT key, fingerprint, answer, answered_at FROM requests WHERE key IN ({marks})"
            yield from (RequestRow(*row) for row in self._database.query(sql, list(some)))


class SnapshotRecorder(AggregateRecorder):
    def __init__(self, database: Database) -> None:
        self._database = database

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> NoReturn:
        raise TypeError("A snapshot is stored in the same commit as its event.")

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> list[StoredEvent]:
        parameters = [*_bounds(originator_id, gt, lte), SNAPSHOT_TOPIC, limit or _LAST]
        return self._select(f"{_SNAPSHOT} WHERE {_RANGE} AND topic = ? {_order(desc)}", parameters)

    def latest_by(self, stream: str, time: datetime) -> list[StoredEvent]:
        """The last snapshot, if there is one, that holds nothing later than this time."""
        sql = f"""{_SNAPSHOT} WHERE originator_id = ? AND valid_from <= ? AND topic = ? AND originator_version > 0
            ORDER BY valid_from DESC, originator_version DESC LIMIT 1"""
        return self._select(sql, [stream, microseconds(time), SNAPSHOT_TOPIC])

    def _select(self, sql: str, parameters: list[Any]) -> list[StoredEvent]:
        rows = self._database.query(sql, parameters)
        return [StoredEvent(stream, version, topic, state.encode()) for stream, version, topic, state in rows]
