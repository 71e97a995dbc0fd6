"""Verifying a database, in one pass and without writing to it, while stations go on logging."""

from collections.abc import Iterable, Iterator, Sequence

from projections.evidence.days_audit import audit_days
from projections.evidence.examiner import Examiner
from projections.evidence.index_audit import IndexAudit, indexed_streams
from projections.evidence.report import Fault, Progress, Report, so_many, unwatched
from projections.evidence.scratch import open_scratch
from projections.evidence.snapshot_audit import Mend, SnapshotAudit
from projections.evidence.stored import links_of, names_in, numbering_faults
from projections.reading.record import Record
from projections.sealing.checkpoint import Checkpoint
from projections.sealing.extension import in_words
from projections.sealing.memory import MemoryUnusable, open_memory
from register.kernel.errors import Unreadable
from register.restores import RESTORES
from register.section.model.state import section_stream
from register.station.state import station_stream
from register.store.cache import can_be_stored
from register.store.database import Database


def verify_database(record: Record, checkpoints: Sequence[Checkpoint] = (), progress: Progress = unwatched) -> Report:
    """Every stream, and the numbering of all events."""
    return verify_streams(record, None, checkpoints, progress)


def verify_section(record: Record, section_id: str, checkpoints: Sequence[Checkpoint] = ()) -> Report:
    """One section, with the stations and staff that it names, and any stream in the checkpoints."""
    named = (tip.stream for each in checkpoints for tip in each.tips)
    report = verify_streams(record, [*existing_sections(record, [section_id]), *named], checkpoints)
    report.notes += signers_word(record, section_id) if report.sound else []
    return report


def signers_word(record: Record, section_id: str | None = None) -> list[str]:
    """A note, if this installation has signed what the record lacks. It is no fault, since an old backup does too."""
    try:
        with open_memory(record.notary.memory, to_read=True) as memory:
            lost = record.notary.lost(memory, streams_of(record, [section_id]) if section_id else None)
    except (MemoryUnusable, Unreadable):  # most who verify have no access to it
        return []
    advice = (
        "That is to be expected of an old copy. If this is the live database, nothing more of those is sealed until a "
        "restore is declared with `tsr declare-restore`."
    )
    return [f"THIS RECORD DOES NOT EXTEND WHAT WAS SIGNED. {in_words(lost)} {advice}"] if lost else []


def existing_sections(record: Record, section_ids: Iterable[str]) -> list[str]:
    """Their streams. Nothing is decoded, so a damaged section is still found."""
    streams = list(dict.fromkeys(map(section_stream, section_ids)))
    for stream in streams:
        if not (can_be_stored(stream) and record.archive.database.versions([stream])[stream]):
            raise record.archive.no_such_section(stream.partition("/")[2])
    return streams


def streams_of(record: Record, section_ids: Sequence[str]) -> list[str]:
    """The streams of these sections and of the stations at their ends."""
    streams = existing_sections(record, section_ids)
    codes = (code for id in section_ids for code in record.archive.section(id, 1).layout.stations)
    return [*streams, *map(station_stream, codes)]


def every_stream(database: Database) -> list[str]:
    """Those that have events, and those that only a projection believes in."""
    names = (names_in(database, table, "originator_id") for table in ("stored_events", "stored_snapshots"))
    return sorted(indexed_streams(database).union(*names))


def verify_streams(
    record: Record, chosen: list[str] | None, checkpoints: Sequence[Checkpoint] = (), progress: Progress = unwatched
) -> Report:
    """Those chosen, the stations and staff that they name, and any declared restores. None means every stream."""
    database = record.archive.database
    indexed_id, last_id, tracking_faults = _position(record)
    with open_scratch() as scratch:
        claims = ((tip, each.at) for each in checkpoints for tip in each.tips)
        examiner = Examiner(scratch, claims, last_id, progress, total=last_id)
        index = IndexAudit(database, scratch, indexed_id)
        faults, seen = examiner.report.faults, 0
        try:
            for stream in examiner.with_named([*chosen, RESTORES] if chosen else every_stream(database)):
                seen += _verify_stream(database, examiner, index, stream, last_id)
            report = examiner.conclude(whole=chosen is None)
            if chosen is None:
                faults += numbering_faults(database, last_id)
                if seen != last_id and not faults:
                    message = f"The database holds {so_many(last_id, 'event')}, but its streams yield {seen:,}."
                    faults.append(Fault("numbering", message))
        except Unreadable as error:
            faults.append(Fault("numbering", f"Checking stopped after {so_many(seen, 'event')}. {error}"))
            report = examiner.report
    faults += tracking_faults
    audit_days(record, chosen, report)
    return report


def _position(record: Record) -> tuple[int, int, list[Fault]]:
    """The ids of the last event indexed and the last stored. An index that is behind is not at fault."""
    try:
        indexed, stored = record.index.position()
    except Unreadable as error:
        return 0, record.archive.recorder.max_notification_id(), [Fault("projection", str(error))]
    if isinstance(indexed, int) and 0 <= indexed <= stored:
        return indexed, stored, []
    message = f"The index stands at id {indexed}, but the events end at {stored}: the latest may be cut off."
    return 0, stored, [Fault("projection", message)]


def _verify_stream(database: Database, examiner: Examiner, index: IndexAudit, stream: str, last_id: int) -> int:
    """Returns how many of its events were there when verification began."""
    index.begin(stream)
    snapshots = SnapshotAudit(database, stream)
    seen, fault = 0, None
    for page in examiner.examine(stream, links_of(database, stream)):
        seen += sum(sound.link.id <= last_id for sound in page)
        index.take(page)
        fault = fault or next(_snapshot_faults(stream, snapshots.take(page)), None)
    if not examiner.chains[stream].fault:  # past a break, there is nothing to hold the projections against
        if fault := fault or next(_snapshot_faults(stream, snapshots.beyond_the_end()), None):
            examiner.report.faults.append(fault)
        differences = index.differences()
        if first := next(differences, None):
            rows = so_many(1 + sum(1 for _ in differences), "row")
            message = f"The index of {stream} differs from its events in {rows}: {first}."
            examiner.report.faults.append(Fault("projection", message, stream))
    return seen


def _snapshot_faults(stream: str, mends: Iterable[Mend]) -> Iterator[Fault]:
    for version, _, fault in mends:
        if fault:
            place = version if isinstance(version, int) else None
            yield Fault("projection", f"The snapshot at event {version} of {stream} {fault}.", stream, place)
