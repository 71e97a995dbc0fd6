"""The counter register: each step of a station's counters, with its train, reason and author."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from projections.registers.entries import NOTHING, Corrections, Entry, Written
from projections.registers.listing import AUTHOR, Field, Item, Listing, entered
from projections.registers.remarks import words_for
from projections.registers.scope import Scope
from projections.registers.walk import rewound_span, walk
from projections.wording.phrases import counter_readings
from register.catalogue import facts as f
from register.kernel.errors import NotFound
from register.kernel.message import Words, say

FIELDS = (
    Field("time", say("Time")),
    Field("counter", say("Counter"), is_code=True),
    Field("previous", say("Reading before")),
    Field("reading", say("Reading after")),
    Field("train", say("Train")),
    Field("purpose", say("Worked for"), 60, is_code=True),
    Field("reason", say("Reason"), 220),
    *AUTHOR,
)


def counter_register(scope: Scope) -> Listing:
    if not any(layout.counters for layout in scope.layouts):
        raise NotFound(say("The instruments of section {section} have no counters.", section=scope.layout.id))
    period, corrections = scope.period, Corrections(scope.period, scope.layout.id)
    reasons: dict[int | str | None, Written[Words | None]] = {}  # by row, or by the line that is to be reset
    resetting = ""
    items = []
    for entry in walk(corrections, rewound_span(corrections, lambda s: s.movements or s.faults)):
        match fact := entry.fact:
            case f.CancellationAsked() | f.PushBackAdvised():
                reasons[fact.row] = entry.said
            case f.AxleCounterFaultReported():
                reasons |= dict.fromkeys(fact.lines, entry.said)
            case f.ButtonPressed(button="reset", lines=(line, *_)):
                resetting = line
            case f.CounterStepped() if fact.station == scope.station and entry.day in period:
                movement = entry.before.movement(fact.row)
                purpose = "reset" if not movement else "cancellation" if movement.place == "waiting" else "push_back"
                reading = _readings(entry, fact.counter, scope)
                reason = reasons.get(fact.row or resetting, NOTHING)
                items.append(entered(entry, False, purpose=purpose, reason=reason, **reading))
            case f.CounterRead() if entry.station == scope.station and entry.day in period:
                differs = fact.was not in (None, fact.reading)
                items.append(entered(entry, differs, purpose="read", **_readings(entry, fact.counter, scope)))
            case f.SectionAmended() if (
                entry.day in period and entry.before.layout.instrument != entry.layout.instrument
            ):
                items += _replaced(entry, scope)
    opening, closing = (
        scope.before_midnight(day).end(scope.station).counters
        for day in (period.first - timedelta(days=1), period.last)
    )
    summary = {"opening": dict(opening), "closing": dict(closing)}
    above = say("Readings brought forward: {readings}", readings=counter_readings(opening) or say("none"))
    return Listing(
        FIELDS,
        items,
        summary,
        above,
        say("Readings at the close: {readings}", readings=counter_readings(closing) or say("none")),
    )


def _readings(entry: Entry, counter: str, scope: Scope) -> dict[str, Any]:
    previous, reading = (section.end(scope.station).reading(counter) for section in (entry.before, entry.after))
    return {"counter": counter, "previous": previous, "reading": reading}


def _replaced(entry: Entry, scope: Scope) -> Iterator[Item]:
    """The old instrument's last readings, and the new one's first."""
    old, new = (dict(section.end(scope.station).counters) for section in (entry.before, entry.after))
    for counter in old | new:
        readings = {"counter": counter, "previous": old.get(counter), "reading": new.get(counter)}
        yield entered(entry, True, purpose="new_instruments", reason=words_for(entry, scope), **readings)
