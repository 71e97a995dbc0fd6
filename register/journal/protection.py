"""Whether a protective step that could not be reconciled is still wanted. Only its own ending ends it."""

from collections.abc import Iterator
from datetime import datetime
from itertools import takewhile

from register.journal.entries import Stated
from register.journal.matching import is_same_place
from register.journal.timeline import Item, Timeline
from register.section.bells.commands import SendBell
from register.section.cautions.commands import ImposeCaution
from register.section.controls.commands import MoveKey
from register.section.emergencies.facts import DangerLifted
from register.section.model.commands import Action
from register.section.running.commands import WorkSignal

# The step that ends each kind of protection. Each danger signal is under `bell`.
_ENDED_BY = {
    "bell": "bell obstruction_removed",
    "suspend": "resume",
    "report_irregular_entry": "resume",
    "report_total_interruption": "report_communication_restored",
    "report_axle_counter": "verify_clear",
    "impose_caution": "cancel_caution",
    "report_gate_failure": "gate_restored",
    "gate_opened": "gate_closed",
    "dispute": "confirm",
    "signal lss on": "signal lss off",
    "signal reception on": "signal reception off",
    "key lcb out": "key lcb in",
}


def items_since(timeline: Timeline, time: datetime) -> Iterator[Item]:
    """Those that stand, the latest first."""
    items = takewhile(lambda item: (item.time or time) >= time, reversed(timeline.items))
    return (item for item in items if item.action)


def is_wanted(timeline: Timeline, stated: Stated, endings: list[Action]) -> bool:
    """`endings` are the journal's later entries that have ended nothing else. One that can end no more is taken out."""
    action = stated.action
    if ending := next((each for each in endings if _ends(action, each)), None):
        if isinstance(action, SendBell | ImposeCaution):
            endings[:] = [each for each in endings if each is not ending]
        return False
    return not _record_has_it(timeline, stated)


def _ends(step: Action, later: Action) -> bool:
    if later.step != _ENDED_BY.get(step.step, _ENDED_BY.get(step.TYPE)):
        return False
    ours, theirs = step.as_json(), later.as_json()
    which = ("gate", "train") if step.TYPE == "dispute" else ("gate", "from")
    return all(ours[name] == theirs[name] for name in which if name in ours and name in theirs)


def _record_has_it(timeline: Timeline, stated: Stated) -> bool:
    """The record ends it, or holds it already where taking it again would double it."""
    action, pen, present = stated.action, stated.pen, timeline.state(len(timeline.items))
    station = present.layout.other(pen.station or "") if action.heard else pen.station or ""
    since = list(items_since(timeline, pen.at))
    if isinstance(action, SendBell):
        return any(event.fact == DangerLifted(action.code, station) for item in since for event in item.events)
    if isinstance(action, ImposeCaution):
        imposed = [each.action for each in since if isinstance(each.action, ImposeCaution)]
        known = [(x.place, x.speed_kmph) for x in present.cautions] + [(x.place, x.speed_kmph) for x in imposed]
        return any(is_same_place(place, action.place) and speed == action.speed_kmph for place, speed in known)
    if isinstance(action, WorkSignal) and action.signal not in present.end(station).signals_off:
        return True
    if isinstance(action, MoveKey) and action.key in present.end(station).keys_out:
        return True
    is_a_control = isinstance(action, WorkSignal | MoveKey)
    return any(x.action and _ends(action, x.action) for x in since if x.entry.station == station or not is_a_control)
