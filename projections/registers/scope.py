"""Which days a register covers, whose it is, and how it writes times and names."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from projections.reading.record import Record
from register.application.access import Viewer
from register.kernel.clock import EPOCH
from register.kernel.errors import Invalid, NotFound
from register.kernel.message import say
from register.section.decide import elapse
from register.section.model.layout import Layout
from register.section.model.state import Section
from register.station.state import Station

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
    _stations: dict[str, Station] = field(default_factory=dict, init=False, repr=False)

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

    def station(self, code: str) -> Station:
        if code not in self._stations:
            self._stations[code] = self.record.station(code)
        return self._stations[code]

    def name_of(self, staff_id: str | None) -> str | None:
        if staff_id is not None and staff_id not in self._names:
            staff = self.record.staff(staff_id)
            self._names[staff_id] = staff.name if staff else staff_id
        return staff_id and self._names[staff_id]


@dataclass(frozen=True)
class Scope:
    """One station's end of one section, as one person may see it."""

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

    def before_midnight(self, day: date) -> Section:
        """The section as that day left it or, if the day is not over, as it stands."""
        record = self.period.record
        moment = record.bounds(day)[1] - timedelta(microseconds=1)
        return elapse(record.section_at(self.layout.id, moment), min(moment, record.clock()))


def full_name(station: Station) -> str:
    return f"{station.name} / {station.local_name}" if station.local_name else station.name
