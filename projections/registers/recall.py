"""An earlier train as the register shows it. The section's state keeps only what was first logged."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from projections.registers.entries import Corrections, Entry
from register.catalogue import facts as f
from register.kernel.event import Event, row_of
from register.section.model.state import PastTrain

_PAGE = 50
_FURTHEST = 1000  # entries back; beyond that, the times first logged are quoted


class Recalled(NamedTuple):
    train: str
    left: datetime | None
    came_out: datetime


def recall(past: PastTrain, since: Entry) -> Recalled:
    corrections, period = since.corrections, since.corrections.period
    left = period.minute(past.entered_at) if past.entered_at else None
    came_out = None
    for event in _backwards(since):
        if row_of(event.fact) != past.row:
            continue
        if isinstance(event.fact, f.TrainArrived | f.TrainReturned):
            came_out = came_out or _shown(event, corrections)
        elif isinstance(event.fact, f.TrainEntered | f.IrregularEntryReported):
            left = _shown(event, corrections)
            break
    return Recalled(corrections.train(past.row, past.train).value, left, came_out or period.minute(past.came_out_at))


def _shown(event: Event, corrections: Corrections) -> datetime:
    corrections.fetch(corrections.period.record.day_of(event.filed_at))
    return corrections.time(event, event.originator_version).value


def _backwards(since: Entry) -> Iterator[Event]:
    archive, latest = since.corrections.period.record.archive, since.before.version
    for through in range(latest, max(latest - _FURTHEST, 0), -_PAGE):
        yield from reversed(list(archive.stream(since.event.originator_id, max(through - _PAGE, 0), through)))
