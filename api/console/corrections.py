"""Correcting or retracting an entry without knowing its number, or how a time is written in JSON."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from itertools import groupby
from typing import get_args

from api.console.filters import local
from api.console.forms import ActionForm, Json, form_of, worded
from api.console.typed import moment
from projections.reading.record import Record
from projections.reading.secrecy import as_seen
from projections.registers.rows import WITHHELD
from projections.wording.catalogue import sentence
from register.application.access import Viewer
from register.catalogue.commands import Correct, Retract
from register.catalogue.facts import EntryCorrected, EntryRetracted
from register.kernel.errors import Invalid
from register.kernel.event import ActionRefused, Event
from register.kernel.immutable import replace
from register.kernel.message import Message, joined, say
from register.kernel.vocabulary import Category
from register.section.entries.retraction import RETRACT_WITHIN
from register.section.model.state import Section, section_stream

LATEST = 120
_READ_TOGETHER = 256
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3])[:.]([0-5]\d)(?::([0-5]\d))?")


def correction_form(record: Record, section: Section, viewer: Viewer, among: Sequence[int]) -> ActionForm:
    entries = _own_entries(record, section, viewer, among)
    if not entries:
        words = say("{station} made no entry there. Make a note of the mistake instead.", station=viewer.station)
        raise Invalid("entry", words)
    hint = say("A time as 10:13, or the right words, number or category. The wrong one stays legible, struck through.")
    changes = {"entry": _choice(record, section, viewer, entries), "value": {"hint": hint}}
    return form_of(Correct, changes | {"at": None, "heard": None}, {})


def retraction_form(record: Record, section: Section, viewer: Viewer, among: Sequence[int]) -> ActionForm:
    entries = _recent_steps(record, _own_entries(record, section, viewer, among))
    if not entries:
        words = say("{station} logged no step there in the last 30 minutes. Correct the entry, or make a note.")
        raise Invalid("entry", words.given(station=viewer.station))
    hint = say("Your later entries for the same train or block are struck through with it. All stay legible.")
    choice = _choice(record, section, viewer, entries) | {"hint": hint}
    return form_of(Retract, {"entry": choice, "at": None, "heard": None}, {})


def amendable(record: Record, section: Section, viewer: Viewer, page: Json) -> dict[str, set[int]]:
    """The entries on a page of the register that each of the two forms would offer."""
    versions = [version for row in page["rows"] for version in row["events"]]
    own = _own_entries(record, section, viewer, versions) if versions else []
    offered = {Correct.TYPE: own, Retract.TYPE: _recent_steps(record, own)}
    return {name: {event.originator_version for event in events} for name, events in offered.items()}


def _recent_steps(record: Record, entries: list[Event]) -> list[Event]:
    since = record.clock() - RETRACT_WITHIN
    return [each for each in entries if each.action and each.at >= since]


def _own_entries(record: Record, section: Section, viewer: Viewer, among: Sequence[int]) -> list[Event]:
    """Those among these versions, or else the latest, that still stand on this station's word. Newest first."""
    versions = among or range(max(section.version - LATEST, 1), section.version + 1)
    events = events_of(record, section.id, sorted(set(versions), reverse=True))
    struck = {entry for event in events if isinstance(event.fact, EntryRetracted) for entry in event.fact.entries}
    return [
        event
        for event in events
        if viewer.station is not None
        and event.writer == viewer.station
        and not (event.follows or event.presumed or event.originator_version in struck)
        and not isinstance(event.fact, ActionRefused | EntryCorrected | EntryRetracted)
    ]


def _choice(record: Record, section: Section, viewer: Viewer, entries: list[Event]) -> Json:
    return {"choices": tuple((str(x.originator_version), in_words(record, section, viewer, x)) for x in entries)}


def in_words(record: Record, section: Section, viewer: Viewer, event: Event) -> Message:
    text = sentence(replace(event, fact=as_seen(event, viewer, WITHHELD)), section.layout, record.zone)
    whose = (say("Presumed:") if event.presumed else say("Heard:")) if event.heard_by else None
    return joined([local(event.at, "%H:%M:%S"), whose, text])


def events_of(record: Record, section_id: str, versions: Iterable[int]) -> list[Event]:
    """Those that lie close together are read together."""
    wanted, found = list(versions), dict[int, Event]()
    for _, near in groupby(sorted(wanted), lambda version: version // _READ_TOGETHER):
        batch = list(near)
        events = record.archive.stream(section_stream(section_id), batch[0] - 1, batch[-1])
        found |= {event.originator_version: event for event in events}
    return [found[version] for version in wanted if version in found]


def _event(record: Record, section_id: str, version: int) -> Event | None:
    return next(record.archive.stream(section_stream(section_id), version - 1, version), None)


def with_full_value(record: Record, section_id: str, action: Json) -> Json:
    """A category is typed in words. A time of day means the one nearest to the entry, which matters around midnight."""
    entry, value = action.get("entry"), action.get("value")
    if (action["type"], action.get("field")) == (Correct.TYPE, "category"):
        named = (code for code, word in worded(get_args(Category)) if str(word).casefold() == str(value).casefold())
        return action | {"value": next(named, value)}
    if (action["type"], action.get("field")) != (Correct.TYPE, "time") or not isinstance(value, str):
        return action
    parts = _TIME_OF_DAY.fullmatch(value)
    if not parts:
        return action | {"value": moment("value", value, record.zone).isoformat()}
    event = _event(record, section_id, entry) if isinstance(entry, int) and 0 < entry < 2**31 else None
    if event is None:
        return action  # for the service to say that there is no such entry
    hour, minute, second = map(int, parts.groups("0"))
    stated = datetime.combine(record.day_of(event.filed_at), time(hour, minute, second), record.zone)
    nearest = min((stated + timedelta(days=n) for n in (-1, 0, 1)), key=lambda each: abs(each - event.filed_at))
    return action | {"value": nearest.isoformat()}
