"""Which days a register covers, whose it is, and how it writes times and names."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import cast

from projections.reading.record import Record
from register.application.access import Viewer
from register.kernel.clock import EPOCH
from register.kernel.direction import isolated
from register.kernel.errors import Invalid, NotFound
from register.kernel.message import say
from register.section.decide import elapse
from register.section.model.facts import SectionAmended
from register.section.model.layout import Layout
from register.section.model.state import Section, section_stream
from register.station.state import Station, StationAmended, evolve, station_stream

MOST_DAYS = 31
_MINUTE = timedelta(minutes=1)
YEARS = range(1900, 9999)


@dataclass(frozen=True)
class Period:
    """Whole days in the register's zone, the last included."""

    record: Record
    first: date
    last: date
    _names: dict[str, str] = field(default_factory=dict, init=False, repr=False)
    _stations: dict[str, list[tuple[datetime, Station]]] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        for name, day in (("date", self.first), ("to", self.last)):
            if day.year not in YEARS:
                raise Invalid(name, say("The year must be from {first} to {last}.", first=YEARS[0], last=YEARS[-1]))
        if self.last < self.first:
            raise Invalid("to", say("The last day is before the first."))
        if (self.last - self.first).days >= MOST_DAYS:
            raise Invalid("to", say("A register covers at most {most} days. Ask for a shorter range.", most=MOST_DAYS))

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    @property
    def days(self) -> list[date]:
        return [self.first + timedelta(days=n) for n in range((self.last - self.first).days + 1)]

    @property
    def bounds(self) -> tuple[datetime, datetime]:
        return self.record.bounds(self.first, self.last)

    def has_begun(self, day: date) -> bool:
        return day <= self.record.day_of(self.record.clock())

    def has_ended(self, day: date) -> bool:
        return self.has_begun(day + timedelta(days=1))

    def minute(self, moment: datetime) -> datetime:
        """Any part of a minute counts as a whole one (GR 14.07)."""
        try:
            return (EPOCH - (EPOCH - moment) // _MINUTE * _MINUTE).astimezone(self.record.zone)
        except OverflowError:  # a protective action is kept whatever time it states
            return moment

    def station(self, code: str, moment: datetime | None = None) -> Station:
        """For the names that it had at that moment or, by default, as the period ended."""
        named = self.names_of(code)
        return next((station for since, station in reversed(named) if moment is None or since <= moment), named[0][1])

    def names_of(self, code: str) -> list[tuple[datetime, Station]]:
        """The station as the period began, and from each time that it was renamed."""
        if code not in self._stations:
            self.record.station(code)  # raises NotFound
            start, end = self.bounds
            named = [(start, self.record.station_at(code, start))]
            for event in self.record.filed(station_stream(code), (StationAmended,), start, end):
                if full_name(renamed := evolve(named[-1][1], event)) != full_name(named[-1][1]):
                    named.append((event.filed_at, renamed))
            self._stations[code] = named
        return self._stations[code]

    def eve_of(self, day: date) -> datetime:
        """The last moment before that day."""
        return self.record.bounds(day)[0] - timedelta.resolution

    def name_of(self, staff_id: str | None) -> str | None:
        if staff_id is not None and staff_id not in self._names:
            staff = self.record.staff(staff_id)
            self._names[staff_id] = staff.name if staff else staff_id
        return staff_id and self._names[staff_id]


@dataclass(frozen=True)
class Scope:
    """One station's end of one section, as one person may see it.

    `layout` is for the section's id and stations, which never change. Any other setting is read from an entry's own
    state, or from `layouts`.
    """

    period: Period
    layout: Layout
    station: str
    viewer: Viewer

    def __post_init__(self) -> None:
        if self.station not in self.layout.stations:
            raise NotFound(
                say(
                    "{station} is not at either end of section {section}.", station=self.station, section=self.layout.id
                )
            )

    def line_name(self, sender: str) -> str:
        return "up" if self.layout.is_up(sender) else "down"

    @cached_property
    def layouts(self) -> list[Layout]:
        """The settings that the section had during the period, in turn."""
        period = self.period
        amended = period.record.filed(section_stream(self.layout.id), (SectionAmended,), *period.bounds)
        opening, closing = (self.before_midnight(day).layout for day in (period.first - timedelta(days=1), period.last))
        return [opening, *(cast(SectionAmended, event.fact).layout for event in amended), closing]

    def before_midnight(self, day: date) -> Section:
        """The section as that day left it or, if the day is not over, as it stands."""
        record = self.period.record
        moment = record.bounds(day)[1] - timedelta(microseconds=1)
        return elapse(record.section_at(self.layout.id, moment), min(moment, record.clock()))


def full_name(station: Station) -> str:
    return " / ".join(isolated(name) for name in (station.name, station.local_name) if name)
