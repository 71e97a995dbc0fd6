"""Binding pages into a PDF, each with its heading, its number and the document's seal."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from io import BytesIO
from typing import NamedTuple

from reportlab import rl_config
from reportlab.lib.pagesizes import A4, landscape
from reportlab.pdfgen.canvas import Canvas

from projections.printing.faces import FONT_LOCK
from projections.printing.fonts import fitted, width_of, wrap
from projections.printing.pen import BLACK, GREY, RED, Ink, Pen
from register.kernel.message import Words, language, say

rl_config.useA85 = 0  # it makes a file a quarter larger, and takes a fifth of the time to print it

LANDSCAPE: tuple[float, float] = landscape(A4)
PORTRAIT: tuple[float, float] = A4
MARGIN = 28.0
_SMALL, _SMALL_LEADING = 6.2, 7.8
_FOLIO_ROOM = 70
_MOST_SEAL_LINES = 4  # a longer seal is printed once, on a page of its own


class Heading(NamedTuple):
    title: Words
    subject: Words  # whose it is
    detail: Words
    corner: Words  # the day or the serial number, which a hand leafing through the file looks for
    under_corner: Words = ""
    ink: Ink = BLACK


class Page(NamedTuple):
    heading: Heading
    draw: Callable[[Pen], None]


class Seal(NamedTuple):
    """ASCII that a reader may have to type back, and the same for a program, in the PDF's keywords."""

    label: str
    text: str
    keywords: str


NO_SEAL = Seal("", "", "")  # for a summary, which is no evidence


@dataclass(frozen=True)
class Stationery:
    """What is the same on every page of a document."""

    title: str
    size: tuple[float, float]
    footnote: str
    seal: Seal = NO_SEAL
    warning: str = ""  # in red, above each page's heading

    left = MARGIN
    top = MARGIN + 50

    @property
    def width(self) -> float:
        return self.size[0] - 2 * MARGIN

    @cached_property
    def footnote_lines(self) -> list[str]:
        return wrap(self.footnote, _SMALL, self.width)

    @cached_property
    def seal_lines(self) -> list[str]:
        letters = int((self.width - _FOLIO_ROOM) / (_SMALL * 0.6))
        text = self.seal.label and f"{self.seal.label}: {self.seal.text}"
        return textwrap.wrap(text, letters, break_on_hyphens=False) or [""]

    @property
    def seal_fits(self) -> bool:
        return len(self.seal_lines) <= _MOST_SEAL_LINES

    @property
    def seal_at_foot(self) -> list[str]:
        return self.seal_lines if self.seal_fits else [f"{self.seal.label}: see the last page"]

    @property
    def bottom(self) -> float:
        return self.size[1] - MARGIN - (len(self.footnote_lines) + len(self.seal_at_foot)) * _SMALL_LEADING


def bind(paper: Stationery, pages: Sequence[Page]) -> bytes:
    out = BytesIO()
    canvas = Canvas(out, pagesize=paper.size, pageCompression=1, lang=f"{language()}-IN")
    canvas.setTitle(paper.title)
    canvas.setAuthor("Train Signal Register")
    canvas.setSubject("")
    canvas.setKeywords(paper.seal.keywords)
    if not paper.seal_fits:
        heading = pages[-1].heading._replace(under_corner=paper.seal.label)
        pages = [*pages, Page(heading, partial(_seal, paper, paper.seal_lines, paper.top))]
    pen = Pen(canvas, paper.size[1])
    for number, page in enumerate(pages, 1):
        _head(pen, paper, page.heading)
        page.draw(pen)
        _foot(pen, paper, str(say("Page {number} of {pages}", number=number, pages=len(pages))))
        canvas.showPage()
    with FONT_LOCK:
        canvas.save()
    return out.getvalue()


def _head(pen: Pen, paper: Stationery, heading: Heading) -> None:
    left, right, ink = paper.left, paper.left + paper.width, heading.ink
    title, subject, detail, corner, under_corner = map(str, heading[:5])
    title_room = paper.width - width_of(corner, 11, bold=True) - 12
    subject_room = paper.width - width_of(under_corner, 10, bold=True) - 12
    if paper.warning:
        pen.text(left, MARGIN - 7, fitted(paper.warning, 9, paper.width, bold=True), 9, RED, bold=True)
    pen.text(left, MARGIN + 10, fitted(title, 14, title_room, bold=True), 14, ink, bold=True)
    pen.text(right, MARGIN + 10, corner, 11, ink, bold=True, align="right")
    pen.text(left, MARGIN + 27, fitted(subject, 10, subject_room, bold=True), 10, ink, bold=True)
    pen.text(right, MARGIN + 27, under_corner, 10, ink, bold=True, align="right")
    pen.text(left, MARGIN + 42, fitted(detail, 8, paper.width), 8, ink)


def _foot(pen: Pen, paper: Stationery, folio: str) -> None:
    y = paper.bottom + 4
    for line in paper.footnote_lines:
        y += _SMALL_LEADING
        pen.text(paper.left, y, line, _SMALL, GREY)
    pen.text(paper.left + paper.width, paper.size[1] - MARGIN + 5, folio, 8, align="right")
    _seal(paper, paper.seal_at_foot, y + 1, pen)


def _seal(paper: Stationery, lines: list[str], top: float, pen: Pen) -> None:
    for number, line in enumerate(lines, 1):
        pen.typed(paper.left, top + number * _SMALL_LEADING, line, _SMALL)
