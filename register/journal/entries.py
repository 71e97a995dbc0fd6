"""A journal's entries, and what becomes of each."""

from typing import Any, Literal, NamedTuple

from register.journal.timeline import Item, Pen
from register.kernel.command import Command
from register.kernel.event import Event, Violation
from register.section.heard.facts import EntryUnreconciled
from register.section.model.commands import Action
from register.section.taking import Taken

Outcome = Literal["recorded", "confirms", "differs", "unreconciled"]


class Stated(NamedTuple):
    """One entry of a journal."""

    action: Action
    pen: Pen
    barred: tuple[Violation, ...] = ()  # by the roster or the limits on time
    drawn: int | None = None  # the Private Number that it gives if it is recorded, where it names none


class Merged(NamedTuple):
    outcome: Outcome
    item: Item


def as_stated(action: Command) -> dict[str, Any]:
    return {name: value for name, value in action.as_json().items() if name != "at"}


def unreconciled(action: Command, pen: Pen, violations: tuple[Violation, ...]) -> list[Event]:
    return pen.write(Taken(pen.station, None, (EntryUnreconciled(action.named_train, as_stated(action), violations),)))
