"""A report, whose headings, paragraphs, charts and tables follow one another down its pages."""

from collections.abc import Callable, Sequence
from functools import partial

from projections.printing.charts import Chart, Frame
from projections.printing.drawings import draw
from projections.printing.fonts import fitted, wrap
from projections.printing.pages import Heading, Page, Stationery, bind
from projections.printing.pen import BLACK, GREY, SHADE, Ink, Pen
from projections.printing.tables import Band, Column, Table, set_table
from register.kernel.message import Words

Drawer = Callable[[Pen], None]
_LEAST_OF_A_TABLE = 130  # which keeps its heading with its first rows
_CHART_LETTERING = 7.5


class Flow:
    def __init__(self, paper: Stationery, heading: Heading) -> None:
        self._paper, self._heading = paper, heading
        self._pages: list[list[Drawer]] = [[]]
        self._y = paper.top

    def paragraph(self, words: Words, size: float = 9.5, ink: Ink = BLACK, bold: bool = False) -> None:
        for line in wrap(str(words), size, self._paper.width, bold):
            self._keep(1.5 * size)
            self._y += 1.5 * size
            self._text(self._paper.left, self._y - 0.4 * size, line, size, ink, bold)
        self._y += size / 3

    def figures(self, figures: Sequence[tuple[Words, Words, Words]]) -> None:
        """A row of tiles, each with its name, its figure and a note."""
        self._keep(height := 62)
        pitch = (self._paper.width + 6) / len(figures)
        for place, (name, figure, note) in enumerate(figures):
            x, y = self._paper.left + place * pitch, self._y + 4
            self._pages[-1].append(partial(Pen.shade, x=x, y=y, width=pitch - 6, height=height - 10, ink=SHADE))
            for words, depth, size, ink in ((name, 13, 8, BLACK), (figure, 32, 17, BLACK), (note, 45, 7, GREY)):
                self._text(x + 6, y + depth, fitted(str(words), size, pitch - 16, size > 8), size, ink, size > 8)
        self._y += height

    def chart(self, title: Words, note: Words, chart_in: Callable[[Frame], Chart]) -> None:
        frame = Frame(self._paper.left, 0, self._paper.width, _CHART_LETTERING)
        self._section(title, note, chart_in(frame).height)
        chart = chart_in(frame._replace(top=self._y))
        self._pages[-1].append(partial(draw, chart.shapes))
        self._y += chart.height

    def table(self, title: Words, note: Words, columns: Sequence[Column], bands: Sequence[Band]) -> None:
        self._section(title, note, _LEAST_OF_A_TABLE)
        for place, (part, end) in enumerate(set_table(self._paper, Table(self._heading, columns, bands), self._y)):
            self._pages += [[]] if place else []
            self._pages[-1].append(part)
            self._y = end + 4

    def pdf(self) -> bytes:
        return bind(self._paper, [Page(self._heading, partial(_draw_all, page)) for page in self._pages])

    def _section(self, title: Words, note: Words, kept_with: float) -> None:
        self._keep(32 + 12 * len(wrap(str(note), 8, self._paper.width)) + kept_with)
        self._y += 8 if self._pages[-1] else 0
        self.paragraph(title, 11, bold=True)
        self._y -= 3
        if str(note):
            self.paragraph(note, 8, GREY)

    def _keep(self, height: float) -> None:
        """Turns the page unless this much will fit."""
        if self._pages[-1] and self._y + height > self._paper.bottom:
            self._pages.append([])
            self._y = self._paper.top

    def _text(self, x: float, y: float, text: str, size: float, ink: Ink, bold: bool) -> None:
        self._pages[-1].append(partial(Pen.text, x=x, y=y, text=text, size=size, ink=ink, bold=bold))


def _draw_all(parts: Sequence[Drawer], pen: Pen) -> None:
    for part in parts:
        part(pen)
