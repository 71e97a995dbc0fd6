"""A drawing of lines, boxes and labels, which comes out the same as SVG and on paper."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple
from xml.sax.saxutils import escape

from projections.printing.pen import BLACK, BLUE, FAINT, GREY, RED, Align, Ink, Pen

Tone = Literal["text", "grid", "faint", "first", "second", "alert"]
_INKS: dict[Tone, Ink] = {"text": BLACK, "grid": GREY, "faint": FAINT, "first": BLUE, "second": BLACK, "alert": RED}
# On a screen the page's own colour is followed, and the others read on light and on dark.
_PAINTS: dict[Tone, str] = {"first": "#2f7de1", "alert": "#e0392f"}
_OPACITY: dict[Tone, float] = {"grid": 0.5, "faint": 0.15}
# From dark to light, so that they stay apart in monochrome. Each is the same on a screen and on paper.
FILLS = ("#c8102e", "#ec6a3a", "#e9b23c", "#b9cbdc")
_ANCHORS = {"left": "start", "centre": "middle", "right": "end"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Stroke(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float
    tone: Tone
    width: float = 0.4
    dashed: bool = False
    title: str = ""  # shown on hovering


class Label(NamedTuple):
    x: float
    y: float
    text: str
    size: float
    tone: Tone = "text"
    align: Align = "centre"
    angle: float = 0


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str  # one of FILLS
    title: str = ""


Shape = Stroke | Label | Box


def draw(shapes: Iterable[Shape], pen: Pen) -> None:
    for shape in shapes:
        if isinstance(shape, Box):
            pen.shade(*shape[:4], " ".join(f"{part / 255:.2f}" for part in bytes.fromhex(shape.fill[1:])))
        elif isinstance(shape, Stroke):
            pen.line(shape.x1, shape.y1, shape.x2, shape.y2, shape.width, _INKS[shape.tone], shape.dashed)
        else:
            pen.text(shape.x, shape.y, shape.text, shape.size, _INKS[shape.tone], align=shape.align, angle=shape.angle)


def svg(title: str, width: float, height: float, shapes: Iterable[Shape]) -> bytes:
    """With presentation attributes alone, so that a strict content security policy lets it through."""
    root = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" {root} role="img" font-family="sans-serif">']
    parts += [f"<title>{_xml(title)}</title>", *map(_element, shapes), "</svg>"]
    return "\n".join(parts).encode()


def _element(shape: Shape) -> str:
    if isinstance(shape, Box):
        place = f'x="{shape.x:.1f}" y="{shape.y:.1f}" width="{shape.width:.1f}" height="{shape.height:.1f}"'
        return f'<rect {place} fill="{shape.fill}">{shape.title and f"<title>{_xml(shape.title)}</title>"}</rect>'
    paint = _PAINTS.get(shape.tone, "currentColor")
    if isinstance(shape, Label):
        turn = f' transform="rotate({shape.angle:.1f} {shape.x:.1f} {shape.y:.1f})"' if shape.angle else ""
        look = f'font-size="{shape.size:g}" fill="{paint}" text-anchor="{_ANCHORS[shape.align]}"{turn}'
        return f'<text x="{shape.x:.1f}" y="{shape.y:.1f}" {look}>{_xml(shape.text)}</text>'
    ends = f'x1="{shape.x1:.1f}" y1="{shape.y1:.1f}" x2="{shape.x2:.1f}" y2="{shape.y2:.1f}"'
    look = f'stroke="{paint}" stroke-width="{shape.width * 1.5:g}"'
    look += f' stroke-opacity="{_OPACITY[shape.tone]}"' if shape.tone in _OPACITY else ""
    look += ' stroke-dasharray="4 3"' if shape.dashed else ""
    return f"<line {ends} {look}><title>{_xml(shape.title)}</title></line>" if shape.title else f"<line {ends} {look}/>"


def _xml(text: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", text))
