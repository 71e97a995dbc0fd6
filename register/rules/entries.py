"""Notes and corrections. They change what the register shows, never what the rules decided (GR 14.07)."""

import re
from datetime import datetime
from typing import get_args

from register.kernel.errors import Invalid
from register.kernel.event import ActionRefused, Event
from register.kernel.vocabulary import CorrectableField, Limits, TrainNumber
from register.rules.case import Case
from register.rules.precondition import precondition
from register.rules.step import THE_SECTION, Facts, step
from register.section import commands as do
from register.section import facts as f

_TRAIN: Limits = get_args(TrainNumber)[1]
_NEVER = (ActionRefused, f.SectionOpened, f.EntryCorrected, f.RegisterSigned, f.InspectionRemarkMade)
# The names under which facts keep each field that can be corrected.
_KEPT_AS = {"description": ("description",), "remark": ("reason", "text", "memo"), "train": ("train",)}


def _cited(c: Case[do.Correct]) -> Event:
    assert c.circumstances.cited is not None
    return c.circumstances.cited


def _has(event: Event, field: CorrectableField) -> bool:
    if isinstance(event.fact, _NEVER):
        return False
    if field == "train":
        return getattr(event.fact, "row", None) is not None and _recorded(event, field) is not None
    return field == "time" or any(hasattr(event.fact, name) for name in _KEPT_AS[field])


def _recorded(event: Event, field: CorrectableField) -> str | None:
    if field == "time":
        return (getattr(event.fact, "actual_time", None) or event.at).isoformat()
    values = (getattr(event.fact, name, None) for name in _KEPT_AS[field])
    return next((str(value) for value in values if value is not None), None)


def _value(c: Case[do.Correct]) -> str:
    field, value = c.action.field, c.action.value
    if field == "train" and not (len(value) <= _TRAIN.most and re.fullmatch(_TRAIN.pattern or "", value)):
        raise Invalid("value", f"A train number is {_TRAIN.meaning}.")
    if field != "time":
        return value
    try:
        time = datetime.fromisoformat(value)
    except ValueError:
        raise Invalid("value", "A time is ISO 8601 with an offset, as in 2025-11-12T10:13:00+05:30.") from None
    if time.tzinfo is None:
        raise Invalid("value", "The time needs an offset, such as +05:30.")
    entry = _cited(c)
    if time > max(c.clock, entry.recorded_at) or abs(time - entry.filed_at).days >= 7:
        raise Invalid("value", "The time must be past, and within 7 days of the entry.")
    return time.isoformat()


@precondition("wrong_station", rule="register")
def own_entry(c: Case[do.Correct]) -> str | None:
    """An entry is corrected by the station that made it."""
    if _cited(c).station != c.station:
        return f"Entry {c.action.entry} was not made at {c.station}. Make a note of the mistake instead."
    return None


@precondition("not_correctable", rule="register")
def has_that_field(c: Case[do.Correct]) -> str | None:
    """The entry has that field. Refusals, signatures and corrections stand as they are."""
    if _has(_cited(c), c.action.field):
        return None
    return f"Entry {c.action.entry} has no {c.action.field} that can be corrected. Check its number."


@step(THE_SECTION, own_entry, has_that_field)
def correct(c: Case[do.Correct]) -> Facts:
    entry, field = _cited(c), c.action.field
    row = getattr(entry.fact, "row", None)
    yield f.EntryCorrected(
        entry.originator_version,
        entry.filed_at,
        row,
        field,
        _recorded(entry, field),
        _value(c),
        c.action.reason,
    )


@step(THE_SECTION)
def note(c: Case[do.Note]) -> Facts:
    yield f.NoteMade(c.action.text, c.action.red)


STEPS = {"note": note, "correct": correct}
