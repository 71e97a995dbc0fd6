"""Recording actions on a block section."""

from collections.abc import Sequence
from datetime import UTC, datetime, tzinfo
from functools import partial

from register.application import access
from register.application.answers import Receipt, Refusal
from register.application.batches import all_or_none
from register.application.draft import Draft
from register.application.junction import lines_set_twice, note_sightings, surround
from register.application.past import timeline_since
from register.application.timing import Mistimed, check_actual_time, out_of_range
from register.journal.striking import striking, to_strike
from register.journal.timeline import Pen, Timeline
from register.junction.passages import sightings, struck_out
from register.kernel.errors import Invalid
from register.kernel.event import Event, Violation, row_of, train_of
from register.kernel.immutable import replace
from register.kernel.message import say
from register.section.authorities.facts import AuthorityIssued
from register.section.blocks.facts import BlockAsked
from register.section.cautions.facts import CautionFact, CautionOrderIssued
from register.section.decide import timers_ended
from register.section.entries.commands import Correct, Retract
from register.section.entries.retraction import RETRACT_WITHIN
from register.section.heard.facts import own_pn
from register.section.interruption.facts import RestorationReported
from register.section.model.case import Circumstances
from register.section.model.commands import Action, GivingAction
from register.section.model.state import Section, section_stream
from register.section.running_lines.facts import DepartureAuthorised, ReceptionAuthorised
from register.section.taking import take
from register.section.tickets.facts import TicketIssued
from register.staff import Staff
from register.station.private_numbers import PrivateNumberGiven, PrivateNumberSkipped
from register.station.state import station_stream


def act(draft: Draft, staff: Staff, section_id: str, actions: Sequence[Action]) -> list[Receipt] | Refusal:
    """Drafts the actions in order, all or none. One refused leaves only its refusal in the draft."""
    station = access.acting_station(draft, staff, draft.section(section_id).layout, list(actions))
    return all_or_none(
        draft, staff, section_stream(section_id), station, actions, partial(_act, draft, staff, station, section_id)
    )


def act_across(draft: Draft, staff: Staff, runs: Sequence[tuple[str, Sequence[Action]]]) -> list[Receipt] | Refusal:
    """Each section's actions in turn, all or none, as when a train runs through from one into the next."""
    receipts: list[Receipt] = []
    for section_id, actions in runs:
        if isinstance(outcome := act(draft, staff, section_id, actions), Refusal):
            return outcome
        receipts += outcome
    return receipts


def close_timers(draft: Draft, section_id: str, clock: datetime) -> None:
    """Drafts what the section's timers have done by now, each at its own moment."""
    for at, fact in timers_ended(draft.section(section_id), clock):
        draft.record(section_stream(section_id), fact, None, at=at)


def _act(
    draft: Draft, staff: Staff, station: str | None, section_id: str, action: Action
) -> Receipt | tuple[Violation, ...]:
    check_heard(action, station)
    mistimed = _is_mistimed(action, draft.now, draft.section(section_id), draft.zone)
    at = action.at.astimezone(UTC) if action.at else draft.now
    return enter(draft, Pen(section_stream(section_id), staff.id, station, at, draft.now, mistimed), section_id, action)


def check_heard(action: Action, station: str | None) -> None:
    if action.heard and station is None:
        raise Invalid("heard", say("Only a station master records the other end's steps."))
    if action.heard and isinstance(action, GivingAction) and action.pn is None:
        raise Invalid("pn", say("Type the Private Number that you heard. None is drawn from another station's sheet."))


def enter(draft: Draft, pen: Pen, section_id: str, action: Action) -> Receipt | tuple[Violation, ...]:
    """Judges the action against the section as it stands, and drafts it."""
    close_timers(draft, section_id, pen.clock)
    section, sheet_line = draft.section(section_id), None
    here = Circumstances(pen.station, pen.clock, zone=draft.zone)
    if isinstance(action, GivingAction) and pen.station and not action.heard:
        here = here._replace(last_pn=draft.station(pen.station).last_pn)
        if action.pn is None:
            pn, sheet_line = _draw(draft, pen, pen.station, (here.last_pn, section.end(pen.station).last_pn))
            action = action.with_pn(pn)
    if isinstance(action, Correct | Retract):
        here = here._replace(cited=_cited(draft, pen.stream, action.entry))
    if isinstance(action, Retract) and here.cited and pen.clock - here.cited.at <= RETRACT_WITHIN:
        return _retract(
            draft, pen, timeline_since(draft, section_id, min(here.cited.at, here.cited.filed_at)), action, here
        )
    taking = take(surround(draft, section, pen.station, action), action, here)
    if taking.violations:
        return taking.violations
    own = taking.own
    for taken in taking.entries:
        first, *consequences = events = pen.write(taken)
        note_sightings(draft, pen, sightings(draft.section(section_id), events))
        added = draft.add(first)
        if taken is own:
            entry = added
        for consequence in consequences:
            draft.add(replace(consequence, follows=added.originator_version))
    return receipt_for(draft, entry, sheet_line)


def _retract(
    draft: Draft, pen: Pen, timeline: Timeline, action: Retract, here: Circumstances
) -> Receipt | tuple[Violation, ...]:
    assert here.cited is not None
    struck = to_strike(timeline, here.cited)
    taking = take(timeline.present, action, here._replace(striking=striking(timeline, struck)))
    if taking.violations:
        return taking.violations
    [retraction] = timeline.insert(len(timeline.items), [pen.write(taking.own)])
    timeline.strike(struck, retraction.entry)
    if violations := lines_set_twice(draft, timeline.present, timeline.state(len(timeline.items))):
        return violations
    for event in timeline.events(draft.now):
        draft.add(event)
    note_sightings(draft, pen, struck_out(timeline.present, [item.entry for item in struck], pen.clock))
    return receipt_for(draft, retraction.entry)


def receipt_for(draft: Draft, entry: Event, sheet_line: int | None = None) -> Receipt:
    """If the entry gave a Private Number of the station's own, this also strikes that off its sheet."""
    fact, version, section_id = entry.fact, entry.originator_version, entry.originator_id.partition("/")[2]
    receipt = Receipt(draft.section(section_id).version, version, entry.at, draft.now, mistimed=entry.mistimed)
    if isinstance(fact, CautionFact):
        receipt = replace(receipt, caution=fact.caution)
    if isinstance(fact, TicketIssued | AuthorityIssued | CautionOrderIssued | RestorationReported):
        receipt = replace(receipt, ticket=fact.ticket if isinstance(fact, TicketIssued) else fact.serial)
    if isinstance(fact, ReceptionAuthorised | DepartureAuthorised):
        receipt = replace(receipt, ticket=fact.serial)
    if (given := own_pn(entry)) and entry.station:
        used = PrivateNumberGiven(given[0], sheet_line, given[1], section_id, version, row_of(fact), train_of(fact))
        draft.record(station_stream(entry.station), used, entry.by, at=entry.at, station=entry.station)
        return replace(receipt, pn=used.pn)
    return replace(receipt, block=fact.row) if isinstance(fact, BlockAsked) else receipt


def _is_mistimed(action: Action, now: datetime, section: Section, zone: tzinfo) -> bool:
    """Raises Invalid for a time out of range, unless the action protects the line.

    The server's own time is never out of range: if its clock steps back, stations must still log.
    """
    check_actual_time(action, now)
    fault = action.at and out_of_range(action.at, now, section.last_at, zone)
    if fault and not action.protective:
        raise Mistimed(fault)
    return bool(fault)


def _draw(draft: Draft, pen: Pen, station: str, last_given: tuple[int | None, ...]) -> tuple[int, int]:
    """The next number on the station's sheet, and its line there."""
    line = draft.station(station).sheet_lines_used + 1
    while (pn := draft.draw_pn()) in last_given:
        draft.record(station_stream(station), PrivateNumberSkipped(pn, line), pen.by, at=pen.at, station=station)
        line += 1
    return pn, line


def _cited(draft: Draft, stream: str, version: int) -> Event:
    """The entry that a correction names. Naming one of its consequences comes to the same."""
    event = draft.entry(stream, version)
    if event is None:
        raise Invalid("entry", say("This section has no entry {version}.", version=version))
    return _cited(draft, stream, event.follows) if event.follows else event
