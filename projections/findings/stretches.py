"""Things that last: a train's time in the section, a signal's wait for its answer, a suspension."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Generic, TypeVar

from projections.findings.day import SectionDay
from projections.reading.record import Transition
from projections.wording.times import length
from register.kernel.event import Event, Fact
from register.kernel.message import Message, say
from register.section.evolve import is_accepted_action, relive
from register.section.model.state import Section, section_stream
from register.section.running.facts import TrainEntered

T = TypeVar("T")


@dataclass(frozen=True)
class Watch(Generic[T]):
    open_in: Callable[[Section], Mapping[Hashable, T]]  # what is open in this state, each under its own key
    begun_by: tuple[type[Fact], ...]
    # Whether such a fact is about this very thing.
    concerns: Callable[[Event, T], bool] = lambda event, subject: True


@dataclass
class Stretch(Generic[T]):
    subject: T
    declared: list[Event]  # the event that began it, and any that declared it again
    until: datetime  # its end, or the time at which it was last known to be open
    ended: Event | None = None
    steps: list[Transition] = field(default_factory=list)  # those read while it lasted

    @property
    def began(self) -> Event:
        return self.declared[0]

    @property
    def since(self) -> datetime:
        """A mistimed beginning is filed when it was recorded, but came before the actions that followed it."""
        following = self.steps if self.began.mistimed else ()
        actual = self.began.fact.actual_time if isinstance(self.began.fact, TrainEntered) else None
        return min(
            [actual or self.began.filed_at, *(step.event.at for step in following if is_accepted_action(step.event))]
        )

    @property
    def lasted(self) -> timedelta:
        return max(self.until - self.since, timedelta())

    def outlasts(self, day: SectionDay, limit: timedelta) -> bool:
        is_open = self.ended is None and self.until == day.now
        return day.record.has_passed(self.since + limit) if is_open else self.lasted > limit

    @property
    def events(self) -> list[Event]:
        """A timer's closing has no version until it is stored."""
        return [*self.declared, self.ended] if self.ended and self.ended.hash else self.declared

    def meanwhile(self, *kinds: type[Fact]) -> list[Event]:
        return [step.event for step in self.steps if isinstance(step.event.fact, kinds)]

    def in_words(self, day: SectionDay) -> Message:
        words = (
            say("for {length}, from {since} to {until}")
            if self.ended
            else say("from {since}, and still at {until}, {length} later")
        )
        return words.given(length=length(self.lasted), since=day.time(self.since), until=day.time(self.until))


def stretches(day: SectionDay, watch: Watch[T]) -> Iterator[Stretch[T]]:
    """Those that began on this day, and those brought forward because they were still open when it began."""
    for stretch in _every(day, watch):
        began = stretch.began.filed_at
        if day.holds(began) or (began < day.start and day.is_reached_by(stretch.until, stretch.ended is not None)):
            yield stretch


def _every(day: SectionDay, watch: Watch[T]) -> Iterator[Stretch[T]]:
    lasting = {
        key: Stretch(subject, declared, day.known_until)
        for key, subject in watch.open_in(day.opening).items()
        if (declared := _declared_earlier(day, watch, key, subject))
    }
    for step in day.steps:
        event, still_open = step.event, watch.open_in(step.after)
        for key, stretch in list(lasting.items()):
            stretch.steps.append(step)
            if key not in still_open:
                stretch.ended, stretch.until = event, event.filed_at
                yield lasting.pop(key)
            elif isinstance(event.fact, watch.begun_by) and watch.concerns(event, stretch.subject):
                stretch.declared.append(event)
        for key, subject in still_open.items():
            if key not in lasting:
                lasting[key] = Stretch(subject, [event], day.known_until, steps=[step])
    yield from lasting.values()


def _declared_earlier(day: SectionDay, watch: Watch[T], key: Hashable, subject: T) -> list[Event]:
    """Looks back for the beginning of something that was already open at the first step."""
    section_id, declared = day.opening.id, list[Event]()
    for event in day.record.latest_first(section_stream(section_id), watch.begun_by, day.opening.version):
        if watch.concerns(event, subject):
            before = day.record.archive.section(section_id, event.originator_version - 1)
            if key in watch.open_in(relive(before, event)):
                declared.insert(0, event)
            if key not in watch.open_in(before):
                break
    return declared
