"""A batch of actions on one stream: all are recorded, or only the refusal."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from register.application.answers import Receipt, Refusal
from register.application.draft import Draft
from register.application.timing import out_of_range
from register.kernel.command import Command
from register.kernel.errors import Invalid
from register.kernel.event import ActionRefused, Violation
from register.staff import Staff

C = TypeVar("C", bound=Command)


def all_or_none(
    draft: Draft,
    staff: Staff,
    stream: str,
    station: str | None,
    actions: Sequence[C],
    enter: Callable[[C], Receipt | tuple[Violation, ...]],
) -> list[Receipt] | Refusal:
    receipts = []
    for position, action in enumerate(actions):
        index = position if len(actions) > 1 else None
        try:
            outcome = enter(action)
        except Invalid as error:
            error.index = index
            raise
        if not isinstance(outcome, Receipt):
            draft.discard()
            others = (*actions[:position], *actions[position + 1 :])
            unrecorded = tuple(other.step for other in others)
            refused = ActionRefused(action.TITLE, action.as_json(), outcome, action.named_train, index, unrecorded)
            mistimed = bool(action.at and out_of_range(action.at, draft.now))
            draft.record(stream, refused, staff.id, at=action.at, station=station, mistimed=mistimed)
            return Refusal(action.TITLE, outcome, index, tuple(other.step for other in others if other.protective))
        receipts.append(outcome)
    return receipts
