"""Forgetting the answers to requests that nobody will retry.

The ids of journal entries, which have no fingerprint, are kept for ever. A journal may be sent again at any time, and
an entry too old to be reconciled is still recorded.
"""

import logging
from collections.abc import Iterator
from datetime import datetime
from threading import Event

from register.kernel.clock import Clock
from register.kernel.errors import RegisterError
from register.store.database import Database
from register.store.recorders import microseconds

DEFAULT_DAYS = 30
BATCH = 100
PAUSE_SECONDS = 0.1  # between batches, since on SQLite each holds the one write lock
REST_SECONDS = 600
_DAY = 86_400_000_000
_OLD = "FROM requests WHERE fingerprint <> '' AND answered_at < ?"
logger = logging.getLogger(__name__)


def prune(database: Database, now: datetime, days: int) -> Iterator[int]:
    """Deletes the answers of more than so many days ago, and yields the size of each batch."""
    cutoff = microseconds(now)
    # Only days of use count. Neither a long stoppage nor a clock that leaps ahead then expires what came just before.
    for _ in range(days):
        if (latest := database.query(f"SELECT max(answered_at) {_OLD}", [cutoff])[0][0]) is None:
            return
        cutoff = latest - _DAY
    sql = f"DELETE FROM requests WHERE key IN (SELECT key {_OLD} ORDER BY answered_at LIMIT {BATCH}) RETURNING 1"
    while deleted := database.query(sql, [cutoff]):
        yield len(deleted)


def keep_pruning(database: Database, clock: Clock, days: int, stopping: Event) -> None:
    """For a thread of its own. Whatever goes wrong here, stations go on logging."""
    while not stopping.is_set():
        try:
            for _ in prune(database, clock(), days):
                if stopping.wait(PAUSE_SECONDS):
                    return
        except RegisterError as error:
            logger.warning("Old answers were not pruned: %s", error)
        except Exception:
            logger.exception("Old answers were not pruned")
        stopping.wait(REST_SECONDS)
