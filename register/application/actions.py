"""Recording actions on a block section."""

from collections.abc import Sequence
from datetime import datetime

from register.application import access
from register.application.answers import Receipt, Refusal
from register.application.draft import Draft
from register.application.timing import MOST_BEHIND, out_of_range
from register.kernel.errors import Invalid
from register.kernel.event import ActionRefused, Event, Violation, row_of, train_of
from register.kernel.immutable import replace
from register.kernel.message import say
from register.section.authorities.facts import AuthorityIssued
from register.section.blocks.facts import BlockAsked
from register.section.cautions.facts import CautionFact, CautionOrderIssued
from register.section.decide import decide, timers_ended
from register.section.entries.commands import Correct
from register.section.interruption.facts import RestorationReported
from register.section.model.case import Circumstances
from register.section.model.commands import Action, GivingAction
from register.section.model.state import Section, section_stream
from register.section.private_numbers.facts import GivesPn
from register.section.running.commands import LogArrival, LogEntry, LogReturn
from register.section.tickets.facts import TicketIssued
from register.staff import Staff
from register.station.private_numbers import PrivateNumberGiven, PrivateNumberSkipped
from register.station.state import station_stream


def act(draft: Draft, staff: Staff, section_id: str, actions: Sequence[Action]) -> list[Receipt] | Refusal:
    """Drafts the actions in order, all or none. One refused leaves only its refusal in the draft."""
    station = access.acting_station(draft, staff, draft.section(section_id).layout, list(actions))
    receipts = []
    for position, action in enumerate(actions):
        index = position if len(actions) > 1 else None
        try:
            outcome = _act(draft, staff, station, section_id, action)
        except Invalid as error:
            error.index = index
            raise
        if not isinstance(outcome, Receipt):
            draft.discard()
            others = (*actions[:position], *actions[position + 1 :])
            unrecorded = tuple(other.step for other in others)
            refused = ActionRefused(action.TITLE, action.as_json(), outcome, action.named_train, index, unrecorded)
            mistimed = bool(action.at and out_of_range(action.at, draft.now))
            stream = section_stream(section_id)
            draft.record(stream, refused, staff.id, at=action.at, station=station, mistimed=mistimed)
            return Refusal(action.TITLE, outcome, index, tuple(other.step for other in others if other.protective))
        receipts.append(outcome)
    return receipts


def close_timers(draft: Draft, section_id: str, clock: datetime) -> None:
    """Drafts what the section's timers have done by now, each at its own moment."""
    for at, fact in timers_ended(draft.section(section_id), clock):
        draft.record(section_stream(section_id), fact, None, at=at)


def _act(
    draft: Draft, staff: Staff, station: str | None, section_id: str, action: Action
) -> Receipt | tuple[Violation, ...]:
    now, stream = draft.now, section_stream(section_id)
    at = action.at or now
    mistimed = _is_mistimed(action, now, draft.section(section_id))
    clock = now if mistimed else min(at, now)
    close_timers(draft, section_id, clock)
    section = draft.section(section_id)

    last_pn = sheet_line = None
    if isinstance(action, GivingAction) and station:
        last_pn = draft.station(station).last_pn
        if action.pn is None:
            pn, sheet_line = _draw(draft, staff, station, at, (last_pn, section.end(station).last_pn))
            action = action.with_pn(pn)
    cited = _cited(draft, stream, action.entry) if isinstance(action, Correct) else None
    verdict = decide(section, action, Circumstances(station, clock, last_pn, cited, draft.zone))
    if verdict.violations:
        return verdict.violations

    fact, *consequences = verdict.facts
    entry = draft.record(stream, fact, staff.id, at=at, station=station, mistimed=mistimed).originator_version
    for consequence in consequences:
        draft.record(stream, consequence, staff.id, at=at, station=station, follows=entry, mistimed=mistimed)
    receipt = Receipt(entry + len(consequences), entry, at, now, mistimed=mistimed)
    if isinstance(fact, CautionFact):
        receipt = replace(receipt, caution=fact.caution)
    if isinstance(fact, TicketIssued | AuthorityIssued | CautionOrderIssued | RestorationReported):
        receipt = replace(receipt, ticket=fact.ticket if isinstance(fact, TicketIssued) else fact.serial)
    if isinstance(fact, GivesPn) and station:
        given = PrivateNumberGiven(fact.pn, sheet_line, fact.PURPOSE, section_id, entry, row_of(fact), train_of(fact))
        draft.record(station_stream(station), given, staff.id, at=at, station=station)
        return replace(receipt, pn=fact.pn)
    return replace(receipt, block=fact.row) if isinstance(fact, BlockAsked) else receipt


def _is_mistimed(action: Action, now: datetime, section: Section) -> bool:
    """Raises Invalid for a time out of range, unless the action protects the line.

    The server's own time is never out of range: if its clock steps back, stations must still log.
    """
    actual_time = action.actual_time if isinstance(action, LogEntry | LogArrival | LogReturn) else None
    if actual_time and not now - MOST_BEHIND <= actual_time <= (action.at or now):
        raise Invalid("actual_time", say("It must be no later than `at`, and no more than 7 days back."))
    fault = action.at and out_of_range(action.at, now, section.last_at)
    if fault and not action.protective:
        raise Invalid("at", fault)
    return bool(fault)


def _draw(
    draft: Draft, staff: Staff, station: str, at: datetime, last_given: tuple[int | None, ...]
) -> tuple[int, int]:
    """The next number on the station's sheet, and its line there."""
    line = draft.station(station).sheet_lines_used + 1
    while (pn := draft.draw_pn()) in last_given:
        draft.record(station_stream(station), PrivateNumberSkipped(pn, line), staff.id, at=at, station=station)
        line += 1
    return pn, line


def _cited(draft: Draft, stream: str, version: int) -> Event:
    """The entry that a correction names. Naming one of its consequences comes to the same."""
    event = draft.entry(stream, version)
    if event is None:
        raise Invalid("entry", say("This section has no entry {version}.", version=version))
    return _cited(draft, stream, event.follows) if event.follows else event
