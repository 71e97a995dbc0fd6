"""Keeping what has been folded from a stream's day, for as long as it holds.

A stored day is outdated by an event that it could have read (`revisions`), by the clock (`watched`), or by a change
of release or zone. Whoever next wants it folds it again.
"""

import zlib
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from functools import cache
from hashlib import sha256
from pathlib import Path
from time import monotonic
from typing import NamedTuple

import projections
import register
from projections.reading.index import lock_index
from projections.reading.record import Record
from projections.reading.revisions import OUTDATE
from projections.reading.watched import Basis, Watched, watching
from register.kernel.clock import EPOCH
from register.kernel.errors import Unreadable
from register.store.database import Transaction
from register.store.recorders import microseconds

FINDINGS = ""  # the `part` that is no register
HOLDS = "edition = ? AND valid_from <= ? AND valid_until >= ?"
THIS_DAY = "part = ? AND day = ? AND stream = ?"
DAMAGED = "What is stored for {stream} on {day} is damaged. Run `tsr verify`, and then `tsr rebuild`."
_DAYS_IN_ONE_COMMIT, _SECONDS_FOR_ONE_COMMIT = 40, 0.5
_LAST_ID = "SELECT coalesce(max(id), 0) FROM stored_events"


class Key(NamedTuple):
    part: str
    day: str
    stream: str

    @property
    def date(self) -> date:
        return date.fromisoformat(self.day)

    @property
    def name(self) -> str:
        return self.stream.partition("/")[2]


class Content(NamedTuple):
    """What a fold gives to be stored."""

    body: bytes
    ends: Sequence[str] = ()  # the stations whose refusals it has read
    write: Callable[[Transaction], None] = lambda transaction: None  # its rows in other tables
    still_holds: Callable[[Transaction], bool] = lambda transaction: True  # whatever else it was made from


Fold = Callable[[Watched, Key], Content]


class _Folded(NamedTuple):
    key: Key
    content: Content
    basis: Basis
    last_id: int  # it takes in at least the events up to this one


@cache
def release() -> str:
    """Stands for the program that folds, so that no change to a detector or a sentence can leave old results."""
    digest = sha256()
    for package in (register, projections):
        for source in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:12]


def holding(record: Record) -> list[str | int]:
    """The parameters of HOLDS, at present."""
    now = microseconds(record.clock())
    return [f"{release()} {record.zone}", now, now]


def calendar(record: Record, streams: Sequence[str] | None = None) -> tuple[dict[str, date], date]:
    """The first day of each of these streams, by default every section and station, and the last day of any."""
    firsts, latest = dict[str, date](), record.clock()
    for kind in ("section", "station"):
        hours = f"FROM {kind}_hours WHERE {kind} = substr(originator_id, 9)"
        if streams is None:
            among, parameters = "originator_id > ? AND originator_id < ?", [f"{kind}/", f"{kind}0"]
        elif parameters := [each for each in streams if each.startswith(f"{kind}/")]:
            among = f"originator_id IN ({marks(parameters)})"
        else:
            continue
        if record.archive.database.dialect == "postgresql":  # or its index is of no use
            hours += ' COLLATE "default"'
        sql = f"""SELECT originator_id, (SELECT min(hour) {hours}), (SELECT max(hour) {hours})
            FROM stored_events WHERE originator_version = 1 AND {among}"""
        rows = [row for row in record.archive.database.query(sql, parameters) if row[1] is not None]
        firsts |= {stream: (EPOCH + timedelta(hours=first - 12)).date() for stream, first, _ in rows}  # in any zone
        latest = max(latest, EPOCH + timedelta(hours=max((row[2] for row in rows), default=0) + 1))
    return firsts, record.day_of(latest)


def marks(values: Sequence[object]) -> str:
    return ", ".join("?" * len(values))


def unpacked(key: Key, body: bytes) -> bytes:
    try:
        return zlib.decompress(body)
    except (zlib.error, TypeError) as error:
        raise Unreadable(DAMAGED.format(**key._asdict())) from error


def store(record: Record, keys: Iterable[Key], fold: Fold) -> None:
    """Folds each day and stores it. The write lock is not held while folding."""
    batch: list[_Folded] = []
    began = monotonic()
    for key in keys:
        [(last_id,)] = record.archive.database.query(_LAST_ID)
        watched = watching(record, key.date, record.clock())
        content = fold(watched, key)
        batch.append(_Folded(key, content._replace(body=zlib.compress(content.body, 3)), watched.basis, last_id))
        if len(batch) == _DAYS_IN_ONE_COMMIT or monotonic() - began > _SECONDS_FOR_ONE_COMMIT:
            _commit(record, batch)
            batch, began = [], monotonic()
    if batch:
        _commit(record, batch)


def _commit(record: Record, batch: list[_Folded]) -> None:
    edition = holding(record)[0]
    with record.archive.database.disposable() as transaction:
        lock_index(transaction)  # so an event that is not yet here will be indexed, and outdate these, afterwards
        [(last_id,)] = transaction.query(_LAST_ID)
        for key, content, basis, folded_id in batch:
            newer = f"SELECT 1 FROM folded_days WHERE {THIS_DAY} AND last_id > ? AND last_id <= ?"
            if last_id > folded_id and transaction.query(newer, [*key, folded_id, last_id]):
                continue
            for table in ("folded_days", "folded_bodies"):
                transaction.query(f"DELETE FROM {table} WHERE {THIS_DAY}", key)
            row = [*key, " ".join(["", *content.ends, ""]), edition, folded_id, *vars(basis).values()]
            transaction.query(f"INSERT INTO folded_days VALUES ({marks(row)})", row)
            transaction.query("INSERT INTO folded_bodies VALUES (?, ?, ?, ?)", [*key, content.body])
            content.write(transaction)
            streams = [key.stream, *(f"station/{code}" for code in content.ends)]
            overtaken = last_id > folded_id and any(_has_moved(transaction, each, folded_id) for each in streams)
            if overtaken or not content.still_holds(transaction):
                transaction.query(
                    OUTDATE + THIS_DAY, key
                )  # it is new enough for the reader who folded it, and no other


def _has_moved(transaction: Transaction, stream: str, since_id: int) -> bool:
    sql = "SELECT id FROM stored_events WHERE originator_id = ? ORDER BY originator_version DESC LIMIT 1"
    return any(last > since_id for (last,) in transaction.query(sql, [stream]))
