"""The part of rebuilding that concerns the stored findings and register rows. Readers may go on meanwhile."""

from collections.abc import Collection

from projections.backlog import backlog
from projections.evidence.days_audit import SHOWN, review_differences, reviewed_places, stray_days
from projections.evidence.report import Fault, Progress, unwatched
from projections.evidence.stored import LAST, names_in
from projections.findings import table
from projections.findings.stored import extent_of
from projections.reading.index import lock_index
from projections.reading.record import Record
from projections.reading.revisions import OUTDATE
from register.kernel.errors import Unreadable
from register.reviews import review_stream
from register.store.archive import Archive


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


def refold(record: Record, progress: Progress = unwatched) -> tuple[int, list[Fault]]:
    """Call it once the index is rebuilt. Returns how many days it stored, and why any could not be."""
    database, faults = record.archive.database, dict[str, Fault]()
    record.index.catch_up()
    for stray in stray_days(record):
        with database.transaction() as transaction:
            for name, shown in SHOWN.items():
                transaction.query(f"DELETE FROM {name} WHERE {shown} AND day = ? AND stream = ?", stray)
    extent = extent_of(record, None, None, None)
    # About a step for each stream's findings and each section's registers, day by day.
    about = sum(((extent.last - x).days + 1) * (1 + each.startswith("section/")) for each, x in extent.streams.items())
    for done, step in enumerate(backlog(record), 1):
        progress(done, max(done, about))
        try:
            step()
        except Unreadable as error:
            faults[str(error)] = Fault("projection", str(error))
    return database.query("SELECT count(*) FROM folded_days WHERE reach >= 0")[0][0], list(faults.values())
