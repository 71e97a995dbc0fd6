"""A section as it stood at a past time."""

from collections.abc import Iterable
from datetime import datetime
from functools import reduce

from register.kernel.event import Event
from register.section.evolve import CLOCK_TOLERANCE, evolve, is_accepted_action
from register.section.model.state import Section


def as_it_stood(section: Section, later: Iterable[Event], time: datetime, through: int = 0) -> Section:
    """Brings an earlier state up to `time`, entries at that very time included.

    The two ends' clocks may differ, so an entry can be timed before one that it answers. It then brings
    every earlier action with it, and the result is a state that the section really had.

    `later` is read only as far as it can matter while times keep their order, but at least through the
    version `through`, since the server's clock may have been put back before it.
    """
    unapplied: list[Event] = []
    for event in later:
        if event.originator_version > through and is_accepted_action(event) and event.at - time > CLOCK_TOLERANCE:
            break
        is_due = event.filed_at <= time
        if is_due or event.fact.IS_ACTION:
            unapplied.append(event)
        if is_due and not event.fact.STANDS_ALONE:
            section, unapplied = reduce(evolve, unapplied, section), []
    return reduce(evolve, (event for event in unapplied if event.filed_at <= time), section)
