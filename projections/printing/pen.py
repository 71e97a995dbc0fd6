"""Drawing on one page, measured in points from its top left corner."""

from math import cos, radians, sin
from typing import Literal

from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.textobject import PDFTextObject

from projections.printing.fonts import LATIN, Run, runs

Ink = tuple[float, float, float]
Align = Literal["left", "centre", "right"]

BLACK: Ink = (0, 0, 0)
GREY: Ink = (0.36, 0.36, 0.36)
FAINT: Ink = (0.72, 0.72, 0.72)
SHADE: Ink = (0.93, 0.93, 0.93)
RED: Ink = (0.72, 0.04, 0.04)
BLUSH: Ink = (1, 0.9, 0.89)
BLUE: Ink = (0.05, 0.18, 0.58)
_SHIFT = {"left": 0, "centre": 0.5, "right": 1}
_BOLD_STROKE = 0.28  # the fonts are variable, and reportlab embeds only their regular weight
_BOLD_SHAPED_STROKE = 0.14  # more would fill the loops of Telugu


class Pen:
    """Text is gathered into as few PDF text objects as can be. Call `lift` to finish the page."""

    def __init__(self, canvas: Canvas, height: float) -> None:
        self._canvas, self._height = canvas, height
        self._text: PDFTextObject | None = None
        self._style: tuple[Ink, bool] | None = None
        self._font: tuple[str, float] | None = None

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
        along = -width * _SHIFT[align]
        if struck:
            self.line(x + along - 1, y - size * 0.32, x + along + width + 1, y - size * 0.32, 0.45, ink)
        for run in parts:
            if angle:
                c, s = cos(radians(angle)), sin(radians(angle))
                self._write(run, size, ink, bold, (x + along * c, self._height - y - along * s), (c, -s, s, c))
            else:
                self._write(run, size, ink, bold, (x + along, self._height - y), None)
            along += run.width * size

    def _write(
        self,
        run: Run,
        size: float,
        ink: Ink,
        bold: bool,
        origin: tuple[float, float],
        turn: tuple[float, float, float, float] | None,
    ) -> None:
        if shaped := run.font != LATIN:
            # Shaped glyphs no longer spell the text, so it is stated for search and for copying.
            self.lift()
            self._canvas.addLiteral(f"/Span <</ActualText <FEFF{run.text.encode('utf-16-be').hex()}>>> BDC")
        text = self._text = self._text or self._canvas.beginText()
        if self._style != (ink, bold):
            self._style = (ink, bold)
            text.setFillColorRGB(*ink)
            text.setStrokeColorRGB(*ink)
            text.setTextRenderMode(2 if bold else 0)
        if self._font != (run.font, size):
            self._font = (run.font, size)
            text.setFont(run.font, size)
        if turn:
            text.setTextTransform(*turn, *origin)
        else:
            text.setTextOrigin(*origin)
        text.textLine(run.glyphs)
        if shaped:
            self.lift(_BOLD_SHAPED_STROKE)
            self._canvas.addLiteral("EMC")

    def typed(self, x: float, y: float, text: str, size: float) -> None:
        """ASCII in a fixed-width face."""
        self.lift()
        self._canvas.setFont("Courier", size)
        self._canvas.drawString(x, self._height - y, text)

    def lift(self, stroke: float = _BOLD_STROKE) -> None:
        if self._text:
            self._canvas.addLiteral(f"q {stroke} w")
            self._canvas.drawText(self._text)
            self._canvas.addLiteral("Q")
        self._text = self._style = self._font = None

    def line(
        self, x1: float, y1: float, x2: float, y2: float, width: float = 0.3, ink: Ink = BLACK, dashed: bool = False
    ) -> None:
        path = f"{x1:.2f} {self._height - y1:.2f} m {x2:.2f} {self._height - y2:.2f} l"
        dash = "[3 2] 0 d " if dashed else ""
        self._canvas.addLiteral(f"q {dash}{width} w {ink[0]} {ink[1]} {ink[2]} RG {path} S Q")

    def shade(self, x: float, y: float, width: float, height: float, ink: Ink) -> None:
        box = f"{x:.2f} {self._height - y - height:.2f} {width:.2f} {height:.2f} re"
        self._canvas.addLiteral(f"q {ink[0]} {ink[1]} {ink[2]} rg {box} f Q")
