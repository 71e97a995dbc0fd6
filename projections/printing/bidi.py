"""Which way each character of a paragraph runs: Unicode's bidirectional algorithm (UAX #9), whose rules are cited.

A level is even where text runs from left to right, and odd where it runs from right to left. Embeddings and overrides
are left out, since they are printed as their codes. The Python libraries give reordered text and no levels, which
shaping and wrapping need.
"""

import unicodedata
from collections.abc import Sequence
from itertools import groupby
from typing import TypeVar

from register.kernel.direction import FSI, LRI, OPENERS, PDI, RLI

T = TypeVar("T")

_DEEPEST = 125  # isolates within this many others are ignored
_CLOSING = dict(zip("([{", ")]}", strict=True))
_SIDE = {"L": "L", "R": "R", "EN": "R", "AN": "R"}  # how a neutral character sees its neighbour


def levels_of(text: str) -> list[int]:
    """The paragraph runs the way that its first letter does."""
    levels = [0] * len(text)
    inner: dict[int, list[int]] = {-1: []}  # the places directly within each isolate, by the place that opens it
    within = [-1]
    for place, character in enumerate(text):
        if character == PDI and within[1:]:
            within.pop()
        inner[within[-1]].append(place)
        if character in OPENERS and len(within) <= _DEEPEST:
            within.append(place)
            inner[place] = []
    bases: dict[int, int] = {}
    for opener, places in inner.items():
        own = [text[place] for place in places]
        kinds = list(map(unicodedata.bidirectional, own))
        first = next((kind for kind in kinds if kind in ("L", "R", "AL")), "L")  # P2
        is_odd = {LRI: False, RLI: True}.get(text[opener] if opener >= 0 else FSI, first != "L")
        above = bases[opener] + 1 if opener >= 0 else 0
        base = above + (above % 2 != is_odd)  # X5
        for place, level in zip(places, _resolved(own, kinds, base), strict=True):
            levels[place], bases[place] = level, base
    return levels


def _resolved(text: list[str], kinds: list[str], base: int) -> list[int]:
    edge = "LR"[base % 2]
    kinds = _neutrals_settled(_brackets_settled(text, _numbers_settled(kinds, edge), edge), edge)
    return [base + (0 if kind == edge else 1 if base % 2 or kind == "R" else 2) for kind in kinds]  # I1, I2


def _numbers_settled(given: list[str], edge: str) -> list[str]:
    kinds: list[str] = []
    letters, letter = [], edge  # the last letter before each place
    for kind in given:
        letter = kind if kind in ("L", "R", "AL") else letter
        letters.append(letter)
        if kind in ("NSM", "BN"):  # W1, and a joiner likewise stays with what it follows
            kind = kinds[-1] if kinds else edge
        kinds.append("AN" if (kind, letter) == ("EN", "AL") else "R" if kind == "AL" else kind)  # W2, W3
    for place in range(1, len(kinds) - 1):  # W4
        before, kind, after = kinds[place - 1 : place + 2]
        if before == after and (before, kind) in (("EN", "ES"), ("EN", "CS"), ("AN", "CS")):
            kinds[place] = before
    for start, end in _stretches([kind == "ET" for kind in kinds]):  # W5
        if "EN" in kinds[max(start - 1, 0) : end + 1]:
            kinds[start:end] = ["EN"] * (end - start)
    return ["L" if pair == ("EN", "L") else pair[0] for pair in zip(kinds, letters, strict=True)]  # W7


def _brackets_settled(text: list[str], kinds: list[str], edge: str) -> list[str]:
    """N0: both of a pair run the same way."""
    pairs, unclosed = [], list[tuple[str, int]]()
    for place, character in enumerate(text):
        if character in _CLOSING and len(unclosed) < 63:
            unclosed.append((_CLOSING[character], place))
        elif depths := [depth for depth, (closing, _) in enumerate(unclosed) if closing == character]:
            pairs.append((unclosed[depths[-1]][1], place))
            del unclosed[depths[-1] :]
    for start, end in sorted(pairs):
        if inside := {_SIDE[kind] for kind in kinds[start:end] if kind in _SIDE}:
            before = next((_SIDE[kinds[place]] for place in reversed(range(start)) if kinds[place] in _SIDE), edge)
            kinds[start] = kinds[end] = edge if edge in inside else before
    return kinds


def _neutrals_settled(kinds: list[str], edge: str) -> list[str]:
    for start, end in _stretches([kind not in _SIDE for kind in kinds]):  # N1, N2
        before, after = (_SIDE[kinds[place]] if 0 <= place < len(kinds) else edge for place in (start - 1, end))
        kinds[start:end] = [before if before == after else edge] * (end - start)
    return kinds


def _stretches(marked: list[bool]) -> list[tuple[int, int]]:
    groups = (list(places) for is_marked, places in groupby(range(len(marked)), marked.__getitem__) if is_marked)
    return [(places[0], places[-1] + 1) for places in groups]


def left_to_right(items: Sequence[T], levels: Sequence[int]) -> list[T]:
    """L2: a line's items in the order in which they stand."""
    ordered = list(items)
    for least in range(max(levels, default=0), 0, -1):
        for start, end in _stretches([level >= least for level in levels]):
            ordered[start:end] = ordered[start:end][::-1]
    return ordered


def pinned(text: str, levels: Sequence[int]) -> str:
    """Part of a paragraph, with isolates that make it stand alone as it stood there."""
    pieces, depth = [], 0
    for character, level in [*zip(text, levels, strict=True), ("", 0)]:
        pieces += [PDI * (depth - level), *((LRI, RLI)[each % 2] for each in range(depth + 1, level + 1))]
        pieces.append("" if character in OPENERS + PDI else character)
        depth = level
    return "".join(pieces)
