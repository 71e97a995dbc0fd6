"""Measuring text in its fonts, and wrapping or cutting it to a width."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from projections.printing.bidi import pinned
from projections.printing.faces import LATIN
from projections.printing.runs import JOINERS, UNSEEN, levels_in, runs
from register.kernel.direction import has_direction

_VIRAMA = 9  # its combining class
_LAM_ALEF = re.compile("[\u0644\u06b5-\u06b8][\u064b-\u065f\u0670]*[\u0622\u0623\u0625\u0627\u0671-\u0673]")
_DOT_REPH = "\u0d4e"  # Malayalam's, which is typed before the letter that bears it
_LONGEST_CLUSTER = 12  # no language has a longer one


def width_of(text: str, size: float, bold: bool = False) -> float:
    return sum([run.width for run in runs(text, bold)]) * size


def is_tall(text: str, bold: bool = False) -> bool:
    """Whether it has marks that reach above or below a Latin line."""
    return not text.isascii() and any(not run.font.startswith(f"{LATIN}-") for run in runs(text, bold))


def wrap(text: str, size: float, width: float, bold: bool = False) -> list[str]:
    """Lines that fit, each with the directions that it has in its paragraph. No cluster of letters is split."""
    if text.isprintable() and width_of(text, size, bold) <= width:
        return [text]
    lines: list[str] = []
    for paragraph in (" ".join(each.split()) for each in text.splitlines()):
        spans = _lines(paragraph, width / size, bold)
        if has_direction(paragraph):
            levels = levels_in(paragraph, bold)
            lines += [pinned(paragraph[span], levels[span]) for span in spans]
        else:
            lines += [paragraph[span] for span in spans]
    return lines


def fitted(text: str, size: float, width: float, bold: bool = False) -> str:
    """On one line, cut short with an ellipsis if it must be."""
    text = " ".join(text.split())
    if width_of(text, size, bold) <= width:
        return text
    end = next(_lines(text, width / size - width_of("…", 1, bold), bold)).stop
    if not has_direction(text):
        return text[:end] + "…"
    levels = levels_in(text, bold)
    return pinned(text[:end] + "…", [*levels[:end], min(levels[max(end - 1, 0) : end + 1])])


def _lines(paragraph: str, room: float, bold: bool) -> Iterator[slice]:
    """`room` is at a size of 1. The words have one space between them."""
    start, end, space = 0, 0, width_of(" ", 1, bold)
    used, place = -space, 0
    for word in paragraph.split(" "):
        for number, piece in enumerate(_broken(word, room, bold)):
            needed = space + width_of(piece, 1, bold)
            if end > start and (number or used + needed > room):
                yield slice(start, end)
                start, used = place, -space
            end = place = place + len(piece)
            used += needed
        place += 1
    yield slice(start, end)


def _broken(word: str, room: float, bold: bool) -> Iterator[str]:
    if width_of(word, 1, bold) <= room:
        yield word
        return
    piece = ""
    for cluster in _clusters(word):
        is_heap = len(cluster) > _LONGEST_CLUSTER and width_of(cluster, 1, bold) > room
        for part in cluster if is_heap else [cluster]:
            if piece and width_of(piece + part, 1, bold) > room and piece.strip(UNSEEN):
                yield piece
                piece = ""
            piece += part
    yield piece


def _clusters(word: str) -> Iterator[str]:
    """A letter with its marks, and with any letters that it is joined to by a virama or in a ligature."""
    ligatures = {found.end() - 1 for found in _LAM_ALEF.finditer(word)}
    starts, wants_letter = [0], False
    for place, character in enumerate(word):
        is_mark = unicodedata.category(character)[0] == "M" or character in JOINERS + UNSEEN
        if place and not (is_mark or place in ligatures or (wants_letter and character.isalpha())):
            starts.append(place)
        if character != "\u200d":
            wants_letter = unicodedata.combining(character) == _VIRAMA or character == _DOT_REPH
    return (word[start:end] for start, end in pairwise([*starts, len(word)]))
