"""Taking a journal: what one person did out of touch, or writes up late."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import groupby
from typing import NamedTuple, cast

from register.application import access
from register.application.actions import check_heard, enter, receipt_for
from register.application.answers import Receipt
from register.application.draft import Draft
from register.application.duty import Changed, authorise, before_the_handover, take_charge
from register.application.junction import note_sightings
from register.application.past import Spell, spells_since, station_since, timeline_since
from register.application.station_actions import station_receipt
from register.application.timing import MOST_BEHIND, check_actual_time, out_of_range
from register.journal.at_station import StationStated
from register.journal.entries import Merged, Outcome, Stated, unreconciled
from register.journal.lockstep import Merger, merge, sightings_of
from register.journal.matching import SAME_STEP_WITHIN
from register.journal.timeline import Item, Pen, Timeline
from register.junction.passages import Sighting
from register.kernel.citation import GR, OWN_RULE
from register.kernel.command import Command
from register.kernel.errors import Forbidden, Invalid
from register.kernel.event import Event, Violation
from register.kernel.message import Message, either, joined, say
from register.section.entries.commands import Correct, Retract
from register.section.heard.facts import AccountGiven, EntryUnreconciled, own_pn
from register.section.model.commands import Action, GivingAction
from register.section.model.state import section_stream
from register.section.taking import Taken
from register.staff import Staff
from register.station.commands import StationAction
from register.station.duty.commands import DutyAction
from register.station.state import station_stream

MOST_ENTRIES = 1000


class JournalEntry(NamedTuple):
    action: Action | StationAction | DutyAction  # its `at` is always given
    section: str | None = None


class Result(NamedTuple):
    outcome: Outcome
    receipt: Receipt
    violations: tuple[Violation, ...] = ()
    differences: tuple[str, ...] = ()


def admit(draft: Draft, staff: Staff, code: str) -> None:
    access.require_role(staff, "station_master", "maintainer")
    draft.station(code)
    access.require_posting(staff, code)


def write_up(draft: Draft, staff: Staff, code: str, entries: Sequence[JournalEntry]) -> list[Result | Invalid]:
    """Steps are merged a run at a time. A change of duty, a correction or a retraction ends a run."""
    results: list[Result | Invalid] = []
    for is_step, run in groupby(entries, lambda each: not isinstance(each.action, DutyAction | Correct | Retract)):
        if is_step:
            results += _merge(draft, staff, code, list(run))
            continue
        for entry in run:
            try:
                results.append(_alone(draft, staff, code, entry))
            except Invalid as error:
                results.append(error)
    return results


def _merge(draft: Draft, staff: Staff, code: str, entries: list[JournalEntry]) -> list[Result | Invalid]:
    # An entry that is too old to be recorded may still have been ended since.
    earliest = max(min(draft.now, *map(_time, entries)), draft.now - MOST_BEHIND)
    roster, results = spells_since(draft, code, earliest), dict[int, Result | Invalid]()
    journal: dict[int, Stated | StationStated] = {}
    for index, entry in enumerate(entries):
        try:
            journal[index] = _stated(draft, staff, code, entry, roster)
        except Invalid as error:
            results[index] = error
    stated, sections = list(_with_pns(draft, code, journal.values())), draft.station(code).sections
    timelines = {section_stream(each): timeline_since(draft, each, earliest - SAME_STEP_WITHIN) for each in sections}
    merger = merge(timelines, station_since(draft, code, earliest), stated, draft.zone)
    receipts = _store_merger(draft, staff, code, merger, {each.drawn for each in stated if isinstance(each, Stated)})
    for index, each in zip(journal, merger.results, strict=True):
        if isinstance(each, Merged):
            receipt = receipts.get(each.item) or station_receipt(each.item.entry)
            results[index] = _result(each.outcome, each.item.entry, receipt)
        else:
            results[index] = each
    return [results[index] for index in range(len(entries))]


def _store_merger(draft: Draft, staff: Staff, code: str, merger: Merger, drawn: set[int | None]) -> dict[Item, Receipt]:
    """Each section first, and then the station, in the order of time."""
    new: list[Item] = []
    at_station: list[Item | Sighting] = []
    for timeline in merger.timelines.values():
        timeline.close(draft.now)
        _store(draft, timeline)
        new += (items := [item for item in timeline.items if item.is_new])
        at_station += (seen for item in items for seen in sightings_of(timeline, item))
    by_time = sorted(new, key=lambda item: item.entry.at)
    receipts = {item: _receipt(draft, item.entry, drawn) for item in by_time}
    pen = Pen(station_stream(code), staff.id, code, draft.now, draft.now, journal=True)
    for each in sorted(
        (*at_station, *merger.at_station), key=lambda x: x.entry.filed_at if isinstance(x, Item) else x.at
    ):
        if isinstance(each, Item):
            each.events = [draft.add(each.entry)]
        else:
            note_sightings(draft, pen, [each])
    return receipts


def _store(draft: Draft, timeline: Timeline) -> None:
    for event in timeline.events(draft.now):
        draft.add(event)


def _receipt(draft: Draft, entry: Event, drawn: set[int | None]) -> Receipt:
    given = own_pn(entry)
    is_drawn = given is not None and given[0] in drawn
    return receipt_for(draft, entry, draft.station(entry.station or "").sheet_lines_used + 1 if is_drawn else None)


def _result(outcome: Outcome, entry: Event, receipt: Receipt) -> Result:
    if isinstance(entry.fact, EntryUnreconciled):
        return Result(outcome, receipt, entry.fact.violations)
    return Result(outcome, receipt, differences=entry.fact.differences if isinstance(entry.fact, AccountGiven) else ())


def _time(entry: JournalEntry) -> datetime:
    assert entry.action.at is not None
    return entry.action.at.astimezone(UTC)


def _section(draft: Draft, code: str, entry: JournalEntry) -> str:
    sections = draft.station(code).sections
    if entry.section is None or entry.section not in sections:
        raise Invalid(
            "section",
            say("It must be a section of {station}: {sections}.", station=code, sections=either(sections or ["-"])),
        )
    return entry.section


def _pen(draft: Draft, staff: Staff, code: str, entry: JournalEntry, stream: str) -> Pen:
    station, at = code if staff.role == "station_master" else None, _time(entry)
    return Pen(stream, staff.id, station, at, draft.now, out_of_range(at, draft.now) is not None, journal=True)


def _stated(draft: Draft, staff: Staff, code: str, entry: JournalEntry, roster: list[Spell]) -> Stated | StationStated:
    if isinstance(action := entry.action, StationAction):
        pen = _pen(draft, staff, code, entry, station_stream(code))
        return StationStated(action, pen, _barred(draft, staff, code, action, pen, roster), staff)
    assert isinstance(action, Action)
    pen = _pen(draft, staff, code, entry, section_stream(_section(draft, code, entry)))
    check_heard(action, pen.station)
    if not pen.mistimed:
        check_actual_time(action, draft.now)
    return Stated(action, pen, _barred(draft, staff, code, action, pen, roster))


def _barred(
    draft: Draft, staff: Staff, code: str, action: Command, pen: Pen, roster: list[Spell]
) -> tuple[Violation, ...]:
    barred = [*_out_of_time(out_of_range(pen.at, draft.now))]
    try:
        access.require_role(staff, *action.ROLES)
    except Forbidden as error:
        raise Invalid("type", error.args[0]) from error
    on_duty = any(who == staff.id and since <= pen.at <= (until or pen.at) for who, since, until in roster)
    if pen.station and not (on_duty or barred):
        barred.append(
            Violation(
                "not_on_duty", OWN_RULE, say("{staff} was not on duty at {station} then.", staff=staff.id, station=code)
            )
        )
    if not (pen.mistimed or action.protective or staff.is_competent(pen.at.astimezone(draft.zone).date())):
        lapsed = say(
            "The competency certificate of {id} expired on {day}.", id=staff.id, day=str(staff.competency_expires)
        )
        barred.append(Violation("competency_expired", GR("14.04"), lapsed))
    return tuple(barred)


def _with_pns(draft: Draft, code: str, journal: Iterable[Stated | StationStated]) -> Iterator[Stated | StationStated]:
    """Draws each Private Number that is left out. None is the last that the station or the section had."""
    station = draft.station(code)
    last = {"": station.last_pn} | {section_stream(x): draft.section(x).end(code).last_pn for x in station.sections}
    for stated in journal:
        if isinstance(stated, Stated) and isinstance(action := stated.action, GivingAction) and not action.heard:
            stream = stated.pen.stream
            pn = action.pn or next(each for each in iter(draft.draw_pn, None) if each not in (last[""], last[stream]))
            last[""] = last[stream] = pn
            yield stated if action.pn else stated._replace(drawn=pn)
        else:
            yield stated


def _out_of_time(fault: Message | None) -> Iterator[Violation]:
    if fault:
        yield Violation("time_out_of_range", OWN_RULE, fault)


def _alone(draft: Draft, staff: Staff, code: str, entry: JournalEntry) -> Result:
    action = entry.action
    if isinstance(action, DutyAction):
        outcome, sections = _change_duty(draft, staff, code, entry, action), draft.station(code).sections
    else:
        sections = (_section(draft, code, entry),)
        stated = _stated(
            draft, staff, code, entry, spells_since(draft, code, max(_time(entry), draft.now - MOST_BEHIND))
        )
        outcome = stated.barred or enter(draft, stated.pen, sections[0], cast(Action, action))
    if isinstance(outcome, Receipt):
        return Result("recorded", outcome)
    for section_id in sections:
        pen = _pen(draft, staff, code, entry, section_stream(section_id))
        [kept] = _enter_at_its_time(draft, section_id, pen, [unreconciled(action, pen, outcome)])
    if isinstance(action, DutyAction):
        kept = draft.add(unreconciled(action, _pen(draft, staff, code, entry, station_stream(code)), outcome)[0])
    return Result(
        "unreconciled", Receipt(kept.originator_version, kept.originator_version, kept.at, draft.now), outcome
    )


def _enter_at_its_time(draft: Draft, section_id: str, pen: Pen, groups: list[list[Event]]) -> list[Event]:
    timeline = timeline_since(draft, section_id, pen.clock)
    place = len(timeline.items) if pen.mistimed else timeline.place_at(pen.at)
    items = timeline.insert(place, groups, pen.clock if any(x[0].fact.IS_ACTION for x in groups) else None)
    _store(draft, timeline)
    return [item.entry for item in items]


def _change_duty(
    draft: Draft, staff: Staff, code: str, entry: JournalEntry, action: DutyAction
) -> Receipt | tuple[Violation, ...]:
    station, at, now = draft.station(code), _time(entry), draft.now
    try:
        authorise(draft, staff, station, action)
    except Forbidden as error:
        return (Violation(error.code, OWN_RULE, joined(error.args)),)
    fault = out_of_range(at, now) or before_the_handover(station, action, at, now)
    if not fault and station.duty_since and at < station.duty_since:
        fault = say("{staff} has been on duty since a later time.", staff=station.on_duty)
    if fault:
        return tuple(_out_of_time(fault))
    timelines = (timeline_since(draft, section_id, at) for section_id in station.sections)
    changed = take_charge(draft, staff, station, tuple(x.ready(x.place_at(at), at) for x in timelines), action)
    if not isinstance(changed, Changed):
        return changed
    for section_id, facts in changed.in_registers.items():
        pen = _pen(draft, staff, code, entry, section_stream(section_id))
        _enter_at_its_time(draft, section_id, pen, [pen.write(Taken(code, None, (fact,))) for fact in facts])
    return changed.receipt
