"""Ruled tables that run over pages, with their headings on each."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import accumulate, groupby, pairwise
from typing import Literal, NamedTuple

from projections.printing.fonts import is_tall, wrap
from projections.printing.pages import Heading, Page, Stationery, bind
from projections.printing.pen import BLACK, BLUSH, FAINT, RED, SHADE, SHIFT, Align, Ink, Pen
from register.kernel.message import Words, say

PAD = 2.5
GUTTER = 10.0  # where a red row bears an R, to be told apart in monochrome
_HEAD_SIZE, _HEAD_LEADING = 6.8, 8.2


class Text(NamedTuple):
    words: Words
    struck: bool = False
    bold: bool = False

    @property
    def text(self) -> str:
        return str(self.words)


Cell = Sequence[Text]  # paragraphs


class Column(NamedTuple):
    heading: Words
    width: float  # in proportion to the others
    align: Align = "centre"
    group: Words = ""  # a heading shared with its neighbours


class Band(NamedTuple):
    """One row: its cells, then any text that runs across the page beneath them."""

    cells: Sequence[Cell] = ()
    across: Cell = ()
    red: bool = False
    rule: Literal["thin", "double", "heavy"] = "thin"  # the line below it
    least_lines: int = 1


@dataclass(frozen=True)
class Table:
    heading: Heading
    columns: Sequence[Column]
    bands: Iterable[Band]
    size: float = 7.5


class _Line(NamedTuple):
    height: float
    texts: list[tuple[int, Text]]  # by column
    across: bool


@dataclass
class _Sheet:
    top: float
    pieces: list[tuple[Band, list[_Line]]] = field(default_factory=list)
    used: float = 0


def print_tables(paper: Stationery, tables: Iterable[Table]) -> bytes:
    """Each begins on a new page."""
    return bind(paper, [Page(each.heading, draw) for each in tables for draw, _ in set_table(paper, each, paper.top)])


def set_table(paper: Stationery, table: Table, top: float) -> Iterator[tuple[Callable[[Pen], None], float]]:
    """From `top` on its first page. For each page: how to draw its part, and where that ends."""
    return _Setter(paper, table).parts(top)


class _Setter:
    def __init__(self, paper: Stationery, table: Table) -> None:
        self._paper, self._table = paper, table
        scale = (paper.width - GUTTER) / sum(column.width for column in table.columns)
        self._edges = list(accumulate((c.width * scale for c in table.columns), initial=paper.left + GUTTER))
        self._rooms = [right - left - 2 * PAD for left, right in pairwise(self._edges)]
        self._titles = [
            wrap(str(c.heading), _HEAD_SIZE, room + PAD, bold=True)
            for c, room in zip(table.columns, self._rooms, strict=True)
        ]
        depth = max(len(lines) + 2 * bool(c.group) for c, lines in zip(table.columns, self._titles, strict=True))
        self._head = depth * _HEAD_LEADING + 3 * PAD if any(c.heading for c in table.columns) else 0

    def parts(self, top: float) -> Iterator[tuple[Callable[[Pen], None], float]]:
        fresh = self._paper.top
        room, sheets = self._paper.bottom - fresh - self._head, [_Sheet(top, used=top - fresh)]
        for band in self._table.bands:
            lines = self._lines(band)
            height = _height(lines)
            # A short row is kept whole. A long one starts where it is, and runs on.
            if sheets[-1].pieces and sheets[-1].used + min(height, room / 3) > room:
                sheets.append(_Sheet(fresh))
            while sheets[-1].used + _height(lines) > room:
                left = room - sheets[-1].used - 2 * PAD
                fit = sum(1 for depth in accumulate(line.height for line in lines) if depth <= left)
                sheets[-1].pieces.append((band._replace(rule="thin"), lines[:fit]))
                sheets.append(_Sheet(fresh))
                lines = [_Line(self._table.size * 1.3, [(0, Text(say("(continued)")))], True), *lines[fit:]]
            sheets[-1].pieces.append((band, lines))
            sheets[-1].used += _height(lines)
        return ((partial(self._draw, sheet), fresh + self._head + sheet.used) for sheet in sheets)

    def _lines(self, band: Band) -> list[_Line]:
        rows: list[list[tuple[int, Text]]] = [[] for _ in range(band.least_lines if band.cells else 0)]
        for column, cell in enumerate(band.cells):
            for depth, text in enumerate(self._wrapped(cell, self._rooms[column], band.red)):
                if depth == len(rows):
                    rows.append([])
                rows[depth].append((column, text))
        beneath = self._wrapped(band.across, self._edges[-1] - self._edges[0] - 2 * PAD, band.red)
        gap = [_Line(PAD, [], True)] if rows and beneath else []
        return [self._line(texts, False) for texts in rows] + gap + [self._line([(0, text)], True) for text in beneath]

    def _wrapped(self, cell: Cell, room: float, is_red: bool) -> list[Text]:
        size = self._table.size
        return [line for text in cell for line in _lines_of(text.text, text.struck, text.bold or is_red, size, room)]

    def _line(self, texts: list[tuple[int, Text]], across: bool) -> _Line:
        tall = any(is_tall(text.text, text.bold) for _, text in texts)
        return _Line(self._table.size * (1.7 if tall else 1.3), texts, across)

    def _draw(self, sheet: _Sheet, pen: Pen) -> None:
        left, right, top = self._paper.left, self._edges[-1], sheet.top
        if self._head:
            self._draw_headings(pen, top)
        y = top + self._head
        rules = [(top, Band(rule="thin"), 0.8), (y, Band(rule="thin"), 0.8)]
        for band, lines in sheet.pieces:
            self._draw_band(pen, band, lines, y)
            y += _height(lines)
            rules.append((y, band, 0.3))
        for at, band, weight in rules:
            self._rule(pen, at, band, weight)
        for x in (left, right):
            pen.line(x, top, x, y, 0.8, self._table.heading.ink)

    def _rule(self, pen: Pen, y: float, band: Band, weight: float) -> None:
        left, right, ink = self._paper.left, self._edges[-1], self._table.heading.ink
        if band.rule == "heavy":
            pen.line(left, y, right, y, 2, RED)
        elif band.rule == "double":
            pen.line(left, y - 0.9, right, y - 0.9, 0.6, ink)
            pen.line(left, y + 0.7, right, y + 0.7, 0.6, ink)
        else:
            pen.line(left, y, right, y, weight, ink)

    def _draw_headings(self, pen: Pen, top: float) -> None:
        edges = self._edges
        split = top + 2 * _HEAD_LEADING + 1.5 * PAD
        pen.shade(self._paper.left, top, self._paper.width, self._head, SHADE)
        for group, members in groupby(enumerate(self._table.columns), key=lambda each: each[1].group):
            indexes = [index for index, _ in members]
            left, right = edges[indexes[0]], edges[indexes[-1] + 1]
            if group:
                _caption(
                    pen, wrap(str(group), _HEAD_SIZE, right - left - PAD, bold=True), (left + right) / 2, top, split
                )
                pen.line(left, split, right, split)
            for index in indexes:
                start = split if group else top
                _caption(pen, self._titles[index], (edges[index] + edges[index + 1]) / 2, start, top + self._head)
                pen.line(edges[index], top if index == indexes[0] else start, edges[index], top + self._head)

    def _draw_band(self, pen: Pen, band: Band, lines: list[_Line], top: float) -> None:
        size, edges = self._table.size, self._edges
        ink: Ink = RED if band.red else self._table.heading.ink
        if band.red:
            pen.shade(self._paper.left, top, self._paper.width, _height(lines), BLUSH)
            pen.text(self._paper.left + GUTTER / 2, top + PAD + size, "R", 7, RED, True, "centre")
        y, ruled_to = top + PAD, top
        for line in lines:
            baseline = y + line.height / 2 + size * 0.35
            for column, text in line.texts:
                align = "left" if line.across else self._table.columns[column].align
                x = edges[column] + PAD + self._rooms[column] * SHIFT[align]
                pen.text(x, baseline, text.text, size, ink, text.bold, align, text.struck)
            y += line.height
            ruled_to = ruled_to if line.across else y + (PAD if line is lines[-1] else 0)
        if ruled_to > top:
            pen.uprights(tuple(edges[0 if self._head else 1 : -1]), top, ruled_to, FAINT)


@lru_cache(maxsize=8192)  # most cells hold one of the day's 1,440 minutes
def _lines_of(text: str, struck: bool, bold: bool, size: float, room: float) -> tuple[Text, ...]:
    return tuple(Text(line, struck, bold) for line in wrap(text, size, room, bold))


def _height(lines: list[_Line]) -> float:
    return sum([line.height for line in lines]) + 2 * PAD


def _caption(pen: Pen, lines: list[str], x: float, top: float, bottom: float) -> None:
    y = (top + bottom - len(lines) * _HEAD_LEADING) / 2 - 1.7
    for number, line in enumerate(lines, 1):
        pen.text(x, y + number * _HEAD_LEADING, line, _HEAD_SIZE, BLACK, True, "centre")
