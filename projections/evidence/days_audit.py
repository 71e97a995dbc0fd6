"""The stored findings and register rows, held against the events. It writes nothing.

Each day that could be shown is folded again. An outdated one is not, since a reader would first replace it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from projections.evidence.report import Fault, Report, so_many
from projections.evidence.stored import names_in
from projections.findings import stored as findings
from projections.findings import table
from projections.reading.days import FINDINGS, THIS_DAY, Key, calendar, release, unpacked
from projections.reading.index import Index
from projections.reading.record import Record
from projections.reading.revisions import revisions_of
from projections.registers import stored as registers
from register.kernel.clock import EPOCH
from register.kernel.errors import Unavailable, Unreadable
from register.reviews import review_stream
from register.store.archive import Archive
from register.store.database import Database, Row
from register.store.recorders import microseconds

# Of each table, the rows that a search for findings may use.
SHOWN = {"folded_days": "part = ''", "findings": "review = 0", "train_counts": findings.KINDS_COUNTED}


class _AsItStands(Index):
    def catch_up(self) -> None:
        """The days that unindexed events outdate are passed over instead."""


class _Stored(NamedTuple):
    """One day, as the tables have it."""

    basis: Row  # ends, edition, reach, valid_from, valid_until and last_id
    body: list[Row]
    findings: list[Row]
    counts: list[Row]


def audit_days(record: Record, chosen: Sequence[str] | None, report: Report) -> None:
    """Adds to the report at most one fault for each stream. One that is already at fault cannot be folded."""
    database, record = record.archive.database, replace(record, index=_AsItStands(record.archive))
    try:
        database.query("SELECT 1 FROM folded_days LIMIT 1")
    except Unreadable:
        return  # it is from the first release, and has not been upgraded
    try:
        report.faults += _faults(record, chosen, {fault.stream for fault in report.faults})
    except Unreadable as error:
        report.faults.append(Fault("projection", f"The stored findings and registers cannot be read. {error}"))
        return
    sql = "SELECT count(*) FROM folded_days WHERE reach >= 0 AND edition NOT LIKE ?"
    if chosen is None and (others := database.query(sql, [f"{release()} %"])[0][0]):
        report.notes.append(
            f"Not checked: {so_many(others, 'stored day')} of findings or register rows from another release. "
            "This release never shows them."
        )


def _faults(record: Record, chosen: Sequence[str] | None, passed_over: set[str | None]) -> Iterator[Fault]:
    strays = {stream: day for day, stream in stray_days(record)} if chosen is None else {}
    for stream in sorted(strays.keys() - passed_over):
        message = f"Findings are stored for {stream} on {strays[stream]}, when it had no register."
        yield Fault("projection", message, stream)
    streams = set(chosen or names_in(record.archive.database, "folded_days", "stream"))
    for stream in sorted(streams - passed_over - strays.keys()):
        if wrong := list(_wrong_days(record, stream)):
            places = so_many(len(wrong), "place")
            message = f"What is stored for {stream} differs from its events in {places}: {wrong[0]}."
            yield Fault("projection", message, stream)
    for place in sorted({each.partition("/")[2] for each in chosen}) if chosen else reviewed_places(record.archive):
        if review_stream(place) not in passed_over and _reviews_differ(record, place):
            message = f"The stored reviews of the findings of {place} differ from their events."
            yield Fault("projection", message, review_stream(place))


def _wrong_days(record: Record, stream: str) -> Iterator[str]:
    database = record.archive.database
    sql = "SELECT day, part FROM folded_days WHERE stream = ? AND edition LIKE ? AND valid_from <= valid_until"
    for day, part in sorted(database.query(sql, [stream, f"{release()} %"]), key=str):
        held = _read(database, key := Key(part, day, stream))
        if held and not _agrees(record, key, held) and not _is_overtaken(record, key, held):
            yield f"{'the findings' if part == FINDINGS else 'the register of ' + str(part).split(' ')[0]} for {day}"


def stray_days(record: Record) -> list[tuple[str, str]]:
    """Each day and stream with rows that could be shown, but would never be folded again."""
    database, held = record.archive.database, set[tuple[str, str]]()
    firsts, _ = calendar(record)
    for name, shown in SHOWN.items():
        for day in names_in(database, name, "day"):
            streams = database.query(f"SELECT DISTINCT stream FROM {name} WHERE {shown} AND day = ?", [day])
            is_a_date = _is_a_date(day)
            held |= {(day, x) for (x,) in streams if not (is_a_date and x in firsts and day >= str(firsts[x]))}
    firsts, _ = calendar(record)  # a stream may have been opened meanwhile
    return sorted(((day, x) for day, x in held if not (_is_a_date(day) and day >= str(firsts.get(x, "~")))), key=str)


def _is_a_date(day: object) -> bool:
    try:
        return str(date.fromisoformat(str(day))) == day
    except ValueError:
        return False


def _read(database: Database, key: Key) -> _Stored | None:
    sql = f"SELECT ends, edition, reach, valid_from, valid_until, last_id FROM folded_days WHERE {THIS_DAY}"
    if not (basis := database.query(sql, key)):
        return None
    body = database.query(f"SELECT body FROM folded_bodies WHERE {THIS_DAY}", key)
    if key.part != FINDINGS:
        return _Stored(basis[0], body, [], [])
    found = database.query("SELECT * FROM findings WHERE day = ? AND stream = ? AND review = 0", key[1:])
    counts = database.query(f"SELECT * FROM train_counts WHERE {findings.COUNTED_HERE}", key[1:])
    return _Stored(basis[0], body, [row[:-1] for row in found], counts)  # a status is checked with the reviews


def _agrees(record: Record, key: Key, held: _Stored) -> bool:
    """It is folded in its own zone, at the nearest moment to now at which it would be shown."""
    try:
        _, edition, _, valid_from, valid_until, _ = held.basis
        then = EPOCH + timedelta(microseconds=min(max(microseconds(record.clock()), valid_from), valid_until))
        record = replace(record, zone=ZoneInfo(edition.partition(" ")[2]), clock=lambda: then)
        body = unpacked(key, held.body[0][0])
        if key.part != FINDINGS:
            return body == registers.fold_rows(record, key).body
        rows = findings.rows_of(record, key)
        same_findings = {row[:-1] for row in rows.findings} == set(held.findings)
        return body == rows.content.body and same_findings and set(rows.counts) == set(held.counts)
    except Unavailable:
        raise
    except Exception:  # any column may hold anything
        return False


def _is_overtaken(record: Record, key: Key, held: _Stored) -> bool:
    """Whether it has been outdated or replaced since it was listed, or will be when the index has caught up."""
    archive, (indexed, stored) = record.archive, record.index.position()
    ends, _, reach, _, valid_until, _ = held.basis
    if valid_until == -1 or _read(archive.database, key) != held:
        return True
    unindexed = revisions_of(map(archive.decode, archive.everything(indexed, stored)))
    return isinstance(reach, int) and unindexed.outdate(key, str(ends), reach)


def reviewed_places(archive: Archive) -> list[str]:
    """Those that have reviews, and those that only the table believes in."""
    sql = "SELECT DISTINCT substr(id, 1, abs(length(id) - 22)) FROM findings WHERE review <> 0 OR status <> 'open'"
    return sorted({*archive.names("review"), *(str(place) for (place,) in archive.database.query(sql))})


def review_differences(archive: Archive, place: str, due_id: int) -> tuple[list[Row], list[table.Row]]:
    """The rows that should not be there, and those that should. Only the events up to `due_id` must be stored."""
    sql = "SELECT * FROM findings WHERE review <> 0 AND substr(id, 1, abs(length(id) - 22)) = ? AND id >= ? AND id < ?"
    found = archive.database.query(sql, [place, place, place + "\x7f"])  # before the events, so none is ahead of them
    wanted, due = {}, set()
    for link in archive.links(review_stream(place)):
        for row in table.kept_by(archive.decode(link)):
            wanted[row[:-1]] = row
            due |= {row[:-1]} if link.id <= due_id else set()
    # An earlier review's rows take on the status of the latest.
    latest = {row[2]: row[:-1] for row in sorted((x for x in found if x[:-1] in wanted), key=lambda row: row[3])}
    wrong = [row for row in found if row[:-1] not in wanted or row[-1] != wanted[latest[row[2]]].status]
    return wrong, [wanted[each] for each in due - ({row[:-1] for row in found} - {row[:-1] for row in wrong})]


def _reviews_differ(record: Record, place: str) -> bool:
    if any(review_differences(record.archive, place, record.index.position()[0])):
        return True
    sql = f"SELECT 1 FROM findings WHERE id >= ? AND id < ? AND status <> {table.LATEST_STATUS} LIMIT 1"
    return bool(record.archive.database.query(sql, [place, place + "\x7f"]))
