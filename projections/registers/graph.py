"""The train graph of a line for a day: who was in which section, from when to when."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import accumulate, pairwise
from typing import NamedTuple

from projections.reading.record import Record
from projections.registers import passages
from projections.registers.entries import Corrections
from projections.registers.rows import Passage
from projections.registers.scope import Period, Scope
from projections.registers.views import Json, plain_value
from projections.registers.walk import rewound_span, walk
from register.application.access import Viewer
from register.catalogue import facts as f
from register.kernel.errors import Invalid, NotFound
from register.kernel.message import say
from register.section.model.layout import Layout
from register.section.model.state import Section
from register.station.state import Station

MOST_SECTIONS = 50
_PLOTTED = (f.TrainEntered, f.IrregularEntryReported, f.TrainArrived, f.TrainReturned, f.LineClosed, f.TicketIssued)


class Run(NamedTuple):
    """One train in one section."""

    section: str
    row: Passage

    @property
    def entered(self) -> datetime:
        return self.row.times["entered"].value

    @property
    def came_out(self) -> datetime | None:
        time = self.row.times.get("arrived") or self.row.times.get("returned")
        return time.value if time else None


@dataclass(frozen=True)
class Graph:
    period: Period
    layouts: Sequence[Layout]
    stations: list[Station]
    distances: dict[str, float]
    unit: str  # km, or minutes of running time unless every section has a length
    runs: list[Run]


def line_of(record: Record, *, stations: Sequence[str] = (), sections: Sequence[str] = ()) -> list[Layout]:
    """The sections of a line, which is named by its stations or by its sections, in order."""
    field = "sections" if sections else "stations"
    if bool(stations) == bool(sections):
        raise Invalid(field, say("Name the line by either `stations` or `sections`, in order, with commas between."))
    if not 1 <= (len(sections) or len(stations) - 1) <= MOST_SECTIONS:
        raise Invalid(
            field, say("A line has from 1 to {most} sections, and so at least two stations.", most=MOST_SECTIONS)
        )
    layouts = [record.archive.section(section, 1).layout for section in sections]
    layouts += [_between(record, *pair) for pair in pairwise(stations)]
    _stations_along(layouts, field)
    return layouts


def _between(record: Record, one: str, other: str) -> Layout:
    shared = [section for section in record.station(one).sections if section in record.station(other).sections]
    if one == other or len(shared) > 1:
        why = say("{one} and {other} do not name one section. Name the line by `sections`.", one=one, other=other)
        raise Invalid("stations", why)
    if not shared:
        raise NotFound(say("There is no section between {one} and {other}.", one=one, other=other))
    return record.archive.section(shared[0], 1).layout


def _stations_along(layouts: Sequence[Layout], field: str = "sections") -> list[str]:
    first, second = layouts[0].stations
    codes = [second if len(layouts) > 1 and first in layouts[1].stations else first]
    for layout in layouts:
        if codes[-1] not in layout.stations or layout.other(codes[-1]) in codes:
            why = say("Section {section} does not lead on from {station} to a further station.")
            raise Invalid(field, why.given(section=layout.id, station=codes[-1]))
        codes.append(layout.other(codes[-1]))
    return codes


def train_graph(period: Period, layouts: Sequence[Layout]) -> Graph:
    """With the names and distances that the day ended with."""
    eve = period.bounds[1] - timedelta.resolution
    layouts = [period.record.section_at(layout.id, eve).layout for layout in layouts]
    codes, in_km = _stations_along(layouts), all(layout.length_km for layout in layouts)
    lengths = [(in_km and layout.length_km) or layout.running_minutes for layout in layouts]
    distances = {code: round(far, 3) for code, far in zip(codes, accumulate(lengths, initial=0.0), strict=True)}
    runs = sorted((run for layout in layouts for run in _runs(period, layout)), key=lambda run: run.entered)
    return Graph(period, layouts, list(map(period.station, codes)), distances, "km" if in_km else "minutes", runs)


def _runs(period: Period, layout: Layout) -> Iterator[Run]:
    """Every train that was inside at some time of the day, whichever day it was asked."""
    scope, corrections = Scope(period, layout, layout.stations[0], Viewer()), Corrections(period, layout.id)
    rows: dict[int | None, Passage] = {}

    def unfinished(section: Section) -> object:
        return [movement for movement in section.movements if movement.id in rows]

    for entry in walk(corrections, rewound_span(corrections, lambda section: section.movements), unfinished):
        if entry.opens_row and entry.day <= period.last and entry.after.movement(entry.row):
            rows[entry.row] = passages.opened(entry, scope)
        if entry.row in rows and (isinstance(entry.fact, _PLOTTED) or entry.train.struck):
            passages.write(rows[entry.row], entry, scope)
        passages.redden(rows, entry)
    start, end = period.bounds
    runs = (Run(layout.id, row) for row in rows.values() if "entered" in row.times)
    return (run for run in runs if run.entered < end and (run.came_out or period.record.clock()) >= start)


def run_view(run: Run) -> Json:
    row = run.row
    return {
        "train": row.train.value,
        "category": row.category,
        "section": run.section,
        "row": row.id,
        "line": row.line,
        "from": row.sender,
        "to": row.receiver,
        **{name: plain_value(row.times.get(name)) for name in ("entered", "arrived", "returned")},
        "outcome": row.outcome,
        "red": row.red,
    }


def graph_view(graph: Graph) -> Json:
    stations = [{"code": s.code, "name": s.name, "distance": graph.distances[s.code]} for s in graph.stations]
    return {
        "date": graph.period.first.isoformat(),
        "unit": graph.unit,
        "stations": stations,
        "sections": [layout.id for layout in graph.layouts],
        "rows": [run_view(run) for run in graph.runs],
    }
