"""Taking a journal: what one person did out of touch, or writes up late."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, cast

from register.application import access
from register.application.actions import enter, receipt_for
from register.application.answers import Receipt
from register.application.draft import Draft
from register.application.duty import Changed, authorise, before_the_handover, take_charge
from register.application.junction import note_sightings
from register.application.past import spells_since, station_since, timeline_since
from register.application.stating import JournalEntry, as_written, out_of_time, pen_for, section_of, time_of, with_pns
from register.application.station_actions import station_receipt
from register.application.timing import MOST_BEHIND, out_of_range
from register.journal.at_station import StationStated
from register.journal.entries import Merged, Outcome, Stated, unreconciled
from register.journal.lockstep import Merger, merge, sightings_of
from register.journal.matching import SAME_STEP_WITHIN
from register.journal.timeline import Item, Pen, Timeline
from register.junction.passages import Sighting
from register.kernel.citation import OWN_RULE
from register.kernel.errors import Forbidden, Invalid
from register.kernel.event import Event, Violation
from register.kernel.message import joined, say
from register.section.entries.commands import Correct, Retract
from register.section.heard.facts import AccountGiven, EntryUnreconciled, own_pn
from register.section.model.commands import Action
from register.section.model.state import section_stream
from register.section.taking import Taken
from register.staff import Staff
from register.station.duty.commands import DutyAction
from register.station.state import station_stream

MOST_ENTRIES = 1000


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
    earliest = max(min(draft.now, *map(time_of, entries)), draft.now - MOST_BEHIND)
    roster, results = spells_since(draft, code, earliest), dict[int, Result | Invalid]()
    journal: dict[int, Stated | StationStated] = {}
    for index, entry in enumerate(entries):
        try:
            journal[index] = as_written(draft, staff, code, entry, roster)
        except Invalid as error:
            results[index] = error
    stated, sections = list(with_pns(draft, code, journal.values())), draft.station(code).sections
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


def _alone(draft: Draft, staff: Staff, code: str, entry: JournalEntry) -> Result:
    action = entry.action
    if isinstance(action, DutyAction):
        outcome, sections = _change_duty(draft, staff, code, entry, action), draft.station(code).sections
    else:
        sections = (section_of(draft, code, entry),)
        stated = as_written(
            draft, staff, code, entry, spells_since(draft, code, max(time_of(entry), draft.now - MOST_BEHIND))
        )
        outcome = stated.barred or enter(draft, stated.pen, sections[0], cast(Action, action))
    if isinstance(outcome, Receipt):
        return Result("recorded", outcome)
    for section_id in sections:
        pen = pen_for(draft, staff, code, entry, section_stream(section_id))
        [kept] = _enter_at_its_time(draft, section_id, pen, [unreconciled(action, pen, outcome)])
    if isinstance(action, DutyAction):
        kept = draft.add(unreconciled(action, pen_for(draft, staff, code, entry, station_stream(code)), outcome)[0])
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
    station, at, now = draft.station(code), time_of(entry), draft.now
    try:
        authorise(draft, staff, station, action)
    except Forbidden as error:
        return (Violation(error.code, OWN_RULE, joined(error.args)),)
    fault = out_of_range(at, now) or before_the_handover(station, action, at, now)
    if not fault and station.duty_since and at < station.duty_since:
        fault = say("{staff} has been on duty since a later time.", staff=station.on_duty)
    if fault:
        return tuple(out_of_time(fault))
    timelines = (timeline_since(draft, section_id, at) for section_id in station.sections)
    changed = take_charge(draft, staff, station, tuple(x.ready(x.place_at(at), at) for x in timelines), action)
    if not isinstance(changed, Changed):
        return changed
    for section_id, facts in changed.in_registers.items():
        pen = pen_for(draft, staff, code, entry, section_stream(section_id))
        _enter_at_its_time(draft, section_id, pen, [pen.write(Taken(code, None, (fact,))) for fact in facts])
    return changed.receipt
