"""A section as it stood at a past time."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from register.event import Event
from register.section.evolve import evolve, is_accepted_action
from register.section.state import Section

# How far an action's time may fall behind that of an earlier one.
CLOCK_TOLERANCE = timedelta(seconds=60)


def as_it_stood(section: Section, later: Iterable[Event], time: datetime) -> Section:
    """Brings an earlier state up to `time`, entries at that very time included.

    The two ends' clocks may differ, so an entry can be timed before one that it answers. Then both
    are taken, and the result is a state that the section really had. `later` is read only as far
    as it can matter.
    """
    ahead: list[Event] = []
    for event in later:
        fact = event.fact
        if event.filed_at <= time:
            if not fact.STANDS_ALONE:
                for earlier in ahead:
                    section = evolve(section, earlier)
                ahead.clear()
            section = evolve(section, event)
        elif is_accepted_action(event) and event.at - CLOCK_TOLERANCE > time:
            break
        elif event.mistimed or not fact.STANDS_ALONE:
            ahead.append(event)
    return section
