"""The caution order register: each caution's imposing and cancelling, and the orders issued (App I 12)."""

import re
from calendar import MONDAY
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any

from projections.registers.entries import Corrections, Entry, Written
from projections.registers.listing import AUTHOR, Field, Item, Listing, entered
from projections.registers.passages import number_given
from projections.registers.remarks import words_for
from projections.registers.scope import Scope
from projections.registers.walk import period_span, walk
from projections.wording.cautions import caution_in_words
from projections.wording.times import short_date
from register.catalogue import facts as f
from register.kernel.event import Fact
from register.kernel.message import Message, joined, say
from register.section.cautions.facts import CautionBegun, CautionFact
from register.section.decide import elapse
from register.section.model.abnormal import Caution
from register.section.model.layout import Layout
from register.section.model.state import Section

FIELDS = (
    Field("time", say("Time"), 30),
    Field("kind", say("Entry"), 56, is_code=True),
    Field("caution", say("Serial"), 28),
    Field("line", say("Line"), 28, is_code=True),
    Field("place", say("Place"), 70),
    Field("speed_kmph", say("Speed, km/h"), 28),
    Field("reason", say("Reason"), 150),
    Field("station", say("Station"), 70),
    Field("pn", say("PN"), 28),
    Field("train", say("Train"), 36),
    Field("remarks", say("Remarks"), 110),
    *AUTHOR,
)
_KINDS: dict[type[Fact], str] = {
    f.CautionImposed: "imposed",
    f.OpenedUnderCaution: "imposed",
    f.GateFailureReported: "gate_failed",
    f.CautionAcknowledged: "acknowledged",
    f.NoticeStationAdvised: "notice_station_advised",
    f.CautionCancelled: "cancelled",
    f.CautionEnded: "ended",
    f.GateRestored: "gate_restored",
}
_KILOMETRE = re.compile(r"(?:km\W*|^\W*)(\d{1,5})(?:\s*([./])\s*(\d{1,5}))?", re.IGNORECASE)


def by_kilometre(cautions: Iterable[Caution]) -> list[Caution]:
    """Rising, by the kilometre and then the mast in `km 41/2`. Those that name no kilometre come last."""

    def place(caution: Caution) -> tuple[float, int]:
        if not (found := _KILOMETRE.search(caution.place or "")):
            return float("inf"), 0
        whole, mark, part = found.groups("0")
        return (float(f"{whole}.{part}"), 0) if mark == "." else (int(whole), int(part))

    return sorted(cautions, key=place)


def caution_register(scope: Scope) -> Listing:
    period, corrections = scope.period, Corrections(scope.period, scope.layout.id)
    items = [item for day in period.days if period.has_begun(day) for item in _brought_forward(day, scope)]
    entries = (entry for entry in walk(corrections, period_span(corrections)) if entry.day in period)
    items += [item for entry in entries if (item := _entered(entry, scope))]
    items.sort(key=lambda item: item.day)
    opening, closing = _at_midnight(period.first, scope)[1].cautions, scope.before_midnight(period.last).cautions
    summary = {"opening": [each.serial for each in opening], "closing": [each.serial for each in closing]}
    above = say("In force at the start: {cautions}", cautions=_in_words(opening))
    return Listing(FIELDS, items, summary, above, say("In force at the close: {cautions}", cautions=_in_words(closing)))


def _in_words(cautions: Iterable[Caution]) -> Message:
    each = (say("No. {serial}, {text}", serial=x.serial, text=caution_in_words(x)) for x in by_kilometre(cautions))
    return joined(each, "; ") or say("none")


def _at_midnight(day: date, scope: Scope) -> tuple[Section, Section]:
    """Just before the day begins, and as it does. At the new year, their serials differ."""
    eve = scope.before_midnight(day - timedelta(days=1))
    return eve, elapse(eve, min(scope.period.record.bounds(day)[0], scope.period.record.clock()))


def _brought_forward(day: date, scope: Scope) -> Iterator[Item]:
    new_year = (day.month, day.day) == (1, 1)
    if day.weekday() != MONDAY and not new_year:
        return
    eve, section = _at_midnight(day, scope)
    was, midnight = {each.id: each.serial for each in eve.cautions}, Written(scope.period.record.bounds(day)[0])
    for caution in by_kilometre(section.cautions):
        since = short_date(scope.period.record.day_of(caution.since))
        remarks = say(
            "Imposed on {date}[; No. {was} of last year]", date=since, was=was[caution.id] if new_year else None
        )
        yield Item(
            day,
            _described(caution, section.layout, scope)
            | {"time": midnight, "kind": "brought_forward", "remarks": remarks},
        )


def _described(caution: Caution, layout: Layout, scope: Scope) -> dict[str, Any]:
    one_line = layout.double_line and len(caution.lines) == 1
    return {
        "caution": caution.serial,
        "line": scope.line_name(caution.lines[0]) if one_line else None,
        "place": say("Gate {gate}", gate=caution.gate) if caution.gate else caution.place or say("The whole section"),
        "speed_kmph": caution.speed_kmph,
        "reason": caution.reason,
    }


def _entered(entry: Entry, scope: Scope) -> Item | None:
    """Both ends' messages are in it, but only this station's orders."""
    fact = entry.fact
    station = entry.station and scope.period.station(entry.station, entry.event.filed_at).name
    if isinstance(fact, f.CautionOrderIssued) and entry.station == scope.station:
        return entered(entry, kind="order_issued", station=station, remarks=words_for(entry, scope))
    if not isinstance(fact, CautionFact):
        return None
    caution = next(x for x in (*entry.after.cautions, *entry.before.cautions) if x.serial == fact.caution)
    number, values = number_given(entry, scope), _described(caution, entry.layout, scope)
    values["reason" if isinstance(fact, CautionBegun) else "remarks"] = entry.said
    return entered(entry, True, kind=_KINDS[type(fact)], station=station, pn=number and number.pn, **values)
