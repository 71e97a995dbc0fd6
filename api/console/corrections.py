"""Correcting an entry without knowing its number, or how a time is written in JSON."""

import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta

from api.console.filters import local
from api.console.forms import ActionForm, Choices, Json, form_of
from api.console.typed import moment
from projections.reading.record import Record
from projections.wording.catalogue import sentence
from register.catalogue.commands import Correct
from register.catalogue.facts import EntryCorrected
from register.kernel.errors import Invalid
from register.kernel.event import ActionRefused, Event
from register.kernel.message import say
from register.section.model.state import Section, section_stream

LATEST = 120
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3])[:.]([0-5]\d)(?::([0-5]\d))?")


def correction_form(record: Record, section: Section, station: str, among: Sequence[int]) -> ActionForm:
    """Offers this station's own entries: those among these versions, or else the latest."""
    choices = _entries(record, section, station, among or range(max(section.version - LATEST, 1), section.version + 1))
    if not choices:
        raise Invalid(
            "entry", say("{station} made no entry there. Make a note of the mistake instead.", station=station)
        )
    hint = say("A time as 10:13, or the right words or number. The wrong one stays legible, struck through.")
    return form_of(Correct, {"entry": {"choices": choices}, "value": {"hint": hint}, "at": None}, {})


def _entries(record: Record, section: Section, station: str, versions: Sequence[int]) -> Choices:
    """A station's own entries hold only the Private Numbers that it gave or repeated."""
    events = filter(None, (_event(record, section.id, version) for version in sorted(set(versions), reverse=True)))
    return tuple(
        (str(event.originator_version), f"{local(event.at, '%H:%M:%S')} {sentence(event, section.layout, record.zone)}")
        for event in events
        if event.station == station and not event.follows and not isinstance(event.fact, ActionRefused | EntryCorrected)
    )


def _event(record: Record, section_id: str, version: int) -> Event | None:
    return next(record.archive.stream(section_stream(section_id), version - 1, version), None)


def with_full_time(record: Record, section_id: str, action: Json) -> Json:
    """A corrected time of day means the one nearest to the entry, which matters around midnight."""
    entry, value = action.get("entry"), action.get("value")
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
