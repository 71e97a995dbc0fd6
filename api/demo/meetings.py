"""Counting the trains that cross or overtake one another in a station."""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple


class Stay(NamedTuple):
    """Of a train that came in by one section and left by the next."""

    up: bool
    on_loop: bool
    came: float
    left: float


def crossings(stays: Sequence[Stay]) -> int:
    """An Up and a Down train were in together. There is one main line, so at least one of them was on a loop."""
    pairs = permutations(stays, 2)
    return sum(a.up and not b.up and a.came < b.left and b.came < a.left for a, b in pairs)


def overtakings(stays: Sequence[Stay]) -> int:
    """A train stood on a loop while one that was behind it came and went."""
    return sum(a.on_loop and a.up == b.up and a.came < b.came and b.left < a.left for a, b in permutations(stays, 2))
