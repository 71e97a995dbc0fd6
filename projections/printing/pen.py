"""Drawing on a document's pages, measured in points from the top left corner."""

from functools import lru_cache
from math import cos, radians, sin
from typing import Any, Literal

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfgen.canvas import Canvas

from projections.printing.fonts import LATIN, Run, runs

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
# The fonts are variable and reportlab embeds only their regular weight, so bold is outlined.
_BOLD = ".28 w 2 Tr"
_BOLD_SHAPED = ".14 w 2 Tr"  # more would fill the loops of Telugu


@lru_cache(maxsize=64)
def _uprights(places: tuple[float, ...]) -> str:
    return " ".join(f"{x:.2f} {{0}} m {x:.2f} {{1}} l" for x in places)


class Pen:
    """A register repeats the same few texts, so each is encoded once for the whole document."""

    def __init__(self, canvas: Canvas, height: float) -> None:
        self._canvas, self._height = canvas, height
        self._encoded: dict[tuple[str, float], str] = {}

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
        parts = runs(text)
        width = sum([run.width for run in parts]) * size
        along = -width * SHIFT[align]
        if struck:
            self.line(x + along - 1, y - size * 0.32, x + along + width + 1, y - size * 0.32, 0.45, ink)
        c, s = (cos(radians(angle)), sin(radians(angle))) if angle else (1, 0)
        turn = f"{c:.4f} {-s:.4f} {s:.4f} {c:.4f}" if angle else "1 0 0 1"
        for run in parts:
            place = f"{turn} {x + along * c:.2f} {self._height - y - along * s:.2f}"
            if run.font == LATIN:
                look = f"{ink} rg {ink} RG {_BOLD}" if bold else f"{ink} rg"
                self._canvas.addLiteral(f"q {look} BT {place} Tm {self._plain(run.text, size)} ET Q")
            else:
                self._shaped(run, size, f"{ink} rg {ink} RG {_BOLD_SHAPED if bold else ''} {place} cm")
            along += run.width * size

    def _plain(self, text: str, size: float) -> str:
        if (known := self._encoded.get((text, size))) is None:
            # The protocol that reportlab.pdfbase.ttfonts documents for fonts that are subset as they are used.
            font: Any = pdfmetrics.getFont(LATIN)
            document = vars(self._canvas)["_doc"]
            known = self._encoded[text, size] = " ".join(
                f"{font.getSubsetInternalName(subset, document)} {size:g} Tf <{codes.hex()}> Tj"
                for subset, codes in font.splitString(text, document)
            )
        return known

    def _shaped(self, run: Run, size: float, setting: str) -> None:
        """Shaped glyphs no longer spell the text, so it is stated for search and for copying."""
        self._canvas.addLiteral(f"q {setting} /Span <</ActualText <FEFF{run.text.encode('utf-16-be').hex()}>>> BDC")
        text = self._canvas.beginText()
        text.setFont(run.font, size)
        text.textLine(run.glyphs)
        self._canvas.drawText(text)
        self._canvas.addLiteral("EMC Q")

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
