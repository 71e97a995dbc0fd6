"""The kinds of aggregate, told apart by their streams' names."""

from collections.abc import Callable
from typing import Any

from register import restores, reviews, staff
from register.kernel.event import Event
from register.section import evolve as section
from register.section.model.state import Section
from register.station import state as station

Aggregate = Section | station.Station | staff.Staff | reviews.Reviews | restores.Restores

_EVOLVE: dict[str, Callable[[Any, Event], Aggregate]] = {
    "register": restores.evolve,
    "review": reviews.evolve,
    "section": section.evolve,
    "station": station.evolve,
    "staff": staff.evolve,
}


def evolve(aggregate: Aggregate | None, event: Event) -> Aggregate:
    """Any aggregate after one more of its events."""
    return _EVOLVE[event.originator_id.partition("/")[0]](aggregate, event)
