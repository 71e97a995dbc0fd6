"""Cautions and caution orders: what is recorded, and what each fact changes."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.section.model.abnormal import Caution, CautionSerials
from register.section.model.changes import Source, with_end, with_train
from register.section.model.facts import OfLines, SectionFact, TrainFact
from register.section.model.state import Section
from register.section.private_numbers.facts import GivesPn


@dataclass(frozen=True)
class CautionFact(SectionFact):
    caution: int  # its serial at the time

    def change(self, s: Section, change: Callable[[Caution], Caution]) -> Section:
        return replace(s, cautions=tuple(change(x) if x.serial == self.caution else x for x in s.cautions))

    def end(self, s: Section) -> Section:
        return replace(s, cautions=tuple(x for x in s.cautions if x.serial != self.caution))


@dataclass(frozen=True)
class CautionBegun(CautionFact, Reasoned):
    year_ends_at: datetime  # when serials next begin again, in the register's zone
    reason: str

    def begin(self, s: Section, by: Source, lines: tuple[str, ...], kind: Callable[[Caution], Caution]) -> Section:
        serials = CautionSerials(s.caution_serials.last_id + 1, self.caution, self.year_ends_at)
        other = s.layout.other(by.station)
        caution = Caution(serials.last_id, self.caution, lines, None, self.reason, by.station, by.at, awaits=other)
        return replace(s, cautions=(*s.cautions, kind(caution)), caution_serials=serials)


@dataclass(frozen=True)
class CautionImposed(CautionBegun, GivesPn, OfLines, topic="caution_imposed"):
    PURPOSE = "caution"

    lines: tuple[str, ...]
    place: str
    speed_kmph: int | None
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        return self.begin(s, by, self.lines, lambda x: replace(x, place=self.place, speed_kmph=self.speed_kmph))


@dataclass(frozen=True)
class CautionAcknowledged(CautionFact, GivesPn, topic="caution_acknowledged"):
    PURPOSE = "caution"

    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        return self.change(s, lambda x: replace(x, awaits=None))


@dataclass(frozen=True)
class NoticeStationAdvised(CautionFact, GivesPn, topic="notice_station_advised"):
    PURPOSE = "caution"

    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        return self.change(s, lambda x: replace(x, notified_by=x.notified_by | {by.station}))


@dataclass(frozen=True)
class CautionCancelled(CautionFact, GivesPn, Reasoned, topic="caution_cancelled"):
    """It stays in force until the other end acknowledges this."""

    PURPOSE = "caution"

    reason: str
    pn: int

    def apply(self, s: Section, by: Source) -> Section:
        return self.change(s, lambda x: replace(x, cancelling=True, awaits=s.layout.other(by.station)))


@dataclass(frozen=True)
class CautionEnded(CautionFact, topic="caution_ended"):
    def apply(self, s: Section, by: Source) -> Section:
        return self.end(s)


@dataclass(frozen=True)
class CautionsRenumbered(SectionFact, topic="cautions_renumbered"):
    """At the new year, those in force are brought forward from serial 1. Nobody acts, and `at` is that midnight."""

    IS_ACTION = False

    were: tuple[int, ...]  # their old serials, in the order of the new
    year_ends_at: datetime

    def apply(self, s: Section, by: Source) -> Section:
        cautions = tuple(replace(caution, serial=serial) for serial, caution in enumerate(s.cautions, 1))
        serials = CautionSerials(s.caution_serials.last_id, len(cautions), self.year_ends_at)
        return replace(s, cautions=cautions, caution_serials=serials)


@dataclass(frozen=True)
class CautionOrderIssued(TrainFact, topic="caution_order_issued"):
    serial: int  # counts from 1 at each end of each section
    form: Literal["T/409", "T/A 409"]  # the second is the 'nil' order
    cautions: tuple[int, ...]

    def apply(self, s: Section, by: Source) -> Section:
        warned_of = frozenset(caution.id for caution in s.cautions if caution.serial in self.cautions)
        s = with_end(s, by.station, caution_orders_issued=self.serial)
        return with_train(s, self.row, lambda m: replace(m, warned_of=warned_of))
