"""The days that are not yet stored, or no longer hold, in the order in which they are likely to be wanted."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import partial

from projections.findings.stored import Extent, extent_of, fold_day, incomplete_days, outdated
from projections.reading.days import HOLDS, Key, holding, store
from projections.reading.record import Record
from projections.registers.stored import fold_rows, is_kept, part_for
from register.application.access import AUDITOR
from register.kernel.errors import Unreadable

Step = Callable[[], None]
_DAY = timedelta(days=1)


def worked_days(record: Record) -> Extent:
    """Those long after the last event are left to their readers, who will find them quick to fold."""
    archive = record.archive
    latest = [
        archive.decode(link).recorded_at for link in archive.everything(archive.recorder.max_notification_id() - 1)
    ]
    return extent_of(record, None, None, record.day_of(max(latest, default=record.clock())) + _DAY)


def backlog(record: Record, at_a_time: int = 1) -> Iterator[Step]:
    """A step that fails hinders no other. Yesterday comes first, and today last."""
    extent, today = worked_days(record), record.day_of(record.clock())
    ended = extent._replace(last=min(extent.last, today - _DAY))
    yield from _findings(record, ended, at_a_time)
    for stream in (stream for stream in extent.streams if stream.startswith("section/")):
        yield lambda: None  # so that the follower can pause, since looking takes time too
        yield from _registers(record, stream, ended)
    yield from _findings(record, extent._replace(first=today, last=min(today, extent.last)), at_a_time)


def _findings(record: Record, extent: Extent, at_a_time: int) -> Iterator[Step]:
    """A station's day is made from its sections' days."""
    for day in incomplete_days(record, extent):
        for kind in ("section/", "station/"):
            keys = [x for x in outdated(record, extent._replace(first=day, last=day)) if x.stream.startswith(kind)]
            for start in range(0, len(keys), at_a_time):
                yield partial(store, record, keys[start : start + at_a_time], fold_day)


def _registers(record: Record, stream: str, extent: Extent) -> Iterator[Step]:
    """As a supervisor sees them. Other views are stored when they are first read."""
    sql = f"SELECT part, day FROM folded_days WHERE stream = ? AND part <> '' AND {HOLDS}"
    stored = set(record.archive.database.query(sql, [stream, *holding(record)]))

    def fold(keys: list[Key]) -> None:
        store(record, (key for key in keys if is_kept(record, key)), fold_rows)

    try:
        parts = [
            part_for(code, AUDITOR) for code in record.archive.section(stream.partition("/")[2], 1).layout.stations
        ]
    except Unreadable:
        return  # its findings have said so
    day = extent.last
    while day >= extent.streams[stream]:
        if keys := [Key(part, str(day), stream) for part in parts if (part, str(day)) not in stored]:
            yield partial(fold, keys)
        day -= _DAY
