"""The composition root: the one place where a database, a clock and the service are put together."""

import gc
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from zoneinfo import ZoneInfo

from api.service import Service
from projections.findings.table import keep_reviewed
from projections.reading.index import Index
from projections.reading.passive_index import PassiveIndex
from projections.reading.record import Record
from projections.sealing.notary import Notary
from register.kernel.clock import Clock, system_clock, unguessable_pn
from register.store import read_only, schema
from register.store.archive import Archive
from register.store.ledger import Ledger

DEFAULT_ZONE = "Asia/Kolkata"
# A fold makes many objects and no cycles. At Python's default, a quarter of its time goes on looking for them.
OBJECTS_BETWEEN_COLLECTIONS = 50_000


def open_service(
    url: str,
    *,
    zone: str = DEFAULT_ZONE,
    clock: Clock = system_clock,
    draw_pn: Callable[[], int] = unguessable_pn,
    signing_key: Path | None = None,
    signer_memory: str | None = None,
    migrate: bool = False,
    deadline: float | None = None,
) -> Service:
    """Raises Unreadable unless the database is at this release's schema, or `migrate` brings it there."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    database = schema.connect(url)
    try:
        if migrate:
            schema.migrate(database)
        database.errands.deadline = deadline
        schema.require_current(database)
    except BaseException:
        database.close()
        raise
    archive, local = Archive(database), ZoneInfo(zone)
    record = Record(
        archive, Index(archive, keep_reviewed), local, clock, Notary(archive, clock, signing_key, signer_memory)
    )
    return Service(Ledger(archive, clock, local, draw_pn), record)


@contextmanager
def examine(
    url: str, *, zone: str = DEFAULT_ZONE, signing_key: Path | None = None, signer_memory: str | None = None
) -> Iterator[Record]:
    """The record, opened so that no byte of the database can change. It may be an earlier release's, unmigrated."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    with closing(read_only.connect(url)) as database:
        schema.missing(database)  # which refuses what is no register, or a later release's
        archive = Archive(database)
        notary = Notary(archive, system_clock, signing_key, signer_memory)
        yield Record(archive, PassiveIndex(archive), ZoneInfo(zone), system_clock, notary)
