"""Drawing a train graph: time runs across, and distance down."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import pairwise
from math import atan2, cos, degrees, sin
from typing import NamedTuple

from projections.printing.drawings import Label, Shape, Stroke, Tone, draw, svg
from projections.printing.fonts import fitted
from projections.printing.pages import Heading, Page, Stationery, bind
from projections.registers.graph import Graph, Run
from projections.wording.times import long_date
from register.kernel.direction import isolated
from register.kernel.message import Message, joined, say

LEGEND = say(
    "Up trains are in blue. Heavy red: an entry in red ink. Dashed: the train has not come out, "
    "or was pushed back; how far it went is not known. Level dashes: standing at a station."
)
_NAMES = 104  # the room for the stations' names
_PAGES_A_DAY = 4
_TICK = timedelta(minutes=10)
_LONGEST_HALT = timedelta(hours=3)

Point = tuple[datetime, float]


class _Frame(NamedTuple):
    left: float
    top: float
    width: float
    height: float
    start: datetime
    end: datetime
    length: float
    size: float  # of its lettering

    def x(self, time: datetime) -> float:
        return self.left + self.width * ((time - self.start) / (self.end - self.start))

    def y(self, distance: float) -> float:
        return self.top + self.height * distance / self.length


def graph_svg(graph: Graph) -> bytes:
    start, end = (time.astimezone(UTC) for time in graph.period.bounds)
    height = min(max(64 * len(graph.layouts), 180), 1400)
    frame = _Frame(_NAMES * 1.7, 26, 2160, height, start, end, max(graph.distances.values()), 11)
    title = str(joined([say("Train graph"), _line_name(graph), long_date(graph.period.first)], ", "))
    legend = Label(frame.left, height + 66, str(LEGEND), 11, align="left")
    return svg(title, frame.left + frame.width + 24, height + 76, [*_shapes(graph, frame), legend])


def graph_pdf(graph: Graph, paper: Stationery) -> bytes:
    start, end = (time.astimezone(UTC) for time in graph.period.bounds)
    part, zone, pages = (end - start) / _PAGES_A_DAY, graph.period.record.zone, []
    unit = say("kilometres") if graph.unit == "km" else say("minutes of running time")
    for number in range(_PAGES_A_DAY):
        first, last = start + number * part, start + (number + 1) * part
        box = (paper.left + _NAMES, paper.top + 16, paper.width - _NAMES - 8, paper.bottom - paper.top - 34)
        frame = _Frame(*box, first, last, max(graph.distances.values()), 7)
        hours = say(
            "{first} to {last}",
            first=f"{first.astimezone(zone):%H:%M}",
            last=f"{last.astimezone(zone):%H:%M}".replace("00:00", "24:00"),
        )
        detail = say("As logged in the registers. Distance in {unit}.", unit=unit)
        heading = Heading(say("Train graph"), _line_name(graph), detail, long_date(graph.period.first), hours)
        pages.append(Page(heading, partial(draw, list(_shapes(graph, frame)))))
    return bind(paper, pages)


def _line_name(graph: Graph) -> Message:
    return say("{first} to {last}", first=graph.stations[0].name, last=graph.stations[-1].name)


def _shapes(graph: Graph, frame: _Frame) -> Iterator[Shape]:
    yield from _grid(graph, frame)
    for trip in _trips(graph):
        strokes = list(_strokes(graph, frame, trip))
        yield from strokes
        if strokes:  # named where there is most room
            yield _label(
                trip[0].row.train.value or "", max(strokes, key=lambda s: round(abs(s.y2 - s.y1))), frame.size - 1
            )


def _trips(graph: Graph) -> list[list[Run]]:
    """The runs, joined where a train went on from the station that it had reached."""
    trips: list[list[Run]] = []
    latest: dict[tuple[str | None, str], list[Run]] = {}  # by train, and the station that it is bound for
    for run in graph.runs:
        trip = latest.pop((run.row.train.value, run.row.sender), None)
        arrived = trip[-1].came_out if trip else None
        if not (trip and arrived and abs(run.entered - arrived) <= _LONGEST_HALT):
            trips.append(trip := [])
        trip.append(run)
        latest[run.row.train.value, run.row.sender if "returned" in run.row.times else run.row.receiver] = trip
    return trips


def _strokes(graph: Graph, frame: _Frame, trip: list[Run]) -> Iterator[Stroke]:
    standing: Point | None = None
    for run in trip:
        row, path = run.row, _path(graph, run)
        tone: Tone = "alert" if row.red else "first" if row.line == "up" else "second"
        if standing and standing != path[0] and (halt := _clipped(frame, standing, path[0])):
            yield Stroke(*halt, tone, 1, dashed=True)
        end = say("not out") if not run.came_out else say("back") if len(path) > 2 else row.receiver
        out = joined([end, f"{run.came_out:%H:%M}" if run.came_out else None])
        title = f"{row.train.value}: {row.sender} {run.entered:%H:%M}, {out}"
        for leg in pairwise(path):
            if ends := _clipped(frame, *leg):
                yield Stroke(*ends, tone, 1.7 if row.red else 0.8, "arrived" not in row.times, title)
        standing = path[-1]


def _path(graph: Graph, run: Run) -> list[Point]:
    here, there = graph.distances[run.row.sender], graph.distances[run.row.receiver]
    start, midway = (run.entered, here), (here + there) / 2
    out = max(run.came_out or graph.period.record.clock(), run.entered)
    if "arrived" in run.row.times:
        return [start, (out, there)]
    if run.came_out:
        return [start, (run.entered + (out - run.entered) / 2, midway), (out, here)]
    return [start, (out, midway)]


def _clipped(frame: _Frame, one: Point, other: Point) -> tuple[float, float, float, float] | None:
    if other[0] < one[0] or other[0] < frame.start or one[0] >= frame.end or other[0] == frame.start > one[0]:
        return None
    if one[0] == other[0]:
        return frame.x(one[0]), frame.y(one[1]), frame.x(one[0]), frame.y(other[1])
    first, last = max(one[0], frame.start), min(other[0], frame.end)
    near, far = (one[1] + (other[1] - one[1]) * ((time - one[0]) / (other[0] - one[0])) for time in (first, last))
    return frame.x(first), frame.y(near), frame.x(last), frame.y(far)


def _label(train: str, stroke: Stroke, size: float) -> Label:
    """Along the stroke, in its first half, so that the numbers of two trains that cross stay apart."""
    angle = atan2(stroke.y2 - stroke.y1, stroke.x2 - stroke.x1)
    x, y = 0.7 * stroke.x1 + 0.3 * stroke.x2, 0.7 * stroke.y1 + 0.3 * stroke.y2
    return Label(x + 2 * sin(angle), y - 2 * cos(angle), train, size, stroke.tone, "centre", degrees(angle))


def _grid(graph: Graph, frame: _Frame) -> Iterator[Shape]:
    bottom, time = frame.top + frame.height, frame.start
    while time <= frame.end:
        local, x = time.astimezone(graph.period.record.zone), frame.x(time)
        yield Stroke(x, frame.top, x, bottom, "faint" if local.minute else "grid", 0.3 if local.minute else 0.5)
        if not local.minute:
            yield Label(x, frame.top - 6, f"{local:%H:%M}", frame.size)
            yield Label(x, bottom + frame.size + 5, f"{local:%H:%M}", frame.size)
        time += _TICK
    for station in graph.stations:
        distance = graph.distances[station.code]
        y, room = frame.y(distance), (_NAMES - 22) * frame.size / 7
        yield Stroke(frame.left, y, frame.left + frame.width, y, "grid", 0.5)
        name = fitted(f"{station.code} {isolated(station.name)}", frame.size, room)
        yield Label(frame.left - room - 3 * frame.size, y + frame.size / 3, name, frame.size, align="left")
        yield Label(frame.left - 4, y + frame.size / 3, f"{round(distance, 1):g}", frame.size - 1, "grid", "right")
