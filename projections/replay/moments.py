"""The steps of one stream in a window of time, in the order in which they were recorded."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from projections.reading.record import Record, Transition
from register.catalogue.commands import DUTY_ACTIONS, STATION_ACTIONS
from register.catalogue.facts import BlockWorkingSuspended, EntryCorrected, SectionObstructed
from register.kernel.clock import EPOCH
from register.kernel.event import ActionRefused, Event, row_of, train_of
from register.section.heard.facts import EntryUnreconciled, StepsAnswered
from register.section.model.state import Section, section_stream
from register.station import state as station
from register.station.state import Station, station_stream

# A train's entries on one section are read together unless they are further apart than this.
ONE_PASSAGE_HOURS = 3
# A train may be in hand when a window opens, so its entries are looked for this far before it.
IN_HAND_AT_MOST = timedelta(days=1)
_ALARMS = (SectionObstructed, BlockWorkingSuspended)


# A version in a stream, and how many entries that were written into the past have come after it.
Position = tuple[int, int]
START: Position = (0, 0)


class Window(NamedTuple):
    """Both ends are included."""

    start: datetime
    end: datetime

    def holds(self, event: Event) -> bool:
        return self.start <= event.filed_at <= self.end


@dataclass(frozen=True)
class Moment:
    """One entry with all that followed from it, which are a single step to anyone watching."""

    events: tuple[Event, ...]
    before: Section | Station
    after: Section | Station
    position: Position  # a timer's closing that is not stored yet has the version that it is due
    corrections: tuple[Event, ...] = ()

    @property
    def entry(self) -> Event:
        return self.events[0]


def section_moments(record: Record, section_id: str, window: Window, after: Position = START) -> Iterator[Moment]:
    amendments = record.amendments(section_id, *window)
    first, last = record.span(section_id, *window) or (None, 0)
    if first == 1 and after == START:
        opened, state = (
            next(record.archive.stream(section_stream(section_id), page=1)),
            record.archive.section(section_id, 1),
        )
        if window.holds(opened):
            yield Moment((opened,), state, state, (1, 0))
    # A timer that was running when the window opened may have ended in it.
    unread = record.section_at(section_id, window.start).version + 1
    position = START
    for steps in _entries(record.transitions(section_id, max(min(unread, first or unread), after[0]))):
        entry, version = steps[0].event, steps[-1].after.version
        if not steps[0].stored:
            position = max(position[0], version) + 1, 0
        else:
            position = version, 0 if entry.after is None else 1 + position[1] * (position[0] == version)
        if steps[0].stored and version > last and entry.fact.IS_ACTION and not window.holds(entry):
            return
        if window.holds(entry) and position > after:
            corrections = tuple(each for each in amendments if steps[0].stored and _corrects(each, entry))
            yield Moment(tuple(step.event for step in steps), steps[0].before, steps[-1].after, position, corrections)


def _entries(steps: Iterable[Transition]) -> Iterator[list[Transition]]:
    def entry(step: Transition) -> object:
        return (step.event.follows or step.event.originator_version) if step.stored else step.event.fact

    return (list(together) for _, together in groupby(steps, entry))


def _corrects(amendment: Event, entry: Event) -> bool:
    if isinstance(amendment.fact, StepsAnswered):
        return entry.originator_version in amendment.fact.entries
    return isinstance(amendment.fact, EntryCorrected) and amendment.fact.entry == entry.originator_version


def station_moments(record: Record, code: str, window: Window, after: Position = START) -> Iterator[Moment]:
    """Its duty, its running lines and gear, and its sheet of Private Numbers."""
    record.index.catch_up()
    first, last = record.index.span("station", code, *window) or (1, 0)
    stream, told = station_stream(code), max(after[0], first - 1)
    head = record.archive.head(stream, told) if told else None
    state = head.state if head and isinstance(head.state, Station) else None
    for event in record.archive.stream(stream, told, last):
        before, state = state, station.evolve(state, event)
        if window.holds(event):
            yield Moment((event,), before or state, state, (event.originator_version, 0))


def own_section_moments(
    record: Record, section_id: str, code: str, window: Window, after: Position
) -> Iterator[Moment]:
    """A section's, for one of its stations, whose own stream already has what was not allowed there."""
    for moment in section_moments(record, section_id, window, after):
        entry, fact = moment.entry, moment.entry.fact
        asked = (
            fact.action
            if isinstance(fact, ActionRefused)
            else fact.stated
            if isinstance(fact, EntryUnreconciled)
            else {}
        )
        if not (asked.get("type") in (*DUTY_ACTIONS, *STATION_ACTIONS) and entry.station in (code, None)):
            yield moment


def train_moments(
    record: Record, section_id: str, train: str, window: Window, after: Position = START
) -> Iterator[Moment]:
    """Its own entries, and whatever befell the section while it was in hand, but not other trains' entries."""
    amendments = [event.fact for event in record.amendments(section_id, *window)]
    rows = {
        x.row
        for x in amendments
        if isinstance(x, EntryCorrected) and (x.field, x.value.upper()) == ("train", train.upper())
    }
    for passage, last_named in _passages(record, section_id, train, window):
        if after[0] > (record.span(section_id, *passage) or (0, after[0]))[1] + 1:
            continue
        for moment in section_moments(record, section_id, passage):
            held = _held(moment.before) + _held(moment.after)
            in_hand = {row for row, number in held if _is(train, number) or row in rows}
            rows |= in_hand
            if _concerns(moment, train, rows, bool(in_hand)):
                if moment.position > after:
                    yield moment
            elif not in_hand and moment.entry.fact.IS_ACTION and moment.entry.filed_at >= last_named:
                break


def _is(train: str, number: str | None) -> bool:
    return number is not None and number.upper() == train.upper()


def _held(section: Section | Station) -> list[tuple[int, str | None]]:
    assert isinstance(section, Section)
    return [(m.id, m.train) for m in section.movements] + [(block.id, block.train) for block in section.blocks]


def _concerns(moment: Moment, train: str, rows: set[int | None], in_hand: bool) -> bool:
    about = [(row_of(event.fact), train_of(event.fact)) for event in moment.events]
    if any(row in rows or _is(train, number) for row, number in about):
        return True
    return in_hand and (about[0] == (None, None) or any(isinstance(event.fact, _ALARMS) for event in moment.events))


def _passages(record: Record, section_id: str, train: str, window: Window) -> list[tuple[Window, datetime]]:
    """Where to look for each of its passages, and the time by which the last entry that names it was made."""
    met = record.index.hours_of(train, window.start - IN_HAND_AT_MOST, window.end)
    hours = sorted({hour for hour, section in met if section == section_id})
    firsts = [hour for i, hour in enumerate(hours) if i == 0 or hour - hours[i - 1] > ONE_PASSAGE_HOURS]
    passages = []
    for first, following in zip(firsts, [*firsts[1:], None], strict=False):
        last = max(hour for hour in hours if following is None or hour < following)
        end = window.end if following is None else _hour(following) - timedelta(microseconds=1)
        if end >= window.start:
            passages.append((Window(max(_hour(first), window.start), end), _hour(last + 1)))
    return passages


def _hour(hour: int) -> datetime:
    return EPOCH + timedelta(hours=hour)
