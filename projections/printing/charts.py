"""Bar charts, as shapes for a screen or a page. They know nothing of what is counted."""

from collections.abc import Iterator, Sequence
from math import ceil, floor, log10
from typing import NamedTuple

from projections.printing.drawings import FILLS, Box, Label, Shape, Stroke
from projections.printing.fonts import fitted, width_of


class Bar(NamedTuple):
    label: str
    parts: Sequence[float]  # stacked from the axis, one for each of FILLS
    figure: str  # written at its end
    title: str = ""  # shown on hovering


class Frame(NamedTuple):
    left: float
    top: float
    width: float
    size: float  # of its lettering


class Chart(NamedTuple):
    shapes: list[Shape]
    height: float


class Mark(NamedTuple):
    """A dashed line to compare the bars with."""

    value: float
    label: str


def ticks(most: float, at_most: int = 4) -> list[float]:
    """Round numbers from 0, the last of which is `most` or more."""
    most = most or 1
    unit = 10.0 ** floor(log10(most / at_most))
    step = next(unit * each for each in (1, 2, 5, 10) if unit * each * at_most >= most)
    return [round(step * number, 9) for number in range(ceil(round(most / step, 9)) + 1)]


def columns(frame: Frame, bars: Sequence[Bar], key: Sequence[str]) -> Chart:
    """Upright bars, under their key."""
    shapes, top = _key(frame, key, None)
    scale, height = ticks(_longest(bars, None), 5), 15 * frame.size
    shapes += _columns(frame._replace(top=top), height, bars, scale, None)
    return Chart(shapes, top + height - frame.top)


def panels(frame: Frame, series: Sequence[tuple[str, Sequence[Bar]]], key: Sequence[str], mark: Mark | None) -> Chart:
    """A small chart for each named series, all to one scale."""
    shapes, top = _key(frame, key, mark)
    scale = ticks(_longest([bar for _, bars in series for bar in bars], mark), 3)
    across = max(1, min(4, int(frame.width / (17 * frame.size))))
    gap, height = 1.5 * frame.size, 11.5 * frame.size
    width = (frame.width + gap) / across - gap
    for place, (name, bars) in enumerate(series):
        row, column = divmod(place, across)
        left, y = frame.left + column * (width + gap), top + row * height + frame.size
        shapes.append(Label(left, y, fitted(name, frame.size, width), frame.size, align="left"))
        small = Frame(left, y + frame.size / 4, width, frame.size * 0.9)
        shapes += _columns(small, height - 2.2 * frame.size, bars, scale, mark)
    return Chart(shapes, top + ceil(len(series) / across) * height - frame.top)


def rows(frame: Frame, bars: Sequence[Bar], key: Sequence[str], mark: Mark | None) -> Chart:
    """Level bars, each after its label. Where there is no room for that, each is under its label."""
    shapes, top = _key(frame, key, mark)
    size, scale = frame.size, ticks(_longest(bars, mark))
    beside = frame.width > 36 * size
    names = min(max((width_of(bar.label, size) for bar in bars), default=0) + size, 0.4 * frame.width) if beside else 0
    left, pitch = frame.left + (names or size / 2), (1.9 if beside else 3.1) * size
    room = frame.left + frame.width - left - max((width_of(bar.figure, size) for bar in bars), default=0) - size
    bottom = top + pitch * len(bars)
    # A line that ran the whole way down would cross the labels that stand over their bars.
    spans = [(top, bottom)] if beside else [(y + 1.4 * size, y + 3 * size) for y in _steps(top, pitch, len(bars))]
    for tick in scale:
        x = left + room * tick / scale[-1]
        shapes += [Stroke(x, start, x, end, "faint" if tick else "grid") for start, end in spans]
        shapes.append(Label(x, bottom + 1.2 * size, f"{tick:g}", size))
    for y, bar in zip(_steps(top + pitch - 1.5 * size, pitch, len(bars)), bars, strict=True):
        if beside:
            shapes.append(
                Label(left - size / 2, y + 0.95 * size, fitted(bar.label, size, names - size / 2), size, align="right")
            )
        else:
            shapes.append(Label(left, y - 0.5 * size, fitted(bar.label, size, frame.width - size), size, align="left"))
        x = left
        for part, fill in zip(bar.parts, FILLS, strict=True):
            shapes += [Box(x, y, room * part / scale[-1], 1.2 * size, fill, bar.title)] if part else []
            x += room * part / scale[-1]
        shapes.append(Label(frame.left + frame.width, y + 0.95 * size, bar.figure, size, align="right"))
    if mark:
        x = left + room * mark.value / scale[-1]
        shapes += [Stroke(x, start, x, end, "text", 0.7, dashed=True) for start, end in spans]
    return Chart(shapes, bottom + 1.7 * size - frame.top)


def _steps(first: float, pitch: float, count: int) -> list[float]:
    return [first + pitch * place for place in range(count)]


def _longest(bars: Sequence[Bar], mark: Mark | None) -> float:
    return max([mark.value if mark else 0, *(sum(bar.parts) for bar in bars)])


def _columns(
    frame: Frame, height: float, bars: Sequence[Bar], scale: list[float], mark: Mark | None
) -> Iterator[Shape]:
    size, right = frame.size, frame.left + frame.width
    left = frame.left + max(width_of(f"{tick:g}", size) for tick in scale) + size / 2
    floor_y = frame.top + height - 1.7 * size
    unit = (floor_y - frame.top - 1.5 * size) / scale[-1]
    for tick in scale:
        yield Stroke(left, floor_y - tick * unit, right, floor_y - tick * unit, "faint" if tick else "grid")
        yield Label(left - size / 3, floor_y - tick * unit + size / 3, f"{tick:g}", size, align="right")
    pitch = (right - left) / max(len(bars), 1)
    thickness = min(0.7 * pitch, 5 * size)
    widest = max((width_of(bar.label, size) for bar in bars), default=0)
    named_every = ceil((widest + size) / pitch)
    figures_fit = not mark and all(width_of(bar.figure, size) + size / 4 < pitch for bar in bars)
    for place, (x, bar) in enumerate(zip(_steps(left + pitch / 2, pitch, len(bars)), bars, strict=True)):
        y = floor_y
        for part, fill in zip(bar.parts, FILLS, strict=True):
            y -= part * unit
            if part:
                yield Box(x - thickness / 2, y, thickness, part * unit, fill, bar.title)
        if figures_fit:
            yield Label(x, y - size / 3, bar.figure, size)
        if place % named_every == 0 and x + widest / 2 <= right:
            yield Stroke(x, floor_y, x, floor_y + size / 4, "grid")
            yield Label(max(x, frame.left + widest / 2), floor_y + 1.3 * size, bar.label, size)
    if mark:
        yield Stroke(left, floor_y - mark.value * unit, right, floor_y - mark.value * unit, "text", 0.5, dashed=True)


def _key(frame: Frame, names: Sequence[str], mark: Mark | None) -> tuple[list[Shape], float]:
    """What each fill and the mark stand for, and where that ends."""
    size, x, y = frame.size, frame.left, frame.top + frame.size * 1.1
    shapes: list[Shape] = []
    for fill, name in [*zip(FILLS, names, strict=True), *([("", mark.label)] if mark else [])]:
        sign = size * (1.2 if fill else 2.2)
        if x > frame.left and x + sign + width_of(name, size) > frame.left + frame.width:
            x, y = frame.left, y + 1.6 * size
        if fill:
            shapes.append(Box(x, y - 0.8 * size, 0.85 * size, 0.85 * size, fill))
        else:
            shapes.append(Stroke(x, y - size / 3, x + sign - size / 3, y - size / 3, "text", 0.7, dashed=True))
        shapes.append(Label(x + sign, y, name, size, align="left"))
        x += sign + width_of(name, size) + size
    return shapes, y + size
