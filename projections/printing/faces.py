"""The fonts: which script each is for, and turning text into its glyphs. Each is loaded when first needed."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from pathlib import Path
from threading import RLock
from typing import Any, cast

import uharfbuzz
from reportlab.pdfbase import pdfmetrics, ttfonts

FOLDER = Path(__file__).parent / "noto"
LATIN, DEVANAGARI = "NotoSans", "NotoSansDevanagari"
_ARABIC = "NotoNaskhArabic"  # Nastaliq, which Urdu prefers, slopes too steeply for a ruled row
SCRIPTS = {
    DEVANAGARI: "\u0900-\u097f\u1cd0-\u1cff\ua830-\ua839\ua8e0-\ua8ff",
    "NotoSansBengali": "\u0980-\u09ff",
    "NotoSansGurmukhi": "\u0a00-\u0a7f",
    "NotoSansGujarati": "\u0a80-\u0aff",
    "NotoSansOriya": "\u0b00-\u0b7f",
    "NotoSansTamil": "\u0b80-\u0bff",
    "NotoSansTelugu": "\u0c00-\u0c7f",
    "NotoSansKannada": "\u0c80-\u0cff",
    "NotoSansMalayalam": "\u0d00-\u0d7f",
    "NotoSansOlChiki": "\u1c50-\u1c7f",
    "NotoSansMeeteiMayek": "\uaae0-\uaaff\uabc0-\uabff",
    _ARABIC: "\u0600-\u06ff\u0750-\u077f\u08a0-\u08ff\ufb50-\ufdff\ufe70-\ufefc",
}
_SCRIPT = re.compile("|".join(f"(?P<{family}>[{letters}])" for family, letters in SCRIPTS.items()))
_STAND_INS = {0x2212: 0x2013}  # Noto Sans has no minus sign, and its en dash is the same stroke
_PRIVATE = range(0xF0000, 0x110000)

# reportlab's fonts are shared by every document, and change as they shape and embed.
FONT_LOCK = RLock()


def family_of(character: str) -> str:
    found = _SCRIPT.match(character)
    return (found and found.lastgroup) or LATIN


class Face(ttfonts.TTFont):
    """reportlab draws characters, so each shaped glyph gets a private one, for the letters that it stands for."""

    face: Any

    def __init__(self, name: str) -> None:
        path = FOLDER / f"{name}.ttf"
        super().__init__(name, str(path), asciiReadable=True)
        for missing, other in _STAND_INS.items():
            if missing not in self.face.charToGlyph and other in self.face.charToGlyph:
                self._add(missing, self.face.charToGlyph[other], self.face.charWidths[other])
        self.characters = frozenset(map(chr, self.face.charToGlyph))
        self._shaper = uharfbuzz.Font(uharfbuzz.Face(path.read_bytes()))
        self._codes: dict[tuple[int, str], int] = {}
        self._letters: dict[int, str] = {}

    def _add(self, code: int, glyph: int, width: float) -> None:
        self.face.charToGlyph[code], self.face.charWidths[code] = glyph, width

    def shaped(self, text: str, is_backward: bool, space: float) -> tuple[str, float]:
        """Its glyphs from left to right, and their width. Widths, such as a space's, are at a size of 1."""
        buffer = uharfbuzz.Buffer()
        buffer.add_codepoints([_STAND_INS.get(code, code) for code in map(ord, text)])
        buffer.direction = "rtl" if is_backward else "ltr"
        buffer.language = "ur" if self.fontName.startswith(_ARABIC) else "und"  # never the server's own locale
        buffer.cluster_level = uharfbuzz.BufferClusterLevel.MONOTONE_CHARACTERS
        buffer.guess_segment_properties()
        uharfbuzz.shape(self._shaper, buffer)
        step = -1 if is_backward else 1
        spelling = list(_spelling(text, [info.cluster for info in buffer.glyph_infos[::step]]))[::step]
        codes: list[int] = []
        places: Any = []
        for info, place, letters in zip(buffer.glyph_infos, buffer.glyph_positions, spelling, strict=True):
            codes.append(code := self._code(info.codepoint, letters))
            advance = space * 1000 if letters == " " else place.x_advance  # every Noto font has 1,000 units to the em
            places.append(ttfonts.ShapeData(0, advance, 0, place.x_offset, place.y_offset, self.face.charWidths[code]))
        return ttfonts.ShapedStr("".join(map(chr, codes)), places), sum(place.x_advance for place in places) / 1000

    def _code(self, glyph: int, letters: str) -> int:
        with FONT_LOCK:
            if (glyph, letters) not in self._codes and len(self._codes) > len(_PRIVATE) / 2:
                letters = "\ufffd"  # which leaves room for every glyph, whatever is printed
            if (glyph, letters) not in self._codes:
                code = self._codes[glyph, letters] = _PRIVATE[len(self._codes)]
                self._letters[code] = letters
                self._add(code, glyph, self._shaper.get_glyph_h_advance(glyph))
            return self._codes[glyph, letters]

    def addObjects(self, doc: Any) -> None:
        """reportlab calls it to embed the font. Its table for copying is given each private code's letters."""
        subsets = {self.getSubsetInternalName(n, doc)[1:]: codes for n, codes in enumerate(self.state[doc].subsets)}
        super().addObjects(doc)
        for name in subsets:
            table = doc.idToObject[doc.idToObject[name].ToUnicode.name]
            table.content = re.sub(r"<(\w{5,6})>", self._spelt, table.content)

    def _spelt(self, code: re.Match[str]) -> str:
        number = int(code[1], 16)
        return f"<{self._letters.get(number, chr(number)).encode('utf-16-be').hex()}>"


def _spelling(text: str, clusters: list[int]) -> Iterator[str]:
    """Shares each cluster's letters out among its glyphs in turn, so that they are copied in the order typed."""
    counts = [(start, len(list(glyphs))) for start, glyphs in groupby(clusters)]
    for (start, count), (end, _) in zip(counts, [*counts[1:], (len(text), 0)], strict=True):
        letters = text[start:end]
        yield from (letters[place : place + 1] for place in range(count - 1))
        yield letters[count - 1 :]


@cache
def face(family: str, bold: bool) -> Face:
    name = f"{family}-{'Bold' if bold else 'Regular'}"
    with FONT_LOCK:
        if name not in pdfmetrics.getRegisteredFontNames():
            pdfmetrics.registerFont(Face(name))
        return cast(Face, pdfmetrics.getFont(name))
