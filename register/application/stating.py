"""A journal's entry as the merging takes it: with its author, its time, and what the roster and the clock say of it."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from register.application import access
from register.application.actions import check_heard
from register.application.draft import Draft
from register.application.past import Spell
from register.application.timing import check_actual_time, out_of_range
from register.journal.at_station import StationStated
from register.journal.entries import Stated
from register.journal.timeline import Pen
from register.kernel.citation import GR, OWN_RULE
from register.kernel.command import Command
from register.kernel.errors import Forbidden, Invalid
from register.kernel.event import Violation
from register.kernel.message import Message, either, say
from register.section.model.commands import Action, GivingAction
from register.section.model.state import section_stream
from register.staff import Staff
from register.station.commands import StationAction
from register.station.duty.commands import DutyAction
from register.station.state import station_stream


class JournalEntry(NamedTuple):
    action: Action | StationAction | DutyAction  # its `at` is always given
    section: str | None = None


def time_of(entry: JournalEntry) -> datetime:
    assert entry.action.at is not None
    return entry.action.at.astimezone(UTC)


def section_of(draft: Draft, code: str, entry: JournalEntry) -> str:
    sections = draft.station(code).sections
    if entry.section is None or entry.section not in sections:
        raise Invalid(
            "section",
            say("It must be a section of {station}: {sections}.", station=code, sections=either(sections or ["-"])),
        )
    return entry.section


def pen_for(draft: Draft, staff: Staff, code: str, entry: JournalEntry, stream: str) -> Pen:
    station, at = code if staff.role == "station_master" else None, time_of(entry)
    return Pen(stream, staff.id, station, at, draft.now, out_of_range(at, draft.now) is not None, journal=True)


def as_written(
    draft: Draft, staff: Staff, code: str, entry: JournalEntry, roster: list[Spell]
) -> Stated | StationStated:
    if isinstance(action := entry.action, StationAction):
        pen = pen_for(draft, staff, code, entry, station_stream(code))
        return StationStated(action, pen, _barred(draft, staff, code, action, pen, roster), staff)
    assert isinstance(action, Action)
    pen = pen_for(draft, staff, code, entry, section_stream(section_of(draft, code, entry)))
    check_heard(action, pen.station)
    if not pen.mistimed:
        check_actual_time(action, draft.now)
    return Stated(action, pen, _barred(draft, staff, code, action, pen, roster))


def _barred(
    draft: Draft, staff: Staff, code: str, action: Command, pen: Pen, roster: list[Spell]
) -> tuple[Violation, ...]:
    barred = [*out_of_time(out_of_range(pen.at, draft.now))]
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


def with_pns(draft: Draft, code: str, journal: Iterable[Stated | StationStated]) -> Iterator[Stated | StationStated]:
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


def out_of_time(fault: Message | None) -> Iterator[Violation]:
    if fault:
        yield Violation("time_out_of_range", OWN_RULE, fault)
