"""A section after each of its events. What a fact changes is in its own `apply`."""

from datetime import datetime, timedelta

from register.kernel.event import Event, Fact
from register.kernel.immutable import replace
from register.section.line_clear.facts import LineClosed
from register.section.model.changes import Source
from register.section.model.facts import SectionFact, SectionOpened
from register.section.model.state import End, Section
from register.section.private_numbers.facts import GivesPn, pn_given

# How far an action's time may fall behind that of an earlier one.
CLOCK_TOLERANCE = timedelta(seconds=60)


def evolve(section: Section | None, event: Event) -> Section:
    """The section after one more stored event."""
    fact = event.fact
    if section is None:
        if not isinstance(fact, SectionOpened):
            raise ValueError(f"{event.originator_id} does not begin with its opening")
        return replace(opened(fact), version=event.originator_version)
    # A time ahead of the server's clock starts no timer early.
    clock = event.recorded_at if event.mistimed else min(event.at, event.recorded_at)
    section = apply(section, fact, event.station, clock)
    last_at, filed_until = section.last_at, event.filed_at
    # Further behind than the tolerance, the server's clock has been put back, and the floor goes with it.
    if is_accepted_action(event) and (last_at is None or event.at > last_at or last_at - event.at > CLOCK_TOLERANCE):
        last_at = event.at
    if section.filed_until and section.filed_until > filed_until:
        filed_until = section.filed_until
    return replace(section, version=event.originator_version, last_at=last_at, filed_until=filed_until)


def is_accepted_action(event: Event) -> bool:
    """Whether it sets a floor under later times. Paperwork, a mistimed entry and a timer's closing do not."""
    by_a_timer = isinstance(event.fact, LineClosed) and event.station is None and event.follows is None
    return event.fact.IS_ACTION and not event.mistimed and not by_a_timer


def opened(fact: SectionOpened) -> Section:
    counters = tuple((counter, 0) for counter in fact.layout.counters)
    first, second = (
        End(station, counters=counters, tokens=tokens)
        for station, tokens in zip(fact.layout.stations, fact.tokens, strict=True)
    )
    return Section(fact.layout, (first, second))


def apply(section: Section, fact: Fact, station: str | None, at: datetime) -> Section:
    """The section after a fact, with its version left alone."""
    source = Source(station or "", at)
    if isinstance(fact, SectionFact):
        section = fact.apply(section, source)
    if isinstance(fact, GivesPn):
        section = pn_given(section, fact, source.station)
    return section
