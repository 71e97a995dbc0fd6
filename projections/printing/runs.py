"""A line of text as runs of one font and one direction each, from left to right."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from projections.printing.bidi import left_to_right, levels_of
from projections.printing.faces import LATIN, face, family_of
from register.kernel.direction import OPENERS, PDI, has_direction

JOINERS = "\u200c\u200d"
UNSEEN = OPENERS + PDI + "\u200e\u200f\u061c"  # they give direction, and are not drawn
_SHARED = " \u02bc\u0964\u0965\u25cc"  # several scripts have their own space, apostrophe, danda and dotted circle
_NUMBER_SIGNS = "\u0600\u0601\u0602\u0603\u0604\u06dd"  # Urdu's, which Unicode files among the controls
_MOST_MARKS = 6  # on one letter; more would pile up over the rows above
_PLAIN = re.compile("[ -~]*")


class Run(NamedTuple):
    font: str
    text: str
    glyphs: str  # what to draw
    width: float  # at a size of 1
    is_backward: bool = False


class _Letter(NamedTuple):
    family: str
    level: int
    text: str


@lru_cache(maxsize=8192)
def runs(text: str, bold: bool = False) -> tuple[Run, ...]:
    if _PLAIN.fullmatch(text):
        return (_run(LATIN, bold, text, False),)
    found, levels = [], []
    for (family, level), letters in groupby(_lettered(text, bold), key=lambda letter: letter[:2]):
        found.append(_run(family, bold, "".join(letter.text for letter in letters), level % 2 == 1))
        levels.append(level)
    return tuple(run for run in left_to_right(found, levels) if run.text)


def levels_in(text: str, bold: bool) -> list[int]:
    """As it is printed, where a character that is spelt as its code counts as a Latin letter."""
    if not has_direction(text):
        return [0] * len(text)
    return levels_of("".join(each if each in UNSEEN + JOINERS or _has_glyph(each, bold) else "U" for each in text))


def _has_glyph(character: str, bold: bool) -> bool:
    is_control = unicodedata.category(character)[0] == "C" and character not in _NUMBER_SIGNS
    return not is_control and character in face(family_of(character), bold).characters


def _lettered(text: str, bold: bool) -> Iterator[_Letter]:
    """Each character with its font. One that no font can show is spelt as its code point."""
    family, marks = LATIN, 0
    for place, (character, level) in enumerate(zip(text, levels_in(text, bold), strict=True)):
        marks = marks + 1 if unicodedata.category(character)[0] == "M" else 0
        if character in UNSEEN:
            character = ""
        elif character in JOINERS:
            if family == LATIN or text[place - 1] == " ":
                family = family_of(text[place + 1 : place + 2])
        elif marks > _MOST_MARKS or not _has_glyph(character, bold):
            family, level, character = LATIN, level + level % 2, f"[U+{ord(character):04X}]"
        elif not ((marks or character in _SHARED) and character in face(family, bold).characters):
            family = family_of(character)
        yield _Letter(family, level, character)


def _run(family: str, bold: bool, text: str, is_backward: bool) -> Run:
    font = face(family, bold)
    if family == LATIN and not is_backward and (text.isascii() or not any(map(_needs_shaping, text))):
        return Run(font.fontName, text, text, font.stringWidth(text, 1))
    glyphs, width = font.shaped(text, is_backward, face(LATIN, bold).stringWidth(" ", 1)) if text else ("", 0)
    return Run(font.fontName, text, glyphs, width, is_backward)


def _needs_shaping(character: str) -> bool:
    return character in JOINERS or unicodedata.category(character)[0] == "M"
