"""The record as a fold sees it when its result is to be stored. It notes what that result depends on."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from projections.reading.record import Record, Transition
from register.section.model.state import Section
from register.store.recorders import microseconds

NEVER = 2**62
_INDEXED_BY = timedelta(hours=1)  # so a day's span of versions takes in that much of the next


@dataclass
class Basis:
    """In microseconds since 1970."""

    reach: int  # no event that is timed after this can change the result
    valid_from: int = 0  # nor can the clock, between these two
    valid_until: int = NEVER


@dataclass(frozen=True)
class Watched(Record):
    """Its clock stands still."""

    basis: Basis

    def has_passed(self, moment: datetime) -> bool:
        if passed := super().has_passed(moment):
            self.basis.valid_from = max(self.basis.valid_from, microseconds(moment) + 1)
        else:
            self.basis.valid_until = min(self.basis.valid_until, microseconds(moment))
        return passed

    def shows_the_present(self) -> None:
        self.basis.valid_from = self.basis.valid_until = microseconds(self.clock())

    def _reached_the_end(self, section: Section) -> None:
        self.basis.reach = NEVER
        timers = [movement.release_ends_at for movement in section.movements]
        for ends_at in filter(None, [*timers, section.caution_serials.year_ends_at if section.cautions else None]):
            self.has_passed(ends_at - timedelta.resolution)

    def transitions(self, section_id: str, first_version: int) -> Iterator[Transition]:
        latest = None
        for step in super().transitions(section_id, first_version):
            if latest is None or step.event.filed_at > latest:
                latest = step.event.filed_at
                self.basis.reach = max(self.basis.reach, microseconds(latest))
            yield step


def watching(record: Record, day: date, now: datetime) -> Watched:
    basis = Basis(microseconds(record.bounds(day)[1] + _INDEXED_BY))
    return Watched(record.archive, record.index, record.zone, lambda: now, record.notary, basis)
