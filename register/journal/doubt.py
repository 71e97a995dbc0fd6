"""Doubt falls on the safe side: what a journal could not reconcile may still have to stop trains."""

from collections.abc import Iterable, Sequence
from datetime import tzinfo
from itertools import chain

from register.journal.entries import Merged, Stated
from register.journal.matching import SAME_TIME_WITHIN
from register.journal.protection import is_wanted, items_since
from register.journal.timeline import Item, Pen, Timeline
from register.kernel.errors import Invalid
from register.kernel.event import Event
from register.kernel.message import say
from register.section.emergencies.commands import ReportIrregularEntry
from register.section.emergencies.facts import IrregularEntryReported, SectionObstructed
from register.section.failure.facts import BlockWorkingSuspended
from register.section.heard.facts import AccountGiven, ArrivalDenied
from register.section.heard.rules import put_back
from register.section.line_clear.facts import LineClearRefused
from register.section.line_clear.rules import void_unused
from register.section.model.case import Circumstances
from register.section.model.commands import Action, GivingAction
from register.section.running.commands import LogArrival, LogReturn
from register.section.taking import Taken, take

_ENTERS = ("train_entered", "bell train_entering")


def protect(timeline: Timeline, journal: Sequence[Stated], results: Sequence[Merged | Invalid], zone: tzinfo) -> None:
    """Adds to the merged timeline what must follow from these results."""
    kept = [isinstance(result, Merged) and result.outcome == "unreconciled" for result in results]
    endings = [stated.action for stated, is_kept in zip(journal, kept, strict=True) if is_kept]
    for index, (stated, result) in enumerate(zip(journal, results, strict=True)):
        if isinstance(result, Invalid):
            continue
        action, rest = stated.action, (each.action for each in journal[index + 1 :])
        if endings and endings[0] is action:
            del endings[0]
        if kept[index] and action.step in _ENTERS:
            _count_as_inside(timeline, stated, rest, zone)
        elif kept[index] and action.protective:
            # Resuming brings no train out, so it is not enough to end the report of one.
            is_inside = isinstance(action, ReportIrregularEntry) and not _is_out(timeline, stated, rest)
            if is_inside or is_wanted(timeline, stated, endings):
                _take(timeline, len(timeline.items), stated, zone)
        elif result.outcome == "differs" and isinstance(action, LogArrival | LogReturn) and not action.complete:
            _put_back(timeline, stated, result.item)
    for stated, result in zip(journal, results, strict=True):
        if not isinstance(result, Invalid) and result.outcome == "recorded" and stated.action.protective:
            _stop_what_came_since(timeline, stated.pen, result.item.events)


def _is_out(timeline: Timeline, stated: Stated, rest: Iterable[Action]) -> bool:
    """Whether the rest of the journal, or the record from that time on, has its train arrive or return."""
    recorded = (item.action for item in items_since(timeline, stated.pen.at - SAME_TIME_WITHIN))
    return any(each and _brings_out(each, stated.action.named_train or "") for each in chain(rest, recorded))


def _brings_out(action: Action, train: str) -> bool:
    if isinstance(action, LogArrival | LogReturn):
        return action.complete and action.train.upper() == train.upper()
    tells = action.step in ("bell train_out", "report_arrival", "report_return")
    return tells and (action.named_train or "").upper() == train.upper()


def _count_as_inside(timeline: Timeline, stated: Stated, rest: Iterable[Action], zone: tzinfo) -> None:
    action, pen, end = stated.action, stated.pen, len(timeline.items)
    if not (pen.station and (train := action.named_train)):
        return
    sender = timeline.base.layout.other(pen.station) if action.heard else pen.station
    inside = [m for m in timeline.state(end).movements if (m.sender, m.place) == (sender, "inside")]
    if any(train.upper() in map(str.upper, (m.train, *m.aliases)) for m in inside):
        return
    if _is_out(timeline, stated, rest):
        return
    place = end if pen.mistimed else timeline.place_at(pen.at)
    # A row that the record has for it may be closed further on, and would take the train with it.
    if any(m.train.upper() == train.upper() for m in timeline.state(place).movements):
        place = end
    report = ReportIrregularEntry(train, sender, "Its entry, sent by journal, does not agree with the record")
    _stop_what_came_since(timeline, pen, _take(timeline, place, Stated(report, pen), zone))


def _take(timeline: Timeline, place: int, stated: Stated, zone: tzinfo) -> list[Event]:
    action, pen = stated.action, _at_least(timeline, place, stated.pen)
    if stated.drawn and isinstance(action, GivingAction):
        action = action.with_pn(stated.drawn)
    try:
        taking = take(timeline.ready(place, pen.clock), action, Circumstances(pen.station, pen.clock, zone=zone))
    except Invalid:
        return []
    return [
        event for item in timeline.insert(place, map(pen.write, taking.entries), pen.clock) for event in item.events
    ]


def _at_least(timeline: Timeline, place: int, pen: Pen) -> Pen:
    """What takes effect after later entries is timed with the last of them."""
    last_at = timeline.state(place).last_at
    return pen if pen.mistimed or not last_at or last_at <= pen.at else pen._replace(at=last_at)


def _put_back(timeline: Timeline, stated: Stated, account: Item) -> None:
    fact, end = account.entry.fact, len(timeline.items)
    assert isinstance(fact, AccountGiven)
    if not ("complete" in fact.differences and fact.row and fact.train and account.entry.station):
        return
    station, layout = account.entry.station, timeline.base.layout
    denied = ArrivalDenied(
        fact.row, fact.train, layout.other(station) if isinstance(stated.action, LogArrival) else station, True
    )
    pen = _at_least(timeline, end, stated.pen)
    facts = put_back(timeline.ready(end, pen.clock), denied, say("{train} came in incomplete", train=fact.train))
    timeline.insert(end, [pen.write(Taken(station, None, tuple(facts)))], pen.clock)


def _stop_what_came_since(timeline: Timeline, pen: Pen, events: list[Event]) -> None:
    """A danger that still stands voids the Line Clear, and refuses the enquiry, that were made in ignorance of it."""
    end = len(timeline.items)
    section, facts = timeline.state(end), [event.fact for event in events]
    obstructs = any(isinstance(x, SectionObstructed) for x in facts) and bool(section.obstructions)
    entered = any(isinstance(x, IrregularEntryReported) and section.movement(x.row) for x in facts)
    if not (obstructs or entered):
        return
    reason = say("A danger was written up late")
    stopped = [LineClearRefused(m.id, m.train, reason) for m in section.movements if obstructs and m.stage == "asked"]
    groups = [(fact,) for fact in (*stopped, *void_unused(section, section.layout.stations, reason))]
    if entered and not all(map(section.suspension, section.layout.stations)):  # the record has resumed since
        groups.append((BlockWorkingSuspended(section.layout.stations, "accounts_differ", reason, True),))
    pen = _at_least(timeline, end, pen)
    timeline.insert(end, [pen.write(Taken(pen.station, None, group)) for group in groups])
