"""Reading a period's entries, and as much on either side as it takes to see each matter whole."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from datetime import timedelta

from projections.reading.record import Record
from projections.registers.entries import Corrections, Entry
from register.kernel.immutable import replace
from register.section.model.state import Section
from register.store.archive import SNAPSHOT_EVERY

# Some entries follow a row's closing: a signal put back, a time advised, a token inserted.
AFTERMATH = 40
# After this many entries that leave an unfinished matter as it was, leap to where it next changes.
PATIENCE = 1000

# What a reader cares about in a state. It is falsy when there is nothing.
Matter = Callable[[Section], object]
Span = tuple[int, int]


def period_span(corrections: Corrections) -> Span | None:
    period = corrections.period
    return period.record.span(corrections.section_id, *period.bounds)


def rewound_span(corrections: Corrections, standing: Matter) -> Span | None:
    """The period's versions, from before whatever was standing as it began."""
    record, span = corrections.period.record, period_span(corrections)
    eve = corrections.period.bounds[0] - timedelta.resolution
    section = record.section_at(corrections.section_id, eve)
    if not (span or standing(section)):
        return None
    # An entry may be dated days back, so the span can begin well after midnight's version, or before it.
    last, stride = max(span[1] if span else 0, section.version), SNAPSHOT_EVERY
    if span and span[0] <= section.version:
        section = record.archive.section(section.id, max(span[0] - 1, 1))
    held = {each.id for each in (*section.movements, *section.blocks)}
    while section.version > 1 and standing(_with_only(section, held)):
        section, stride = record.archive.section(section.id, max(section.version - stride, 1)), stride * 2
    return section.version + 1, last


def _with_only(section: Section, rows: set[int]) -> Section:
    """A busy line always has some train in hand. Only these are being traced back."""
    movements = tuple(movement for movement in section.movements if movement.id in rows)
    return replace(section, movements=movements, blocks=tuple(block for block in section.blocks if block.id in rows))


def walk(
    corrections: Corrections, span: Span | None, unfinished: Matter = lambda section: None, with_struck: bool = False
) -> Iterator[Entry]:
    """The entries of the span, and those after it until nothing is unfinished.

    A block that stands for months costs a search of the snapshots, not a reading of those months.
    """
    record = corrections.period.record
    start: int | None = span[0] if span else None
    while span and start is not None:
        steps, start, quiet = record.transitions(corrections.section_id, start), None, 0
        for step in steps:
            if with_struck or not step.event.struck_by:
                yield Entry(step, corrections)
            if step.after.version <= span[1]:
                continue
            awaited = unfinished(step.after)
            quiet = quiet + 1 if awaited == unfinished(step.before) else 0
            if not awaited and quiet >= AFTERMATH:
                return
            if quiet >= PATIENCE:
                leap, quiet = _next_change(record, step.after, unfinished) - AFTERMATH, 0
                if leap > step.after.version + 1:
                    start = leap
                    break


def _next_change(record: Record, section: Section, unfinished: Matter) -> int:
    awaited = unfinished(section)
    versions = range(section.version + 1, record.archive.section(section.id).version + 1)
    return versions.start + bisect_left(
        versions, True, key=lambda version: unfinished(record.archive.section(section.id, version)) != awaited
    )
