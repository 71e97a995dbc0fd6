"""Taking a journal: what one person did out of touch, or writes up late."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import groupby
from typing import NamedTuple, cast

from register.application import access
from register.application.actions import check_heard, enter, receipt_for
from register.application.answers import Receipt
from register.application.draft import Draft
from register.application.duty import Changed, authorise, before_the_handover, take_charge
from register.application.past import Spell, spells_since, timeline_since
from register.application.timing import MOST_BEHIND, check_actual_time, out_of_range
from register.journal.entries import Outcome, Stated, unreconciled
from register.journal.matching import SAME_STEP_WITHIN
from register.journal.merging import merge
from register.journal.timeline import Pen, Timeline
from register.kernel.citation import GR, OWN_RULE
from register.kernel.errors import Forbidden, Invalid
from register.kernel.event import Event, Violation
from register.kernel.message import Message, either, joined, say
from register.section.entries.commands import Correct, Retract
from register.section.heard.facts import AccountGiven, EntryUnreconciled, own_pn
from register.section.model.commands import Action, GivingAction
from register.section.model.state import section_stream
from register.section.taking import Taken
from register.staff import Staff
from register.station.duty.commands import DutyAction
from register.station.state import station_stream

MOST_ENTRIES = 1000


class JournalEntry(NamedTuple):
    action: Action | DutyAction  # its `at` is always given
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
    results: dict[int, Result | Invalid] = {}
    journals: dict[str, dict[int, Stated]] = defaultdict(dict)
    roster = spells_since(draft, code, max(min(_time(each) for each in entries), draft.now - MOST_BEHIND))
    for index, entry in enumerate(entries):
        try:
            journals[_section(draft, code, entry)][index] = _stated(draft, staff, code, entry, roster)
        except Invalid as error:
            results[index] = error
    for section_id, journal in journals.items():
        # An entry that is too old to be recorded may still have been ended since.
        earliest = max(min([draft.now, *(each.pen.at for each in journal.values())]), draft.now - MOST_BEHIND)
        recorded = timeline_since(draft, section_id, earliest - SAME_STEP_WITHIN)
        stated = list(_with_pns(draft, code, section_id, journal.values()))
        timeline, merged = merge(recorded, stated, draft.zone)
        timeline.close(draft.now)
        _store(draft, timeline)
        drawn = {each.drawn for each in stated}
        receipts = {item: _receipt(draft, item.entry, drawn) for item in timeline.items if item.is_new}
        for index, each in zip(journal, merged, strict=True):
            results[index] = (
                each if isinstance(each, Invalid) else _result(each.outcome, each.item.entry, receipts[each.item])
            )
    return [results[index] for index in range(len(entries))]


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


def _stated(draft: Draft, staff: Staff, code: str, entry: JournalEntry, roster: list[Spell]) -> Stated:
    action, pen = cast(Action, entry.action), _pen(draft, staff, code, entry, section_stream(entry.section or ""))
    check_heard(action, pen.station)
    if not pen.mistimed:
        check_actual_time(action, draft.now)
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
    return Stated(action, pen, tuple(barred))


def _with_pns(draft: Draft, code: str, section_id: str, journal: Iterable[Stated]) -> Iterator[Stated]:
    """Draws each Private Number that is left out. None is the same as the one given before it."""
    last = {draft.station(code).last_pn, draft.section(section_id).end(code).last_pn}
    for stated in journal:
        if not isinstance(action := stated.action, GivingAction) or action.heard:
            yield stated
            continue
        pn = action.pn or next(each for each in iter(draft.draw_pn, None) if each not in last)
        last = {pn}
        yield stated if action.pn else stated._replace(drawn=pn)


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
        outcome = stated.barred or enter(draft, stated.pen, sections[0], action)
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
