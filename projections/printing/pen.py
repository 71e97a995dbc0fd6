"""Drawing on a document's pages, measured in points from the top left corner."""

from functools import cache, lru_cache
from math import cos, radians, sin
from typing import Literal

from reportlab.pdfgen.canvas import Canvas

from projections.printing.runs import runs

Ink = str  # red, green and blue, as a PDF writes them
Align = Literal["left", "centre", "right"]

BLACK: Ink = "0 0 0"
GREY: Ink = ".36 .36 .36"
FAINT: Ink = ".72 .72 .72"
SHADE: Ink = ".93 .93 .93"
RED: Ink = ".72 .04 .04"
BLUSH: Ink = "1 .9 .89"
BLUE: Ink = ".05 .18 .58"
SHIFT = {"left": 0, "centre": 0.5, "right": 1}


@lru_cache(maxsize=64)
def _uprights(places: tuple[float, ...]) -> str:
    return " ".join(f"{x:.2f} {{0}} m {x:.2f} {{1}} l" for x in places)


class Pen:
    """A register repeats the same few texts, so each is encoded once for the whole document."""

    def __init__(self, canvas: Canvas, height: float) -> None:
        self._canvas, self._height = canvas, height
        self._encoded: dict[tuple[str, float, bool], tuple[float, str]] = {}
        self._blank = cache(self._drawing)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float,
        ink: Ink = BLACK,
        bold: bool = False,
        align: Align = "left",
        struck: bool = False,
        angle: float = 0,
    ) -> None:
        """`y` is the baseline, and `angle` is in degrees clockwise."""
        width, code = self._encoded.get((text, size, bold)) or self._encode(text, size, bold)
        along = -width * SHIFT[align]
        if struck:
            self.line(x + along - 1, y - size * 0.32, x + along + width + 1, y - size * 0.32, 0.45, ink)
        c, s = (cos(radians(angle)), sin(radians(angle))) if angle else (1, 0)
        turn = f"{c:.4f} {-s:.4f} {s:.4f} {c:.4f}" if angle else "1 0 0 1"
        place = f"{turn} {x + along * c:.2f} {self._height - y - along * s:.2f}"
        self._canvas.addLiteral(f"q {ink} rg {place} cm {code} Q")

    def _encode(self, text: str, size: float, bold: bool) -> tuple[float, str]:
        """Its width, and what draws it from the origin."""
        width, codes = 0.0, list[str]()
        for run in runs(text, bold):
            if not codes and run.glyphs.isascii():  # most cells; the font keeps ASCII at its own codes
                code = self._blank(run.font, size, 0, "_").replace("(_)", f"<{run.glyphs.encode().hex()}>")
            else:
                code = self._drawing(run.font, size, width, run.glyphs)
            if run.glyphs != run.text and not run.is_backward:
                # For search and for copying. Readers would reverse it if it ran from right to left.
                code = f"/Span <</ActualText <FEFF{run.text.encode('utf-16-be').hex()}>>> BDC {code} EMC"
            codes.append(code)
            width += run.width * size
        return self._encoded.setdefault((text, size, bold), (width, " ".join(codes)))

    def _drawing(self, font: str, size: float, x: float, glyphs: str) -> str:
        drawing = self._canvas.beginText(x, 0)
        drawing.setFont(font, size)
        drawing.textOut(glyphs)
        return drawing.getCode()

    def typed(self, x: float, y: float, text: str, size: float) -> None:
        """ASCII in a fixed-width face."""
        self._canvas.setFont("Courier", size)
        self._canvas.drawString(x, self._height - y, text)

    def line(
        self, x1: float, y1: float, x2: float, y2: float, width: float = 0.3, ink: Ink = BLACK, dashed: bool = False
    ) -> None:
        path = f"{x1:.2f} {self._height - y1:.2f} m {x2:.2f} {self._height - y2:.2f} l"
        self._canvas.addLiteral(f"q {'[3 2] 0 d ' if dashed else ''}{width} w {ink} RG {path} S Q")

    def uprights(self, places: tuple[float, ...], top: float, bottom: float, ink: Ink) -> None:
        """Thin vertical lines, as between a row's cells."""
        path = _uprights(places).format(f"{self._height - top:.2f}", f"{self._height - bottom:.2f}")
        self._canvas.addLiteral(f"q 0.3 w {ink} RG {path} S Q")

    def shade(self, x: float, y: float, width: float, height: float, ink: Ink) -> None:
        self._canvas.addLiteral(f"q {ink} rg {x:.2f} {self._height - y - height:.2f} {width:.2f} {height:.2f} re f Q")
