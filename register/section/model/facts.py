"""What the facts of a block section share.

`row` numbers a movement or block within its section, and ties its facts to one row of the register.
`lines` names directions by their sending stations. The station that acted is on the event.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from register.kernel.event import Fact, OfRow, OfTrain, Reasoned
from register.kernel.immutable import replace
from register.section.model.changes import Source, with_end
from register.section.model.layout import Layout
from register.section.model.state import Section


class SectionFact(Fact):
    def apply(self, s: Section, by: Source) -> Section:
        """The section after this fact. It judges nothing, so a tighter rule never breaks an old stream."""
        return s


class OfLines:
    lines: tuple[str, ...]


class ActuallyTimed:
    actual_time: datetime | None  # an earlier time for the register to show


def lines_of(fact: Fact | None) -> tuple[str, ...]:
    return fact.lines if isinstance(fact, OfLines) else ()


def actual_time_of(fact: Fact | None) -> datetime | None:
    return fact.actual_time if isinstance(fact, ActuallyTimed) else None


@dataclass(frozen=True)
class TrainFact(SectionFact, OfRow, OfTrain):
    row: int
    train: str


@dataclass(frozen=True)
class ControlFact(SectionFact, OfRow, OfTrain):
    """Something done to an instrument or signal, for the row named or for none."""

    row: int | None
    train: str | None


class Paperwork(SectionFact):
    IS_ACTION = False
    STANDS_ALONE = True


@dataclass(frozen=True)
class SectionOpened(Paperwork, topic="section_opened"):
    layout: Layout
    tokens: tuple[tuple[int, ...], tuple[int, ...]]  # in each station's instrument


class Explained(SectionFact, Reasoned):
    """Its reason may be the register's own words. Version 1 stored those in English, and they read as typed."""

    class_version = 2

    @staticmethod
    def upcast_v1_v2(fields: dict[str, Any]) -> None:
        pass


@dataclass(frozen=True)
class SectionAmended(Paperwork, topic="section_amended"):
    """Its settings from now on. New instruments start as any do, and serial numbers run on."""

    STANDS_ALONE = False

    layout: Layout
    closed: bool
    tokens: tuple[tuple[int, ...], tuple[int, ...]] | None = None  # in each instrument, where they are changed

    def apply(self, s: Section, by: Source) -> Section:
        was, s = s.layout, replace(s, layout=self.layout, closed=self.closed)
        for station, tokens in zip(was.stations, self.tokens or (), strict=False):
            s = replace(with_end(s, station, tokens=tokens), loose_tokens=(), tokens_installed=self.tokens or ())
        if was.instrument == self.layout.instrument:
            return s
        for station in was.stations:
            s = with_end(
                s,
                station,
                keys_out=frozenset({"sm"}),
                unheard=frozenset(),
                counters=tuple((counter, 0) for counter in self.layout.counters),
                counters_read=frozenset(),
                ticket_due=False,
            )
        return s
