"""Who may see which Private Number. A station learns the other's only by telephone."""

from typing import Any

import msgspec

from register.application.access import Viewer
from register.catalogue.facts import DutyChanged, GivesPn
from register.kernel.event import ActionRefused, Event, Fact, Violation
from register.kernel.immutable import built, replace
from register.kernel.message import Message
from register.section.entries.facts import SectionRestated
from register.section.heard.facts import AccountGiven, EntryUnreconciled
from register.section.model.movement import PrivateNumber


def may_see(viewer: Viewer, giver: str | None, repeated: bool = False) -> bool:
    return viewer.sees_all or repeated or (giver is not None and viewer.station == giver)


def shown_pn(viewer: Viewer, pn: PrivateNumber | None) -> int | None:
    return pn.number if pn and may_see(viewer, pn.giver, pn.repeated) else None


def may_see_given(viewer: Viewer, event: Event) -> bool:
    """Whether the Private Number in this event is the viewer's own, or one that the viewer's station heard."""
    told_of = isinstance(event.fact, AccountGiven | EntryUnreconciled)
    return may_see(viewer, event.writer) or (not told_of and may_see(viewer, event.station))


def as_seen(event: Event, viewer: Viewer, hidden: Any = None) -> Fact:
    """Its fact, with `hidden` in place of a Private Number that the viewer must learn by telephone."""
    fact = event.fact
    if isinstance(fact, DutyChanged):
        return fact if may_see(viewer, fact.station) else replace(fact, last_pn=None)
    if may_see_given(viewer, event):
        return fact
    if isinstance(fact, GivesPn):
        return built(type(fact), vars(fact) | {"pn": hidden})
    if isinstance(fact, ActionRefused) and "pn" in fact.action:
        return replace(fact, action={**fact.action, "pn": hidden})
    if isinstance(fact, AccountGiven | EntryUnreconciled) and "pn" in fact.stated:
        return built(type(fact), vars(fact) | {"stated": {**fact.stated, "pn": hidden}})
    return fact


def _in_words(value: object) -> object:
    if isinstance(value, tuple):
        return tuple(map(_in_words, value))
    if isinstance(value, Violation):
        return value.as_json()
    return str(value) if isinstance(value, Message) else value


def event_view(event: Event, viewer: Viewer) -> dict[str, Any]:
    """A section's event as JSON. The other end's PN shows only in the event that repeats it."""
    fields = {name: _in_words(value) for name, value in vars(as_seen(event, viewer)).items()}
    if isinstance(event.fact, SectionRestated):
        del fields["state"]  # it is read as any state is
    return {
        "version": event.originator_version,
        "type": event.fact.TOPIC,
        "at": event.at.isoformat(),
        "recorded_at": event.recorded_at.isoformat(),
        "by": event.by,
        "station": event.station,
        "follows": event.follows,
        "mistimed": event.mistimed,
        **whose_word(event),
        "after": event.after,
        "data": msgspec.to_builtins(fields),
        **({"hash": event.hash} if viewer.sees_all else {}),
    }


def whose_word(event: Event) -> dict[str, Any]:
    heard = event.heard_by is not None and not event.presumed
    return {"heard": heard, "presumed": event.presumed, "heard_by": event.heard_by, "journal": event.journal}
