"""Who may see which Private Number. A station learns the other's only by telephone."""

from typing import Any

import msgspec

from register.application.access import Viewer
from register.catalogue.facts import DutyChanged, GivesPn
from register.kernel.event import ActionRefused, Event, Violation
from register.kernel.message import Message
from register.section.model.movement import PrivateNumber


def may_see(viewer: Viewer, giver: str | None, repeated: bool = False) -> bool:
    return viewer.sees_all or repeated or (giver is not None and viewer.station == giver)


def shown_pn(viewer: Viewer, pn: PrivateNumber | None) -> int | None:
    return pn.number if pn and may_see(viewer, pn.giver, pn.repeated) else None


def _in_words(value: object) -> object:
    if isinstance(value, tuple):
        return tuple(map(_in_words, value))
    if isinstance(value, Violation):
        return value.as_json()
    return str(value) if isinstance(value, Message) else value


def event_view(event: Event, viewer: Viewer) -> dict[str, Any]:
    """A section's event as JSON. The other end's PN shows only in the event that repeats it."""
    fact = event.fact
    data: dict[str, Any] = msgspec.to_builtins({name: _in_words(value) for name, value in vars(fact).items()})
    if isinstance(fact, GivesPn) and not may_see(viewer, event.station):
        data["pn"] = None
    elif isinstance(fact, DutyChanged) and not may_see(viewer, fact.station):
        data["last_pn"] = None
    elif isinstance(fact, ActionRefused) and "pn" in fact.action and not may_see(viewer, event.station):
        data["action"] = {**fact.action, "pn": None}
    return {
        "version": event.originator_version,
        "type": fact.TOPIC,
        "at": event.at.isoformat(),
        "recorded_at": event.recorded_at.isoformat(),
        "by": event.by,
        "station": event.station,
        "follows": event.follows,
        "mistimed": event.mistimed,
        "data": data,
        **({"hash": event.hash} if viewer.sees_all else {}),
    }
