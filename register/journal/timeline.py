"""A stretch of a section's past that entries can be written into, or struck out of."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property, reduce
from itertools import groupby, takewhile
from typing import NamedTuple

from register.catalogue.commands import action_from
from register.kernel.event import Event, Fact, row_of
from register.kernel.immutable import built, replace
from register.section.decide import Verdict, decide, elapse, left_open, timers_ended
from register.section.entries.facts import DutyChanged, SectionRestated
from register.section.entries.rules import as_known
from register.section.evolve import clock_of, is_accepted_action, relive
from register.section.history import Rewriting
from register.section.model.case import Circumstances
from register.section.model.changes import with_end
from register.section.model.commands import Action, GivingAction
from register.section.model.facts import SectionAmended
from register.section.model.state import End, Section, section_stream
from register.section.running_lines.commands import AuthoriseDeparture
from register.section.taking import Taken, speaking_for

# How many places on either side of its own time an entry is tried in.
_NEAREST = 40
_EVER, _NEVER = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)


class Pen(NamedTuple):
    """Who writes an entry, and when."""

    stream: str
    by: str
    station: str | None
    at: datetime
    now: datetime
    mistimed: bool = False
    journal: bool = False

    @property
    def clock(self) -> datetime:
        return self.now if self.mistimed else min(self.at, self.now)

    def write(self, taken: Taken) -> list[Event]:
        """Its events, which have no versions yet."""
        action = taken.action and {name: x for name, x in taken.action.as_json().items() if name not in ("at", "heard")}
        fields = vars(_BLANK) | {
            "originator_id": self.stream,
            "at": self.at,
            "recorded_at": self.now,
            "by": None if taken.presumed else self.by,
            "station": taken.station,
            "mistimed": self.mistimed,
            "heard_by": None if taken.station == self.station else self.station,
            "presumed": taken.presumed,
            "journal": self.journal,
        }
        first, *consequences = taken.facts
        following = (built(Event, fields | {"fact": fact, "follows": 0}) for fact in consequences)
        return [built(Event, fields | {"fact": first, "action": action}), *following]


_BLANK = Event("", 0, Fact(), _EVER, _EVER)


@dataclass(eq=False)
class Item:
    """An entry with its consequences."""

    events: list[Event]
    is_new: bool = False

    @property
    def entry(self) -> Event:
        return self.events[0]

    @property
    def row(self) -> int | None:
        return row_of(self.entry.fact)

    @cached_property
    def action(self) -> Action | None:
        asked = None if self.entry.struck_by else self.entry.action
        return action_from({**asked, "heard": bool(self.entry.heard_by) and not self.entry.presumed}) if asked else None

    @cached_property
    def time(self) -> datetime | None:
        """None for paperwork, whose time says nothing of its place."""
        entry = self.entry
        ruled = isinstance(entry.fact, DutyChanged) and entry.fact.how != "in_charge"
        ruled = ruled or isinstance(entry.fact, SectionAmended)
        return entry.at if (entry.fact.IS_ACTION or ruled) and not entry.mistimed else None


class Timeline:
    """`base` is the section before its items. A place is an index among them, and `len(items)` is the present."""

    def __init__(self, base: Section, items: list[Item], present: Section) -> None:
        self.base, self.items, self.present = base, items, present
        self._spent = present  # it has every serial that has been used
        self._states = [base]

    @classmethod
    def of(cls, base: Section, stored: list[Event], present: Section) -> "Timeline":
        rewriting = Rewriting()
        rewriting.learn(stored)
        events = (x for x in rewriting.in_order(base.version, stored) if not isinstance(x.fact, SectionRestated))
        items = [Item(list(group)) for _, group in groupby(events, lambda x: x.follows or x.originator_version)]
        return cls(base, items, present)

    def copy(self) -> "Timeline":
        return Timeline(self.base, list(self.items), self.present)

    def state(self, place: int) -> Section:
        """Just before that place."""
        while len(self._states) <= place:
            self._states.append(reduce(relive, self.items[len(self._states) - 1].events, self._states[-1]))
        return self._states[place]

    def place_at(self, time: datetime, hint: int | None = None) -> int:
        """After all that happened by then. It is looked for from `hint`, or else from the present."""
        items = self.items
        place = len(items) if hint is None else hint
        while place and (items[place - 1].time or _NEVER) > time:
            place -= 1
        while place < len(items) and (items[place].time or _EVER) <= time:
            place += 1
        return place

    def places_near(self, place: int, pen: Pen, within: timedelta) -> Iterator[int]:
        """That place, and then others at nearly the same time, since the two ends' clocks may differ.

        A station has one clock, so none is before a step that it had already logged.
        """

        def may_precede(each: int) -> bool:
            item = self.items[each]
            is_own = item.action and not item.is_new and item.entry.writer == pen.station and item.entry.at < pen.at
            return not is_own and pen.at - (item.time or pen.at) <= within

        yield place
        later = range(place + 1, min(place + _NEAREST, len(self.items)) + 1)
        yield from takewhile(lambda each: (self.items[each - 1].time or pen.at) - pen.at <= within, later)
        yield from takewhile(may_precede, range(place - 1, max(place - _NEAREST, -1), -1))

    def ready(self, place: int, clock: datetime) -> Section:
        """What an entry there is judged against: timers have run on, and no serial is given out twice."""
        return with_serials(elapse(self.state(place), clock), self._spent)

    def insert(self, place: int, groups: Iterable[list[Event]], clock: datetime | None = None) -> list[Item]:
        """With a `clock`, whatever the timers have done by then goes in first."""
        ended = timers_ended(self.state(place), clock) if clock else []
        new = [Item(group, is_new=True) for group in groups]
        timers = [Item([Event(section_stream(self.base.id), 0, fact, at, at)], is_new=True) for at, fact in ended]
        self.items[place:place] = timers + new
        del self._states[place + 1 :]
        self._spent = with_serials(self._spent, self.state(place + len(timers) + len(new)))
        return new

    def close(self, now: datetime) -> None:
        """Closes each line that a late entry has left with nothing to wait for, after the last step that it needed."""
        for fact in left_open(self.state(len(self.items)), now):
            place = next(x for x in range(len(self.items) + 1) if fact in left_open(self.state(x), now))
            at = self.state(place).last_at or now
            self.insert(place, [[Event(section_stream(self.base.id), 0, fact, at, at)]])

    def strike(self, items: Iterable[Item], retraction: Event) -> None:
        for item in items:
            place = self.items.index(item)
            self.items[place] = Item([replace(event, struck_by=retraction) for event in item.events])
            del self._states[place + 1 :]

    def judge(self, place: int, presumed_too: bool = False) -> Verdict | None:
        """The entry at that place, judged again. None for what nobody asked for, and for paperwork."""
        entry, action = self.items[place].entry, self.items[place].action
        if action is None or (entry.presumed and not presumed_too) or action.KNOWN_BY == "own":
            return None
        if isinstance(action, AuthoriseDeparture):  # it rests on the station, which is not known here
            return None
        clock = clock_of(entry)
        section = elapse(self.state(place), clock)
        if action.heard and entry.station:
            section = speaking_for(section, entry.station, action.named_train)
        if isinstance(action, GivingAction) and entry.station:  # its number was judged when it was given
            section = with_end(section, entry.station, last_pn=None)
        return decide(section, as_known(section, action), Circumstances(entry.station, clock))

    def events(self, now: datetime) -> Iterator[Event]:
        """What is to be stored, with its versions. Each new item is left holding its events as they are stored."""
        version, stream = self.present.version, section_stream(self.base.id)
        stored_until = max((place + 1 for place, item in enumerate(self.items) if not item.is_new), default=0)
        changed = [place for place, x in enumerate(self.items[:stored_until]) if x.is_new or _newly_struck(x)]
        retracts = any(_newly_struck(item) for item in self.items)
        restated_at = len(self.items) if retracts else stored_until if changed else None
        previous = self.base.version
        for place, item in enumerate([*self.items, None]):
            if place == restated_at:
                yield Event(stream, version := version + 1, *self._restated(changed[0], place, now), now)
            if item and item.is_new:
                entry = version + 1
                for index, event in enumerate(item.events):
                    after = (previous if index == 0 else version) if place < stored_until else None
                    version += 1
                    item.events[index] = replace(
                        event,
                        originator_version=version,
                        recorded_at=now,
                        follows=entry if index else None,
                        after=after,
                    )
                    yield item.events[index]
            previous = item.events[-1].originator_version if item else previous

    def _restated(self, changed: int, until: int, now: datetime) -> tuple[SectionRestated, datetime]:
        del self._states[changed + 1 :]  # they were worked out before the new entries had their versions
        state = with_serials(self.state(until), self._spent if until == len(self.items) else self.present)
        state = replace(
            state,
            last_at=_latest(state.last_at, self.present.last_at),
            filed_until=_latest(state.filed_until, self.present.filed_until),
        )
        earlier = (
            x.events[-1]
            for x in reversed(self.items[:changed])
            if x.entry.after is None and is_accepted_action(x.entry)
        )
        last = next(earlier, None)
        since, since_at = (last.originator_version, last.at) if last else (self.base.version, self.base.last_at)
        first, changed_at = self.present.version + 1, self.items[changed].entry.filed_at
        return SectionRestated(first, since, since_at, changed_at, state), _latest(state.last_at, changed_at) or now


def _newly_struck(item: Item) -> bool:
    return item.entry.struck_by is not None and item.entry.struck_by.originator_version == 0


def _latest(*times: datetime | None) -> datetime | None:
    return max(filter(None, times), default=None)


def _serials(end: End) -> tuple[int, int, int, int]:
    return end.tickets_issued, end.authorities_issued, end.caution_orders_issued, end.signal_authorities_issued


def with_serials(section: Section, spent: Section) -> Section:
    """The section, with every serial that `spent` has used up."""
    if spent.rows_opened > section.rows_opened:
        section = replace(section, rows_opened=spent.rows_opened)
    if spent.caution_serials.last_id > section.caution_serials.last_id:
        section = replace(section, caution_serials=spent.caution_serials)
    for end, other in zip(section.ends, spent.ends, strict=True):
        if _serials(end) != _serials(other):
            tickets, authorities, orders, signals = map(max, _serials(end), _serials(other))
            section = with_end(
                section,
                end.station,
                tickets_issued=tickets,
                authorities_issued=authorities,
                caution_orders_issued=orders,
                signal_authorities_issued=signals,
            )
    return section
