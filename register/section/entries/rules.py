"""Notes and corrections. They change what the register shows, never what the rules decided (GR 14.07)."""

import re
from datetime import datetime
from typing import get_args

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE
from register.kernel.errors import Invalid
from register.kernel.event import ActionRefused, Event, Fact, Reasoned, reason_of, row_of, train_of
from register.kernel.message import Message, say
from register.kernel.vocabulary import CorrectableField, Limits, TrainNumber
from register.section.entries.commands import Correct, Note
from register.section.entries.facts import EntryCorrected, InspectionRemarkMade, NoteMade, RegisterSigned
from register.section.line_clear.facts import LineClearAsked
from register.section.model.case import Case
from register.section.model.facts import SectionOpened, actual_time_of
from register.section.model.in_hand import THE_SECTION
from register.section.model.step import step
from register.section.tokens.facts import TokenDelivered

_TRAIN: Limits = get_args(TrainNumber)[1]
_NEVER = (ActionRefused, SectionOpened, EntryCorrected, RegisterSigned, InspectionRemarkMade)


def _cited(c: Case[Correct]) -> Event:
    assert c.circumstances.cited is not None
    return c.circumstances.cited


def _has(event: Event, field: CorrectableField) -> bool:
    fact = event.fact
    if isinstance(fact, _NEVER):
        return False
    return {
        "time": True,
        "train": row_of(fact) is not None and train_of(fact) is not None,
        "description": isinstance(fact, LineClearAsked),
        "remark": isinstance(fact, Reasoned | NoteMade | TokenDelivered),
    }[field]


def remark_of(fact: Fact) -> str | None:
    """The reason, note or memo that goes with an entry."""
    if isinstance(fact, NoteMade):
        return fact.text
    return fact.memo if isinstance(fact, TokenDelivered) else reason_of(fact)


def _recorded(event: Event, field: CorrectableField) -> str | None:
    fact = event.fact
    return {
        "time": (actual_time_of(fact) or event.at).isoformat(),
        "train": train_of(fact),
        "description": fact.description if isinstance(fact, LineClearAsked) else None,
        "remark": remark_of(fact),
    }[field]


def _value(c: Case[Correct]) -> str:
    field, value = c.action.field, c.action.value
    if field == "train" and not (len(value) <= _TRAIN.most and re.fullmatch(_TRAIN.pattern or "", value)):
        raise Invalid("value", say("A train number is {meaning}.", meaning=_TRAIN.meaning))
    if field != "time":
        return value
    try:
        time = datetime.fromisoformat(value)
    except ValueError:
        raise Invalid("value", say("A time is ISO 8601 with an offset, as in 2025-11-12T10:13:00+05:30.")) from None
    if time.tzinfo is None:
        raise Invalid("value", say("The time needs an offset, such as +05:30."))
    entry = _cited(c)
    if time > max(c.clock, entry.recorded_at) or abs(time - entry.filed_at).days >= 7:
        raise Invalid("value", say("The time must be past, and within 7 days of the entry."))
    return time.isoformat()


@precondition("wrong_station", rule=OWN_RULE)
def own_entry(c: Case[Correct]) -> Message | None:
    """An entry is corrected by the station that made it."""
    if _cited(c).station != c.station:
        return say(
            "Entry {entry} was not made at {station}. Make a note of the mistake instead.",
            entry=c.action.entry,
            station=c.station,
        )
    return None


@precondition("not_correctable", rule=OWN_RULE)
def has_that_field(c: Case[Correct]) -> Message | None:
    """The entry has that field. Refusals, signatures and corrections stand as they are."""
    if _has(_cited(c), c.action.field):
        return None
    return say(
        "Entry {entry} has no {field} that can be corrected. Check its number.",
        entry=c.action.entry,
        field=c.action.field,
    )


@step(Correct, THE_SECTION).needing(own_entry, has_that_field)
def correct(c: Case[Correct]) -> Facts:
    entry, field = _cited(c), c.action.field
    row = row_of(entry.fact)
    yield EntryCorrected(
        entry.originator_version,
        entry.filed_at,
        row,
        field,
        _recorded(entry, field),
        _value(c),
        c.action.reason,
    )


@step(Note, THE_SECTION)
def note(c: Case[Note]) -> Facts:
    yield NoteMade(c.action.text, c.action.red)


STEPS: Steps = {"note": note, "correct": correct}
