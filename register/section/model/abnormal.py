"""What a section holds while it is not worked in the ordinary way: cautions, one line for two, or no communication."""

from dataclasses import dataclass
from datetime import datetime

from register.kernel.vocabulary import Means


@dataclass(frozen=True)
class Caution:
    """A restriction that each driver must be warned of."""

    id: int  # counts from 1 on each section, for ever
    serial: int  # what people call it: it counts from 1 each year
    lines: tuple[str, ...]
    place: str | None  # None where it is a gate, or the whole line
    reason: str
    imposed_by: str
    since: datetime
    speed_kmph: int | None = None
    gate: str | None = None  # the gate that has failed
    passes_parting: bool = False  # it lets trains pass the train that has parted on the other line
    awaits: str | None = None  # the station that has yet to acknowledge its imposing or cancelling
    cancelling: bool = False
    notified_by: frozenset[str] = frozenset()  # the stations whose trains get it at their Notice Station


@dataclass(frozen=True)
class CautionSerials:
    last_id: int = 0
    last_serial: int = 0
    year_ends_at: datetime | None = None  # when the serials begin again


@dataclass(frozen=True)
class SingleLine:
    """Temporary single line working on a double line, from its proposal until both ends have ended it."""

    line: str  # the usable one
    means: Means
    proposed_by: str
    reason: str
    in_force: bool = False
    sent_from: frozenset[str] = frozenset()  # the stations whose first train has gone
    ending: frozenset[str] = frozenset()  # the stations that have given their word to end it


@dataclass(frozen=True)
class Interruption:
    """Every means of communication has failed."""

    opened_by: str | None = None  # on single line, the station whose engine is away to open communication
    may_send: frozenset[str] = frozenset()  # on single line, the stations that hold a conditional Line Clear
    restored_by: frozenset[str] = frozenset()
