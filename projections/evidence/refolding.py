"""The part of rebuilding that concerns the stored findings and register rows. Readers may go on meanwhile."""

from collections.abc import Collection

from projections.backlog import backlog, worked_days
from projections.evidence.days_audit import SHOWN, review_differences, reviewed_places, stray_days
from projections.evidence.report import Progress, unwatched
from projections.evidence.stored import LAST, names_in
from projections.findings import table
from projections.reading.index import lock_index
from projections.reading.record import Record
from projections.reading.revisions import OUTDATE
from register.kernel.errors import NotFound, Unreadable
from register.reviews import review_stream
from register.store.archive import Archive

_AT_A_TIME = 20


def outdate_days(archive: Archive, broken: Collection[str | None]) -> None:
    """Has every day folded again before it is next shown, and makes the reviews' rows agree with their events."""
    for stream in names_in(archive.database, "folded_days", "stream"):
        archive.database.query(OUTDATE + "stream = ?", [stream])
    for place in (place for place in reviewed_places(archive) if review_stream(place) not in broken):
        wrong, missing = review_differences(archive, place, LAST)
        with archive.database.transaction() as transaction:
            lock_index(transaction)
            sql = "DELETE FROM findings WHERE day = ? AND stream = ? AND id = ? AND review = ?"
            transaction.many(sql, [row[:4] for row in wrong])
            table.insert(transaction, missing)


def refold(record: Record, progress: Progress = unwatched) -> tuple[int, list[str]]:
    """Call it once the index is rebuilt. Returns how many days it stored, and why any could not be."""
    database, faults = record.archive.database, set[str]()
    record.index.catch_up()
    for stray in stray_days(record):
        with database.transaction() as transaction:
            for name, shown in SHOWN.items():
                transaction.query(f"DELETE FROM {name} WHERE {shown} AND day = ? AND stream = ?", stray)
    extent = worked_days(record)
    # About how many steps there are: a stream's findings take part of one each day, and a section's registers one.
    shares = {stream: 1 / _AT_A_TIME + stream.startswith("section/") for stream in extent.streams}
    steps = round(sum(((extent.last - first).days + 1) * shares[stream] for stream, first in extent.streams.items()))
    for done, step in enumerate(backlog(record, _AT_A_TIME), 1):
        progress(done, max(done, steps))
        try:
            step()
        except (NotFound, Unreadable) as error:  # a stream is missing or damaged, which is for `tsr verify` to explain
            faults.add(str(error))
    return database.query("SELECT count(*) FROM folded_days WHERE reach >= 0")[0][0], sorted(faults)
