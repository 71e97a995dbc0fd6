"""Notes and corrections. A wrong entry stays legible (GR 14.07)."""

from datetime import datetime
from typing import TypeVar, get_args

from register.engine.precondition import precondition
from register.engine.step import Facts, Steps
from register.kernel.citation import OWN_RULE
from register.kernel.errors import Invalid
from register.kernel.event import ActionRefused, Event, Fact, Reasoned, reason_of, row_of, train_of
from register.kernel.immutable import built
from register.kernel.message import Message, Words, joined, say
from register.kernel.vocabulary import TRAIN_NUMBER, Category, CorrectableField
from register.section.authorities.commands import AuthorityAction
from register.section.bells.commands import SendBell
from register.section.entries.commands import Correct, Note, Retract
from register.section.entries.facts import (
    EntryCorrected,
    EntryRetracted,
    InspectionRemarkMade,
    NoteMade,
    RegisterSigned,
)
from register.section.line_clear.commands import AskLineClear
from register.section.line_clear.facts import LineClearAsked
from register.section.model.case import Case
from register.section.model.commands import Action
from register.section.model.facts import SectionAmended, SectionOpened, actual_time_of
from register.section.model.in_hand import THE_SECTION
from register.section.model.state import Section
from register.section.model.step import step
from register.section.running.commands import AdviseTime
from register.section.tokens.facts import TokenDelivered

A = TypeVar("A", bound=Action)
# A test gives no authority, so no correction makes a train of it, or it of a train.
_CATEGORIES = [each for each in get_args(Category) if each != "testing"]
_NEVER = (
    ActionRefused,
    SectionOpened,
    SectionAmended,
    EntryCorrected,
    RegisterSigned,
    InspectionRemarkMade,
    EntryRetracted,
)


def cited(c: Case[Action]) -> Event:
    assert c.circumstances.cited is not None
    return c.circumstances.cited


def _has(event: Event, field: CorrectableField) -> bool:
    fact = event.fact
    if isinstance(fact, _NEVER) or event.presumed:
        return False
    return {
        "time": True,
        "train": row_of(fact) is not None and train_of(fact) is not None,
        "category": _category(fact) not in (None, "testing"),
        "description": isinstance(fact, LineClearAsked),
        "remark": isinstance(fact, Reasoned | NoteMade | TokenDelivered),
    }[field]


def _category(fact: Fact) -> str | None:
    return fact.category if isinstance(fact, LineClearAsked) else None


def remark_of(fact: Fact) -> Words | None:
    """The reason, note or memo that goes with an entry."""
    if isinstance(fact, NoteMade):
        return fact.text
    return fact.memo if isinstance(fact, TokenDelivered) else reason_of(fact)


def _recorded(event: Event, field: CorrectableField) -> str | None:
    fact = event.fact
    return {
        "time": (actual_time_of(fact) or event.at).isoformat(),
        "train": train_of(fact),
        "category": _category(fact),
        "description": fact.description if isinstance(fact, LineClearAsked) else None,
        "remark": None if (said := remark_of(fact)) is None else str(said),
    }[field]


def _value(c: Case[Correct]) -> str:
    field, value = c.action.field, c.action.value
    if field == "train" and not TRAIN_NUMBER.admit(value):
        raise Invalid("value", say("A train number is {meaning}.", meaning=TRAIN_NUMBER.meaning))
    if field == "category" and value not in _CATEGORIES:
        raise Invalid("value", say("It must be one of: {choices}.", choices=joined(_CATEGORIES, ", ")))
    if field != "time":
        return value
    try:
        time = datetime.fromisoformat(value)
    except ValueError:
        raise Invalid("value", say("A time is ISO 8601 with an offset, as in 2025-11-12T10:13:00+05:30.")) from None
    if time.tzinfo is None:
        raise Invalid("value", say("The time needs an offset, such as +05:30."))
    entry = cited(c)
    if time > max(c.clock, entry.recorded_at) or abs(time - entry.filed_at).days >= 7:
        raise Invalid("value", say("The time must be past, and within 7 days of the entry."))
    return time.isoformat()


@precondition("wrong_station", rule=OWN_RULE)
def own_entry(c: Case[Correct | Retract]) -> Message | None:
    """An entry is corrected or retracted by the station that made it."""
    if cited(c).writer != c.station:
        return say(
            "Entry {entry} was not made at {station}. Make a note of the mistake instead.",
            entry=c.action.entry,
            station=c.station,
        )
    return None


@precondition("not_correctable", rule=OWN_RULE)
def has_that_field(c: Case[Correct]) -> Message | None:
    """The entry has that field. Refusals, signatures and corrections stand as they are."""
    if _has(cited(c), c.action.field):
        return None
    return say(
        "Entry {entry} has no {field} that can be corrected. Check its number.",
        entry=c.action.entry,
        field=c.action.field,
    )


@precondition("wrong_train", rule=OWN_RULE, when=lambda c: c.action.field == "train")
def number_is_free(c: Case[Correct]) -> Message | None:
    """A train in hand is not given the number of another that is in hand from the same station."""
    own = c.section.movement(row_of(cited(c).fact))
    for movement in c.section.movements if own else ():
        if (
            own
            and movement is not own
            and (movement.train.upper(), movement.sender) == (c.action.value.upper(), own.sender)
        ):
            return say("Another train, {train}, is already in hand under that number.", train=movement.train)
    return None


@step(Correct, THE_SECTION).needing(own_entry, has_that_field, number_is_free)
def correct(c: Case[Correct]) -> Facts:
    entry, field = cited(c), c.action.field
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


def as_known(section: Section, action: A) -> A:
    """The action with its train's number as the section has it, whatever its case, or if it has been corrected."""
    if not (named := action.named_train) or any(movement.train == named for movement in section.movements):
        return action
    # A new train may really have the number that another was given by mistake.
    is_new = isinstance(action, AskLineClear | AuthorityAction)
    known = [(m.train, m.train) for m in section.movements]
    if not is_new:
        known += [(each.train, each.train) for each in section.unconfirmed if each.train and action.KNOWN_BY == "own"]
        known += [(alias, m.train) for m in section.movements for alias in m.aliases]
        awaited = (each for each in section.unconfirmed if action.KNOWN_BY == "own")
        known += [(alias, each.train) for each in awaited for alias in each.aliases if each.train]
        known += [(past.train, past.train) for past in section.last_trains if isinstance(action, AdviseTime | SendBell)]
    train = next((train for name, train in known if name.upper() == named.upper()), named)
    return action if train == named else built(type(action), vars(action) | {"train": train})


STEPS: Steps = {"note": note, "correct": correct}
