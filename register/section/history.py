"""A section's past, in the order in which it happened.

A stream is in the order of recording. A journal may add entries that come `after` some earlier event, and a retraction
strikes entries through. Each such change ends with a `SectionRestated`, which says how far back it reaches.
"""

from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import reduce

from register.kernel.event import Event
from register.kernel.immutable import replace
from register.section.entries.facts import EntryRetracted
from register.section.evolve import CLOCK_TOLERANCE, is_accepted_action, relive
from register.section.model.facts import SectionAmended
from register.section.model.state import Section


class Rewriting:
    """What later events change in the past. Each must be `learnt` before the event that it changes is reached."""

    def __init__(self) -> None:
        self._late: dict[int, dict[int, Event]] = {}  # by the version that they come after, and then by their own
        self._struck: dict[int, Event] = {}

    def learn(self, events: Iterable[Event]) -> None:
        for event in events:
            if event.after is not None:
                self._late.setdefault(event.after, {})[event.originator_version] = event
            if isinstance(event.fact, EntryRetracted):
                self._struck |= dict.fromkeys(event.fact.entries, event)

    def in_order(self, since: int, stored: Iterable[Event]) -> Iterator[Event]:
        """The events after version `since`, which `stored` gives in the order of their recording."""
        yield from self._following(since)
        for event in stored:
            if event.after is None:
                yield self._marked(event) if self._struck else event
                if event.originator_version in self._late:
                    yield from self._following(event.originator_version)

    def _following(self, version: int) -> Iterator[Event]:
        """Of two that come straight after the same event, the one recorded later is the nearer."""
        waiting = [event for _, event in sorted(self._late.get(version, {}).items())]
        while waiting:
            yield self._marked(event := waiting.pop())
            waiting += [each for _, each in sorted(self._late.get(event.originator_version, {}).items())]

    def _marked(self, event: Event) -> Event:
        retraction = self._struck.get(event.follows or event.originator_version)
        return replace(event, struck_by=retraction) if retraction else event


def as_it_stood(section: Section, later: Iterable[Event], time: datetime, through: int = 0) -> Section:
    """Brings an earlier state up to `time`, entries at that very time included. `later` is `in_order`.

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
        if is_due or event.fact.IS_ACTION or isinstance(event.fact, SectionAmended):
            unapplied.append(event)
        if is_due and not event.fact.STANDS_ALONE:
            section, unapplied = reduce(relive, unapplied, section), []
    return reduce(relive, (event for event in unapplied if event.filed_at <= time), section)
