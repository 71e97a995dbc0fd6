"""The day's registers, printed into the demo's folder."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from pathlib import Path

from api.demo.line import Line
from projections.reading.record import Record
from projections.registers.documents import Document, graph_document, register_document
from register.application.access import AUDITOR
from register.section.model.layout import Layout

SHORT_LINE = 7  # sections. A longer line is printed from one end of each, which takes half the time.


def print_papers(
    record: Record, line: Line, first: date, last: date, folder: Path, progress: Callable[[int, int], None]
) -> dict[str, Path]:
    """Returns the path of the `graph`, and of each section's register at its first end that is not on paper."""
    wanted: list[tuple[str, Callable[[], Document]]] = [
        ("graph", partial(graph_document, record, line.layouts, first, "pdf"))
    ]
    for layout in line.layouts:
        both_ends = layout is line.layouts[0] or len(line.layouts) <= SHORT_LINE
        ends = line.staffed_ends(layout)[: 2 if both_ends else 1]
        wanted += ((layout.id, paper) for paper in _papers(record, layout, ends, first, last))
    paths: dict[str, Path] = {}
    for done, (about, paper) in enumerate(wanted, 1):
        document = paper()
        path = folder / document.file_name
        path.write_bytes(document.body)
        paths.setdefault(about, path)
        progress(done, len(wanted))
    return paths


def _papers(
    record: Record, layout: Layout, ends: list[str], first: date, last: date
) -> Iterator[Callable[[], Document]]:
    """The Train Signal Register, and the other registers only where they have something to show."""
    for station in ends:
        names = ["tsr"]
        end = record.archive.section(layout.id).end(station)
        names += ["tokens"] if layout.token_class else []
        names += ["counters"] if any(reading for _, reading in end.counters) else []
        names += ["failures", "forms"] if end.tickets_issued else []
        for name in names:
            yield partial(
                register_document,
                record,
                name,
                "pdf",
                station=station,
                section=layout.id,
                first=first,
                last=last,
                viewer=AUDITOR,
            )
