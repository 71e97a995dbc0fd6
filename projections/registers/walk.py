"""Reading a period's entries, and on past its end until what began in it is finished."""

from bisect import bisect_left
from collections.abc import Callable, Iterator

from projections.record import Record
from projections.registers.entries import Corrections, Entry
from register.section.state import Section

# Some entries follow a row's closing: a signal put back, a time advised, a token inserted.
AFTERMATH = 40
# After this many entries that leave an unfinished matter as it was, leap to where it next changes.
PATIENCE = 1000

Unfinished = Callable[[Section], object]


def walk(corrections: Corrections, section_id: str, unfinished: Unfinished = lambda section: None) -> Iterator[Entry]:
    """Every entry of the period, with some on either side of it.

    `unfinished` picks from a state what the reader still waits on, and is falsy when there is nothing.
    A block that stands for months costs a search of the snapshots, not a reading of those months.
    """
    record = corrections.period.record
    span = record.span(section_id, *corrections.period.bounds)
    start: int | None = span[0] if span else None
    while span and start is not None:
        steps, start, quiet = record.steps(section_id, start), None, 0
        for step in steps:
            yield Entry(step, corrections)
            if step.event.originator_version <= span[1]:
                continue
            awaited = unfinished(step.after)
            quiet = quiet + 1 if awaited == unfinished(step.before) else 0
            if not awaited and quiet >= AFTERMATH:
                return
            if quiet >= PATIENCE:
                start = max(_next_change(record, step.after, unfinished) - AFTERMATH, step.after.version + 1)
                break


def _next_change(record: Record, section: Section, unfinished: Unfinished) -> int:
    awaited = unfinished(section)
    versions = range(section.version + 1, record.archive.section(section.id).version + 1)
    return versions.start + bisect_left(
        versions, True, key=lambda version: unfinished(record.archive.section(section.id, version)) != awaited
    )
