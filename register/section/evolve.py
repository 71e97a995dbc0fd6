"""A section after each of its events. What a fact changes is in its own `apply`."""

from datetime import datetime, timedelta

from register.kernel.event import Event, Fact
from register.kernel.immutable import replace
from register.section.entries.facts import SectionRestated
from register.section.heard.facts import attributed
from register.section.line_clear.facts import LineClosed
from register.section.model.changes import Source
from register.section.model.facts import SectionFact, SectionOpened
from register.section.model.state import End, Section
from register.section.private_numbers.facts import GivesPn, pn_given

# How far an action's time may fall behind that of an earlier one.
CLOCK_TOLERANCE = timedelta(seconds=60)


def evolve(section: Section | None, event: Event) -> Section:
    """The section after one more stored event. One that belongs to the past waits for its `SectionRestated`."""
    if section is None:
        if not isinstance(event.fact, SectionOpened):
            raise ValueError(f"{event.originator_id} does not begin with its opening")
        return replace(opened(event.fact), version=event.originator_version)
    if event.after is not None:
        return replace(section, version=event.originator_version)
    return _after(section, event, event.originator_version)


def relive(section: Section, event: Event) -> Section:
    """The same for events in the order in which they happened, as `history.in_order` gives them.

    One that was written into the past leaves the version alone, so versions still rise.
    """
    version = event.originator_version if event.after is None else section.version
    if event.struck_by or isinstance(event.fact, SectionRestated):
        return replace(section, version=version)
    return _after(section, event, version)


def _after(section: Section, event: Event, version: int) -> Section:
    section = apply(section, event.fact, event.station, clock_of(event))
    if event.action is not None and event.station:
        section = attributed(section, event)
    last_at, filed_until = section.last_at, event.filed_at
    # Further behind than the tolerance, the server's clock has been put back, and the floor goes with it.
    if is_accepted_action(event) and (
        last_at is None or event.at > last_at or (last_at - event.at > CLOCK_TOLERANCE and not event.journal)
    ):
        last_at = event.at
    if section.filed_until and section.filed_until > filed_until:
        filed_until = section.filed_until
    return replace(section, version=version, last_at=last_at, filed_until=filed_until)


def clock_of(event: Event) -> datetime:
    """When the rules take it to have happened. A time ahead of the server's clock starts no timer early."""
    return event.recorded_at if event.mistimed else min(event.at, event.recorded_at)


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
    return Section(fact.layout, (first, second), tokens_installed=fact.tokens)


def apply(section: Section, fact: Fact, station: str | None, at: datetime) -> Section:
    """The section after a fact, with its version left alone."""
    source = Source(station or "", at)
    if isinstance(fact, SectionFact):
        section = fact.apply(section, source)
    if isinstance(fact, GivesPn):
        section = pn_given(section, fact, source.station)
    return section
