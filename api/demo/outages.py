"""When stations lose their links to the server."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

LASTS = (5 * 60, 2 * 3600)
APART = (10 * 60, 8 * 3600)
_DAY = 24 * 3600


class Outage(NamedTuple):
    """Times are seconds from the day's first midnight."""

    station: str
    begins: int
    ends: int


def random_outages(stations: Sequence[str], seed: int) -> Iterator[Outage]:
    """Each link fails by itself, so now and then both ends of a section are out of touch together."""
    chance = Random(seed)
    for station in stations:
        ends = 0
        while (begins := ends + chance.randint(*APART)) < _DAY:
            yield Outage(station, begins, ends := min(begins + chance.randint(*LASTS), _DAY))
