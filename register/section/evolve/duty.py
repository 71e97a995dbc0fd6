"""Who is in charge at each end."""

from register.section import facts as f
from register.section.evolve.changes import Source, on, with_end
from register.section.state import (
    Section,
)


@on
def _duty_changed(s: Section, fact: f.DutyChanged, by: Source) -> Section:
    return with_end(s, fact.station, station_master=fact.incoming, duty_since=fact.since)
