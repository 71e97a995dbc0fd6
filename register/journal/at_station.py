"""The station as it stood at each of a journal's entries, and the entries that are about its lines and gear."""

from collections import deque
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from register.journal.entries import Merged, unreconciled
from register.journal.timeline import Item, Pen
from register.junction.passages import Sighting, concerns
from register.kernel.command import Command
from register.kernel.event import Event, Fact, Violation
from register.kernel.immutable import replace
from register.section.model.state import Section
from register.section.running.commands import LogEntry
from register.section.taking import Taken
from register.staff import Staff
from register.station.case import StationCase
from register.station.commands import StationAction
from register.station.decide import decide
from register.station.restrictions.commands import AcceptReconnection, BlockLine, ClearLine
from register.station.restrictions.facts import RestrictionBegun, RestrictionFact, RestrictionMerged
from register.station.running_lines.commands import PlaceTrain, RemoveTrain
from register.station.running_lines.facts import OfPassage, TrainPlaced, TrainRemoved
from register.station.state import Station, StationFact

_OF_THE_LINES = (RestrictionFact, OfPassage, TrainPlaced, TrainRemoved)


class StationPast(NamedTuple):
    base: Station  # before the journal's first entry
    later: Sequence[Event]  # all that has been stored since
    present: Station


class StationStated(NamedTuple):
    """One entry of a journal that belongs to no section."""

    action: StationAction
    pen: Pen
    barred: tuple[Violation, ...]
    author: Staff


class StationAttempt:
    """It only moves forward, as a journal does."""

    def __init__(self, past: StationPast) -> None:
        self.groups: list[Item] = []  # what is to be stored at the station
        self._station = replace(past.base, lines=past.present.lines)
        self._serials = past.present.restrictions_made
        self._recorded = [event for event in past.later if isinstance(event.fact, _OF_THE_LINES)]
        self._due = deque(sorted(self._recorded, key=lambda event: event.filed_at))
        self._answered: set[int] = set()

    def at(self, time: datetime) -> Station:
        while self._due and self._due[0].filed_at <= time:
            self._apply((event := self._due.popleft()).fact, event.filed_at)
        return replace(self._station, restrictions_made=self._serials)

    def see(self, seen: Iterable[Sighting]) -> None:
        for station, at, fact in seen:
            if station == self._station.code and concerns(self._station, fact):
                self._apply(fact, at)

    def add(self, stated: StationStated, sections: tuple[Section, ...]) -> Merged:
        action, pen = stated.action, stated.pen
        [asked] = pen.write(Taken(pen.station, action, (Fact(),)))
        for event in self._recorded:  # it was sent once, and its answer was lost
            is_it = (event.by, event.at, event.action, event.journal) == (pen.by, pen.at, asked.action, False)
            if is_it and event.originator_version not in self._answered:
                self._answered.add(event.originator_version)
                return Merged("confirms", Item([event]))
        station = self.at(pen.at) if not pen.mistimed else replace(self._station, restrictions_made=self._serials)
        decision = decide(StationCase(station, sections, action, stated.author))
        if violations := stated.barred or decision.violations:
            self.groups.append(kept := Item(unreconciled(action, pen, violations), is_new=True))
            return Merged("unreconciled", kept)
        return Merged("recorded", self._write(pen, action, *decision.facts))

    def protect(self, stated: StationStated, rest: Iterable[Command]) -> None:
        """What keeps a line out of use takes effect, however it was barred, unless the rest of the journal ends it."""
        if not any(_ends(stated.action, each) for each in rest):
            station = replace(self._station, restrictions_made=self._serials)
            self._write(
                stated.pen, stated.action, *decide(StationCase(station, (), stated.action, stated.author)).facts
            )

    def _write(self, pen: Pen, action: StationAction, fact: Fact) -> Item:
        self.groups.append(item := Item(pen.write(Taken(pen.station, action, (fact,))), is_new=True))
        self._apply(fact, pen.clock)
        if isinstance(fact, RestrictionBegun) and fact.restriction > self._serials:
            self._serials = fact.restriction
            self._end_with_its_twin(pen, fact)
        return item

    def _end_with_its_twin(self, pen: Pen, begun: RestrictionBegun) -> None:
        """Where the record has the same report from a later time, that one stands for both from then on."""
        for event in self._recorded:
            twin = event.fact
            if (
                isinstance(twin, RestrictionBegun)
                and event.filed_at >= pen.at
                and replace(twin, restriction=begun.restriction) == begun
            ):
                merged = RestrictionMerged(begun.restriction, begun.gear, begun.lines, twin.restriction)
                ending = replace(
                    event, fact=merged, by=None, action=None, recorded_at=pen.now, mistimed=False, at=event.filed_at
                )
                self.groups.append(Item([ending], is_new=True))
                self._due.insert(self._due.index(event) if event in self._due else 0, ending)
                return

    def _apply(self, fact: Fact, at: datetime) -> None:
        assert isinstance(fact, StationFact)
        self._station = fact.apply(self._station, at)


def _ends(step: StationAction, later: Command) -> bool:
    if isinstance(step, PlaceTrain):
        return isinstance(later, RemoveTrain | LogEntry) and later.train.upper() == step.train.upper()
    if isinstance(step, BlockLine):
        return isinstance(later, ClearLine) and later.line == step.line
    return isinstance(later, AcceptReconnection)
