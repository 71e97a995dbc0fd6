"""What a section's rules may know of the station at one end, and of that station's other sections."""

from dataclasses import dataclass
from typing import Literal

from register.kernel.vocabulary import Category


@dataclass(frozen=True)
class Claim:
    """Something that has a running line, or keeps it out of use."""

    line: str
    kind: Literal["signalled", "authorised", "heard", "standing", "blocked", "gear"]
    name: str  # the train, why the line is blocked, or the gear


@dataclass(frozen=True)
class Surroundings:
    """It is worked out for one judgment or one reading, and never stored."""

    station: str = ""
    lines: tuple[str, ...] = ()
    claims: tuple[Claim, ...] = ()  # all but this section's own
    unlit: tuple[str, ...] = ()  # trains that went on with no tail lamp, and are not yet known to be complete
    runaways: tuple[str, ...] = ()  # the stations from which vehicles are running away towards this one
    onward: tuple[tuple[str, Category | None], ...] = ()  # trains that may want this section next


NOTHING_KNOWN = Surroundings()
