"""Merging one station's journal into a section's timeline. The rules refuse nothing: what they do not allow is kept."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime, tzinfo
from functools import reduce
from itertools import chain, takewhile
from typing import cast

from register.journal.entries import Merged, Stated, as_stated, unreconciled
from register.journal.matching import SAME_TIME_WITHIN, Candidate, Matcher
from register.journal.timeline import Item, Pen, Timeline
from register.kernel.citation import OWN_RULE
from register.kernel.errors import Invalid
from register.kernel.event import Event, Fact, Violation, train_of
from register.kernel.immutable import replace
from register.kernel.message import say
from register.section.decide import decide, elapse, timers_ended
from register.section.entries.rules import as_known
from register.section.evolve import clock_of, relive
from register.section.failure.commands import Suspend
from register.section.heard.facts import AccountGiven
from register.section.model.case import Circumstances
from register.section.model.changes import in_hand, with_end
from register.section.model.commands import Action, GivingAction
from register.section.model.state import Section
from register.section.private_numbers.facts import GivesPn
from register.section.running.commands import WorkSignal
from register.section.running.facts import CameOut
from register.section.running_lines.facts import GearPassed, ReceivedOnLine
from register.section.taking import Taken, speaking_for, take

Surround = Callable[[Section, Stated], Section]


class SectionAttempt:
    """One try at merging. `clashes` are the entries that earlier tries had to take out again."""

    def __init__(
        self,
        recorded: Timeline,
        zone: tzinfo,
        clashes: dict[int, Violation],
        journal: Mapping[int, Action],
        surround: Surround,
    ) -> None:
        self.recorded, self.timeline, self._zone, self._clashes = recorded, recorded.copy(), zone, clashes
        self._surround = surround
        self._last_heard = max((index for index, action in journal.items() if action.heard), default=-1)
        self._last_told = {action.step: index for index, action in journal.items() if not action.heard}
        self.added: list[Item] = []  # by the latest entry
        self._borne_out: list[Item] = []  # presumed steps that the journal has told of
        self._matcher: Matcher | None = None
        self._written: dict[Item, int] = {}  # the new steps, each with its index in the journal
        self._presumed_for: set[Item] = set()
        self._protecting: set[Item] = set()
        self._reached = 0  # the place up to which the journal has accounted for the record
        self._floor = 0  # the place after the journal's last entry
        self._hint: int | None = None

    def add(self, index: int, stated: Stated) -> Merged | Invalid:
        action, pen, timeline = stated.action, stated.pen, self.timeline
        self.added = []
        if pen.mistimed:
            return self._unreconciled(len(timeline.items), stated, stated.barred)
        place = self._hint = timeline.place_at(pen.at, self._hint)
        if self._matcher is None:
            self._matcher, self._reached = Matcher(timeline, pen.station), self._last_in_touch(pen, place)
        if stated.barred:
            return self._unreconciled(place, stated, stated.barred)
        candidate = self._matcher.best(action, pen, place, self._reached)
        if candidate and candidate.is_likely:
            return self._account(stated, candidate, self._matcher)
        try:
            violations = self._record(index, stated, place)
        except Invalid as error:
            return error
        if isinstance(violations, Merged):
            return violations
        return (
            self._account(stated, candidate, self._matcher)
            if candidate
            else self._unreconciled(place, stated, violations)
        )

    def state_at(self, time: datetime) -> Section:
        self._hint = self.timeline.place_at(time, self._hint)
        return elapse(self.timeline.state(self._hint), time)

    def keep(self, group: list[Event]) -> None:
        """Shows in this register an entry that belongs to no section."""
        entry, floor = group[0], self._floor
        place = len(self.timeline.items) if entry.mistimed else self.timeline.place_at(entry.at, self._hint)
        self._insert(place, [group])
        self._floor = floor + (place < floor)

    def _last_in_touch(self, pen: Pen, place: int) -> int:
        """What came before this station's own last step is not what its journal tells of."""
        for each in range(place, 0, -1):
            entry = self.timeline.items[each - 1].entry
            if entry.writer == pen.station and (entry.action or isinstance(entry.fact, AccountGiven)):
                return each - 1 if entry.at == pen.at else each
        return 0

    def _record(self, index: int, stated: Stated, own_place: int) -> Merged | tuple[Violation, ...]:
        action, pen = stated.action, stated.pen
        if stated.drawn and isinstance(action, GivingAction):
            action = action.with_pn(stated.drawn)
        here = Circumstances(pen.station, pen.clock, zone=self._zone)
        violations: tuple[Violation, ...] = ()
        for place, section in self._tries(index, stated, own_place):
            taking = take(self._surround(section, stated), action, here)
            if taking.entries and index in self._clashes:
                return violations or (self._clashes[index],)
            if taking.entries:
                items = self._insert(place, map(pen.write, taking.entries), pen.clock)
                self._written |= dict.fromkeys(items, index)
                if taking.after.rows_opened > section.rows_opened:  # what came before a new row is behind it
                    self._reached = max(self._reached, self._floor)
                self._protecting.update(items if action.protective else ())
                return Merged("recorded", items[taking.entries.index(taking.own)])
            violations = violations or taking.violations
        return violations

    def _tries(self, index: int, stated: Stated, own_place: int) -> Iterator[tuple[int, Section]]:
        """The places where an entry might go, the likeliest first, each with the section to judge it against."""
        timeline, floor, pen = self.timeline, self._floor, stated.pen
        if isinstance(stated.action, Suspend) and index < self._last_heard:  # what was closing was closed first
            yield from self._if_silent(index, pen, own_place, timeline.ready(own_place, pen.clock))
        if (place := self._before_its_sequel(index, pen, own_place)) is not None:
            yield place, timeline.ready(place, pen.clock)
            yield place, self._with_what_came_sooner(place, pen)
        # It follows the journal's last entry, unless that one is timed much later.
        follows = floor > own_place and timeline.items[floor - 1].entry.at - pen.at <= SAME_TIME_WITHIN
        if follows and timeline.state(floor).rows_opened > timeline.state(own_place).rows_opened:
            follows = floor in timeline.places_near(own_place, pen, SAME_TIME_WITHIN)  # or it joins a later train
        for place in chain([floor] if follows else [], timeline.places_near(own_place, pen, SAME_TIME_WITHIN)):
            yield place, timeline.ready(place, pen.clock)
        yield own_place, (section := self._with_what_came_sooner(own_place, pen))
        yield from self._if_silent(index, pen, own_place, section)

    def _with_what_came_sooner(self, place: int, pen: Pen) -> Section:
        """A presumed step is placed where it was needed. The journal has said that these came before."""
        later = set(self.timeline.items[place:])
        sooner = (event for item in self._borne_out if item in later for event in item.events)
        return reduce(relive, sooner, self.timeline.ready(place, pen.clock))

    def _before_its_sequel(self, index: int, pen: Pen, place: int) -> int | None:
        """The place of a step that was heard at the very same time, and that the journal has yet to tell of."""
        found, items = None, self.timeline.items
        while place and (item := items[place := place - 1]).time in (None, pen.at) and not item.is_new:
            is_heard = item.entry.station == pen.station and item.entry.heard_by and not item.entry.presumed
            if is_heard and item.action and self._last_told.get(item.action.step, -1) > index:
                found = place
        return found

    def _if_silent(self, index: int, pen: Pen, place: int, section: Section) -> Iterator[tuple[int, Section]]:
        """The other end's link may have failed between a step that it logged and the controls that went with it."""
        other = section.layout.other(pen.station or "")
        if pen.station and not any(item.entry.writer == other and item.action for item in self.timeline.items[place:]):
            yield place, speaking_for(section, other, None, closing_only=index > self._last_heard)

    def _account(self, stated: Stated, candidate: Candidate, matcher: Matcher) -> Merged:
        action, pen, item = stated.action, stated.pen, candidate.item
        matcher.take(item)
        told = AccountGiven(
            item.row,
            train_of(item.entry.fact),
            item.entry.originator_version,
            as_stated(action),
            candidate.differences,
            not action.heard,
        )
        if isinstance(item.entry.fact, GivesPn) and item.entry.heard_by and told.first_hand and "pn" in told.stated:
            told = replace(told, purpose=item.entry.fact.PURPOSE)
        facts: tuple[Fact, ...] = (told, read) if (read := matcher.token_read(item, action)) else (told,)
        place = self.timeline.items.index(item) + 1
        if told.first_hand and isinstance(item.entry.fact, CameOut):
            facts += self._running_line(stated, place - 1)
        [account] = self._insert(place, [pen.write(Taken(item.entry.station, None, facts))])
        if item.entry.presumed:
            self._borne_out.append(item)
        else:
            self._reached = max(self._reached, place + 1)
        return Merged("differs" if candidate.differences else "confirms", account)

    def _running_line(self, stated: Stated, place: int) -> tuple[Fact, ...]:
        """The line that a train came in on, which the other end could not know when it wrote of the arrival."""
        here = Circumstances(stated.pen.station, stated.pen.clock)
        section = self._surround(self.timeline.state(place), stated)
        try:
            facts = decide(section, as_known(section, stated.action), here).facts
        except Invalid:  # the account is kept as it was stated, with the line that the station does not have
            return ()
        known = [
            event.fact.line for event in self.timeline.items[place].events if isinstance(event.fact, ReceivedOnLine)
        ]
        return tuple(x for x in facts if isinstance(x, ReceivedOnLine | GearPassed) and x.line not in known)

    def _unreconciled(self, place: int, stated: Stated, violations: tuple[Violation, ...]) -> Merged:
        floor, group = self._floor, unreconciled(stated.action, stated.pen, violations)
        [item] = self._insert(place, [group])
        self._floor = floor + (place < floor)
        return Merged("unreconciled", item)

    def _insert(self, place: int, groups: Iterable[list[Event]], clock: datetime | None = None) -> list[Item]:
        before = len(self.timeline.items)
        items = self.timeline.insert(place, groups, clock)
        added = len(self.timeline.items) - before
        self.added = items
        self._reached += added if place < self._reached else 0
        self._floor = place + added
        return items

    def in_the_past(self) -> list[int]:
        last = max((place for place, item in enumerate(self.timeline.items) if not item.is_new), default=0)
        earlier = (item for item in self.timeline.items[:last] if item not in self._protecting)
        return [self._written[item] for item in earlier if item in self._written]

    def first_clash(self) -> tuple[int, Violation] | None:
        """The index of a new entry that makes a later one unlawful. Timers that new entries start are run on."""
        timeline, new, place = self.timeline, list[Item](), 0
        latest = -1  # the highest index among the new entries so far
        while place < len(timeline.items):
            item = timeline.items[place]
            # One that was added after all those before it has been judged against them already.
            if new and item.action and self._written.get(item, -1) < latest:
                if timers_ended(timeline.state(place), clock_of(item.entry)):
                    timeline.insert(place, [], clock_of(item.entry))
                    continue
                verdict = timeline.judge(place)
                if verdict and verdict.violations and self._presume_before(place):
                    continue
                if verdict and verdict.violations and (blamed := self._to_blame(place, new)):
                    return self._written[blamed], _clash(item.entry, verdict.violations[0])
            if item in self._written:
                new.append(item)
                latest = max(latest, self._written[item])
            place += 1
        return None

    def _presume_before(self, place: int) -> bool:
        """A journal may end between a control and its putting back, as when a relief's journal has the rest."""
        entry, action = self.timeline.items[place].entry, self.timeline.items[place].action
        if not (action and entry.writer and entry.by) or self.timeline.items[place] in self._presumed_for:
            return False
        self._presumed_for.add(self.timeline.items[place])
        section = with_end(self.timeline.ready(place, clock_of(entry)), entry.station or "", last_pn=None)
        taking = take(section, action, Circumstances(entry.writer, clock_of(entry), zone=self._zone))
        needed = list(takewhile(lambda each: each.presumed, taking.entries))
        if not needed or not all(each.action and cast(Action, each.action).KNOWN_BY == "sight" for each in needed):
            return False
        pen = Pen(entry.originator_id, entry.by, entry.writer, entry.at, entry.recorded_at, journal=True)
        return bool(self.timeline.insert(place, map(pen.write, needed)))

    def _to_blame(self, place: int, new: list[Item]) -> Item | None:
        """What protects the line stands, whatever was done in ignorance of it."""
        item, section = self.timeline.items[place], self.timeline.state(place)
        if not item.is_new and (before := self.recorded.judge(self.recorded.items.index(item))) and before.violations:
            return None
        suspects = [each for each in new if each not in self._protecting]
        opened = [
            x
            for x in suspects
            if (x.row or 0) > self.recorded.present.rows_opened and x.row != item.row and in_hand(section, x.row)
        ]
        own = self.timeline.state(place + 1).movement(item.row)
        in_the_way = [
            x for x in opened if not own or x.row in {m.id for m in section.on_track(own.line)} or section.block(x.row)
        ]
        if in_the_way:
            return in_the_way[0]
        if any(_stops_trains(each) for each in self._protecting if each in new):
            return None
        same_row = [each for each in suspects if each.row == item.row]
        return max(same_row or suspects, key=self._written.__getitem__, default=None)


def _stops_trains(item: Item) -> bool:
    return not isinstance(item.action, WorkSignal) or item.action.signal == "lss"


def _clash(later: Event, why: Violation) -> Violation:
    words = say(
        "It does not fit the record. {station} made a later entry[ for {train}], which would then be refused: {why}"
    )
    return Violation(
        "contradicts_record", OWN_RULE, words.given(station=later.writer, train=train_of(later.fact), why=why.message)
    )
