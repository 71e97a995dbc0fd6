"""Recreating the index and the snapshots from the events, while stations go on logging.

No table is emptied. Each row is worked out afresh, and written only if the stored one differs. So a
reader never finds less than was there before, and the write lock is held seldom and briefly.
"""

import time
from dataclasses import dataclass, field
from itertools import islice

from projections.evidence.chain import Chain
from projections.evidence.index_audit import TABLES, Difference, IndexAudit
from projections.evidence.refolding import outdate_days
from projections.evidence.report import Fault, Progress, unwatched
from projections.evidence.scratch import open_scratch
from projections.evidence.snapshot_audit import Mend, SnapshotAudit
from projections.evidence.stored import links_of
from projections.evidence.verify import every_stream
from projections.reading.index import entries_of, lock_index
from projections.reading.tables import restore_tables
from register.store.archive import Archive
from register.store.database import Database

ROWS_IN_ONE_COMMIT = 1000
PAUSE_SECONDS = 0.1  # between full commits, since SQLite's writers poll for the lock and do not queue
_TRACK = "UPDATE tracking SET notification_id = ? WHERE application_name = 'index' AND "


@dataclass
class Rebuilt:
    events: int = 0
    index_rows: int = 0  # written or removed
    snapshots: int = 0
    faults: list[Fault] = field(default_factory=list)  # broken chains, whose index was left as it was


def rebuild(archive: Archive, progress: Progress = unwatched) -> Rebuilt:
    database, done = archive.database, Rebuilt()
    restore_tables(database)
    last_id = _bring_back_tracking(database)
    with open_scratch() as scratch:
        index = IndexAudit(database, scratch, last_id)
        for stream in every_stream(database):
            index.begin(stream)
            snapshots, chain = SnapshotAudit(database, stream), Chain(stream)
            for page in chain.follow(links_of(database, stream)):
                index.take(page)
                done.snapshots += _mend_snapshots(database, stream, list(snapshots.take(page)))
                done.events += len(page)
                progress(done.events, max(done.events, last_id))
            if chain.fault:
                done.faults.append(chain.fault)
                continue
            done.snapshots += _mend_snapshots(database, stream, list(snapshots.beyond_the_end()))
            differences = index.differences()
            while batch := list(islice(differences, ROWS_IN_ONE_COMMIT)):
                _mend_index(archive, chain, batch)
                done.index_rows += len(batch)
                if len(batch) == ROWS_IN_ONE_COMMIT:
                    time.sleep(PAUSE_SECONDS)
    outdate_days(archive, {fault.stream for fault in done.faults})
    if not done.faults:
        database.query(_TRACK + "notification_id < ?", [last_id, last_id])
    return done


def _bring_back_tracking(database: Database) -> int:
    """Returns the last event's id. A position beyond it would keep new events out of the index."""
    with database.transaction() as transaction:
        transaction.query("INSERT INTO tracking VALUES ('index', 0) ON CONFLICT DO NOTHING")
        lock_index(transaction)
        last_id = int(transaction.query("SELECT coalesce(max(id), 0) FROM stored_events")[0][0])
        transaction.query(_TRACK + "notification_id > ?", [last_id, last_id])
    return last_id


def _upsert(table: str, key: tuple[str, ...], rest: tuple[str, ...]) -> str:
    """It finds its row by the key's index. A DELETE planned while the table was empty would scan it for each row."""
    update = "UPDATE SET " + ", ".join(f"{column} = excluded.{column}" for column in rest) if rest else "NOTHING"
    marks = ", ".join("?" * len((*key, *rest)))
    return f"INSERT INTO {table} VALUES ({marks}) ON CONFLICT ({', '.join(key)}) DO {update}"


def _mend_snapshots(database: Database, stream: str, mends: list[Mend]) -> int:
    if mends:
        with database.transaction() as transaction:
            sql = "DELETE FROM stored_snapshots WHERE originator_id = ? AND originator_version = ?"
            transaction.many(sql, [(stream, mend.version) for mend in mends if not mend.row])
            key, rest = ("originator_id", "originator_version"), ("topic", "state", "valid_from")
            sql = _upsert("stored_snapshots", key, rest)
            transaction.many(sql, [mend.row for mend in mends if mend.row])
    return len(mends)


def _mend_index(archive: Archive, chain: Chain, differences: list[Difference]) -> None:
    owner = chain.stream.partition("/")[2]
    with archive.database.transaction() as transaction:
        lock_index(transaction)
        for name, table in TABLES.items():
            own = [each for each in differences if each.table == name]
            key = (table.kind, *table.key)
            match = " AND ".join(f"{column} = ?" for column in key)
            transaction.many(f"DELETE FROM {name} WHERE {match}", [(owner, *x.key) for x in own if not x.span])
            rows = [(owner, *each.key, *each.span[: len(table.span)]) for each in own if each.span]
            transaction.many(_upsert(name, key, table.span), rows)
        # Events recorded since the stream was read may have been indexed into the rows just replaced.
        entries_of(archive.stream(chain.stream, chain.version)).write(transaction)
