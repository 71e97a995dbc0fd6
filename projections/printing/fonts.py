"""Text as runs of one font each, shaped where the script needs it, and wrapped to a width."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from itertools import groupby
from threading import RLock
from typing import Any, NamedTuple

from reportlab.pdfbase import pdfmetrics, ttfonts

LATIN = "NotoSans"
_PACKAGES = {
    LATIN: "fontpkg_noto_sans",
    "NotoSansDevanagari": "fontpkg_noto_sans_devanagari",
    "NotoSansTelugu": "fontpkg_noto_sans_telugu",
}
_SCRIPTS = {
    "NotoSansDevanagari": re.compile("[\u0900-\u097f\ua8e0-\ua8ff]"),
    "NotoSansTelugu": re.compile("[\u0c00-\u0c7f]"),
}
_JOINERS = "\u200c\u200d"
_VIRAMAS = "\u094d\u0c4d"
_PLAIN = re.compile("[ -~]*")

# reportlab's fonts are shared by every document, and it changes them as it shapes and embeds.
FONT_LOCK = RLock()


class Run(NamedTuple):
    font: str
    text: str
    glyphs: str  # what to draw
    width: float  # at a size of 1


@cache
def _coverage(font: str) -> frozenset[int]:
    """Loads the font, the first time that it is needed."""
    with FONT_LOCK:
        if font not in pdfmetrics.getRegisteredFontNames():
            path = files(_PACKAGES[font]) / "files" / f"{font}[wdth,wght].ttf"
            pdfmetrics.registerFont(ttfonts.TTFont(font, str(path)))
        loaded: Any = pdfmetrics.getFont(font)
        return frozenset(loaded.face.charToGlyph)


def _lettered(text: str) -> Iterator[tuple[str, str]]:
    """Each character with its font. One that no font can show is spelt as its code point."""
    font = LATIN
    for character in text:
        if font != LATIN and character in _JOINERS + " ":
            yield font, character
            continue
        font = next((name for name, script in _SCRIPTS.items() if script.match(character)), LATIN)
        if ord(character) in _coverage(font) and not unicodedata.category(character).startswith("C"):
            yield font, character
        else:
            yield (font := LATIN), f"[U+{ord(character):04X}]"


@lru_cache(maxsize=8192)
def runs(text: str) -> tuple[Run, ...]:
    _coverage(LATIN)
    if _PLAIN.fullmatch(text):
        return (_run(LATIN, text),)
    by_font = groupby(_lettered(unicodedata.normalize("NFC", text)), key=lambda each: each[0])
    return tuple(_run(font, "".join(letters for _, letters in group)) for font, group in by_font)


def _run(font: str, text: str) -> Run:
    if font == LATIN:
        return Run(font, text, text, pdfmetrics.stringWidth(text, font, 1))
    with FONT_LOCK:
        glyphs: Any = ttfonts.shapeStr(text, font, 10, force=True)
    if shaped := getattr(glyphs, "__shapeData__", None):
        return Run(font, text, glyphs, sum(glyph.x_advance for glyph in shaped) / 1000)
    return Run(font, text, glyphs, pdfmetrics.stringWidth(glyphs, font, 1))


def width_of(text: str, size: float) -> float:
    return sum([run.width for run in runs(text)]) * size


def is_tall(text: str) -> bool:
    """Whether it has marks that reach above or below a Latin line."""
    return not text.isascii() and any(run.font != LATIN for run in runs(text))


def wrap(text: str, size: float, width: float) -> list[str]:
    """Lines that fit. A word too long for one is broken between syllables."""
    if text.isprintable() and width_of(text, size) <= width:
        return [text]
    lines: list[str] = []
    space = width_of(" ", size) * 1.05  # the Indian fonts' own is a little wider
    for paragraph in text.splitlines():
        line: list[str] = []
        used = -space
        for word in (piece for whole in paragraph.split() for piece in _broken(whole, size, width)):
            needed = space + width_of(word, size)
            if line and used + needed > width:
                lines.append(" ".join(line))
                line, used = [], -space
            line.append(word)
            used += needed
        lines.append(" ".join(line))
    return lines


def _broken(word: str, size: float, width: float) -> Iterator[str]:
    if width_of(word, size) <= width:
        yield word
        return
    piece, used = "", 0.0
    for syllable in _syllables(word):
        needed = width_of(syllable, size)
        if piece and used + needed > width:
            yield piece
            piece, used = "", 0.0
        piece, used = piece + syllable, used + needed
    yield piece


def _syllables(word: str) -> Iterator[str]:
    syllable = ""
    for character in word:
        joins = unicodedata.category(character)[0] == "M" or character in _JOINERS or syllable[-1:] in _VIRAMAS
        if syllable and (not joins or len(syllable) >= 8):
            yield syllable
            syllable = ""
        syllable += character
    yield syllable


def fitted(text: str, size: float, width: float) -> str:
    """On one line, cut short with an ellipsis if it must be."""
    lines = wrap(" ".join(text.split()), size, width)
    return lines[0] if len(lines) == 1 else wrap(" ".join(lines[:2]), size, width - size)[0] + "…"
