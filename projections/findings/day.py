"""One section's day, as the detectors read it."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from typing import TypeVar

from projections.findings.finding import KINDS, Finding, Severity, finding_id
from projections.reading.record import Record, Transition
from projections.wording.phrases import first_few
from projections.wording.times import time_of_day
from register.catalogue.facts import EntryCorrected
from register.kernel.citation import Citation, paragraph
from register.kernel.event import Event, Fact, row_of, train_of
from register.kernel.message import Message, Parameter, Words
from register.section.decide import instrument_of
from register.section.model.state import Section

F = TypeVar("F", bound=Fact)

# How far past midnight the end of something begun that day is looked for, beyond the running time.
LOOK_AHEAD = timedelta(hours=12)
# These are about the making of an entry. For a heard step they count at the station that wrote it down.
_OF_THE_WRITER = frozenset(
    {
        "actual_time_given",
        "clock_difference",
        "entry_before_duty",
        "entry_unreconciled",
        "late_entry",
        "mistimed_entry",
        "refused_action",
        "times_out_of_order",
    }
)


@dataclass(frozen=True)
class SectionDay:
    record: Record
    date: date
    start: datetime
    end: datetime
    now: datetime
    opening: Section  # before the first of the steps
    steps: list[Transition]  # all that is filed under the day, and what surrounds it
    known_until: datetime  # what the steps leave open was still open at this time
    names: dict[str, str] = field(default_factory=dict)  # of the staff who have been looked up

    def holds(self, moment: datetime) -> bool:
        return self.start <= moment < self.end

    def is_reached_by(self, until: datetime, has_ended: bool) -> bool:
        """Whether what lasted until then was still open when the day began."""
        return until > self.start if has_ended else until >= self.start

    @cached_property
    def filed(self) -> list[Transition]:
        """The steps on this day's page."""
        return [step for step in self.steps if self.holds(step.event.filed_at)]

    @cached_property
    def entries(self) -> list[Transition]:
        """Those that a person made: no timer's, and none that merely follows from another."""
        return [step for step in self.filed if step.event.by and step.event.follows is None]

    @cached_property
    def amendments(self) -> list[Event]:
        return self.record.amendments(self.opening.id, self.start, self.end)

    def facts(self, kind: type[F]) -> Iterator[tuple[F, Transition]]:
        return ((step.event.fact, step) for step in self.filed if isinstance(step.event.fact, kind))

    def section_after(self, event: Event) -> Section:
        """For the settings that it was made under. One that is older than the steps has those of the opening."""
        return self._sections.get(event.originator_version, self.opening)

    @cached_property
    def _sections(self) -> dict[int, Section]:
        return {step.event.originator_version: step.after for step in self.steps}

    def time(self, moment: datetime) -> Words:
        if moment == self.now:
            self.record.shows_the_present()
        return time_of_day(moment, self.record.zone, self.date)

    def who(self, staff_id: str | None) -> str | None:
        """The person's name."""
        if staff_id and staff_id not in self.names:
            staff = self.record.staff(staff_id)
            self.names[staff_id] = staff.name if staff else staff_id
        return staff_id and self.names[staff_id]

    def naming(self, advice: Message) -> Message:
        """The rules know a person by staff id, which their sentences give as `staff` or `id`."""
        named: dict[str, Parameter] = {}
        for name, value in advice.parameters.items():
            if isinstance(value, Message):
                named[name] = self.naming(value)
            elif name in ("staff", "id") and isinstance(value, str) and value != self.opening.id:
                named[name] = self.who(value)
        return advice.given(**named)

    @cached_property
    def renumbered(self) -> dict[int | None, str]:
        """By row, a train's number as it was last corrected."""
        facts = (event.fact for event in self.amendments)
        return {x.row: x.value for x in facts if isinstance(x, EntryCorrected) and x.field == "train"}

    def finding(
        self,
        code: str,
        rule: Citation,
        message: Message,
        events: Sequence[Event],
        severity: Severity | None = None,
        about: tuple[object, ...] = (),
        of: str | None = None,
    ) -> Finding:
        """Its time, station and author are those of the first event. Each event brings those that go with it.

        Its id stands for that event, or else for what it is `about` in the stream that it is `of`.
        """
        first = events[0]
        entries = {event.follows or event.originator_version for event in events}
        versions = entries | {event.originator_version for event in events}
        versions.update(version for entry in entries for version in self._consequences.get(entry, ()))
        at = first.filed_at.astimezone(self.record.zone)
        trains = [*map(train_named, events), *(self.renumbered.get(row_of(event.fact) or 0) for event in events)]
        return Finding(
            finding_id(of or first.originator_id, at.date(), code, *(about or [first.originator_version])),
            severity or KINDS[code],
            code,
            self.opening.id,
            first.writer if code in _OF_THE_WRITER else first.station,
            next(filter(None, map(train_named, events)), None),
            at,
            message,
            paragraph(rule, instrument_of(self.section_after(first)).manual),
            first.by,
            self.who(first.by),
            tuple(sorted(versions)),
            tuple(dict.fromkeys(filter(None, trains))),
            self.date,
        )

    @cached_property
    def _consequences(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for step in self.steps:
            if step.event.follows:
                found.setdefault(step.event.follows, []).append(step.event.originator_version)
        return found


def train_named(event: Event) -> str | None:
    return train_of(event.fact)


def trains_named(events: Iterable[Event]) -> Message:
    return first_few(map(train_named, events))


def runs(
    steps: Iterable[Transition], key: Callable[[Transition], Hashable], gap: timedelta = timedelta.max
) -> list[list[Transition]]:
    """Steps with the same key, together for as long as each was timed or recorded within `gap` of the last."""
    found: list[list[Transition]] = []
    latest: dict[Hashable, list[Transition]] = {}
    for step in steps:
        run = latest.get(key(step))
        if run is None or _apart(run[-1].event, step.event) > gap:
            run = latest[key(step)] = []
            found.append(run)
        run.append(step)
    return found


def _apart(one: Event, other: Event) -> timedelta:
    return min(abs(other.filed_at - one.filed_at), abs(other.recorded_at - one.recorded_at))


def events_of(steps: Iterable[Transition]) -> list[Event]:
    return [step.event for step in steps]


def is_at_rest(section: Section) -> bool:
    return not (section.movements or section.blocks or section.bells or _is_disturbed(section))


def _is_disturbed(section: Section) -> bool:
    unanswered = any(caution.awaits for caution in section.cautions)
    return bool(section.obstructions or section.suspensions or section.faults or unanswered)


def read_day(record: Record, section_id: str, day: date) -> SectionDay:
    """Reads the day's own stretch of the stream, and on until what was open at midnight has ended."""
    start, end = (midnight.astimezone(UTC) for midnight in record.bounds(day))  # as events are: it compares faster
    now, span = record.clock(), record.span(section_id, start, end)
    record.has_passed(start - timedelta.resolution)  # nothing is brought forward until then
    opening = record.section_at(section_id, start)
    if span is None and is_at_rest(opening):
        return SectionDay(record, day, start, end, now, opening, [], now)
    first, last = span or (opening.version + 1, 0)
    steps: list[Transition] = []
    rows, known_until = 0, None
    horizon = end + LOOK_AHEAD + timedelta(minutes=opening.layout.running_minutes)
    for step in record.transitions(section_id, min(first, opening.version + 1)):
        reached = step.before.last_at
        if step.before.version <= last or reached is None or reached < end:
            rows = step.before.rows_opened
        elif step.event.follows is None and (reached >= horizon or _is_settled(step.before, rows)):
            known_until = reached
            break
        if not step.event.struck_by:
            steps.append(step)
    known_until = known_until or max(horizon, (steps[-1].after if steps else opening).last_at or horizon)
    known_until = known_until if record.has_passed(known_until) else now
    return SectionDay(record, day, start, end, now, steps[0].before if steps else opening, steps, known_until)


def _is_settled(section: Section, rows: int) -> bool:
    """Whether the day's rows, which are those up to `rows`, have ended, and nothing else is open."""
    in_hand = any(held.id <= rows for held in (*section.movements, *section.blocks))
    return not (in_hand or section.bells or _is_disturbed(section))
