"""The failure register: each suspension, axle counter fault and failed Last Stop Signal that stood in a period."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from projections.registers.entries import Corrections, Entry
from projections.registers.listing import AUTHOR, Field, Item, Listing, entered
from projections.registers.remarks import line_of, words_for
from projections.registers.rows import Remark
from projections.registers.scope import Scope
from projections.registers.walk import rewound_span, walk
from register.catalogue import facts as f
from register.kernel.message import joined, say
from register.section.model.facts import lines_of
from register.section.model.state import Section

FIELDS = (
    Field("time", say("Began"), 32),
    Field("ended", say("Ended"), 36),
    Field("minutes", say("Minutes"), 32),
    Field("line", say("Line"), 26, is_code=True),
    Field("kind", ""),
    Field("cause", say("Cause"), 48, is_code=True),
    Field("reason", say("Reason"), 110),
    Field("station", say("Reported at"), 36),
    *AUTHOR,
    Field("means", say("Worked by"), 45, is_code=True),
    Field("trains", say("Trains worked meanwhile"), 70),
    Field("certified", say("Certified"), 36),
    Field("remarks", say("Action taken"), 165),
)
_ABNORMAL = (f.SingleLineAccepted, f.SingleLineEnded, f.CommunicationRestored)
_ACTION_TAKEN = {
    "suspension": (
        f.BlockWorkingSuspended,
        f.InstrumentsCertified,
        f.SuspensionEased,
        f.BlockWorkingResumed,
        *_ABNORMAL,
    ),
    "axle_counter": (f.AxleCounterFaultReported, f.AxleCounterReset, f.BlockWorkingResumed),
}


@dataclass
class _Failure:
    kind: str
    item: Item
    lines: set[str]  # those that it still stands on
    trains: dict[int, str | None] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)
    ended_on: date | None = None


def _failed(section: Section, kind: str) -> set[str]:
    return {each.line for each in (section.suspensions if kind == "suspension" else section.faults)}


def failure_register(scope: Scope) -> Listing:
    period, corrections = scope.period, Corrections(scope.period, scope.layout.id)
    failures: list[_Failure] = []
    standing: list[_Failure] = []

    def unfinished(section: Section) -> object:
        awaited = any(each.item.day <= period.last for each in standing)
        return awaited and (section.suspensions, section.faults, section.movements)

    for entry in walk(corrections, rewound_span(corrections, lambda s: s.suspensions or s.faults), unfinished):
        for failure in standing:
            _follow(failure, entry, scope)
        if begun := _begun(entry, scope):
            failures.append(begun)
            standing.append(begun)
        standing[:] = [failure for failure in standing if failure.lines]
    stood = [x for x in failures if x.item.day <= period.last and (x.ended_on or period.first) >= period.first]
    for failure in stood:
        failure.remarks += [Remark(say("Not yet ended"))] if failure.lines else []
        remarks = "; ".join(remark.text(failure.item.day) for remark in failure.remarks)
        failure.item.values |= {"trains": list(failure.trains.values()), "remarks": remarks}
    return Listing(FIELDS, [failure.item for failure in stood if period.has_begun(period.first)])


def _begun(entry: Entry, scope: Scope) -> _Failure | None:
    fact = entry.fact
    if isinstance(fact, f.TicketIssued) and fact.lss_failed:
        line = scope.line_name(entry.station or "") if entry.layout.double_line else None
        item = entered(entry, True, kind="signal", cause="last_stop_signal", station=entry.station, line=line)
        remarks = [Remark(joined([words_for(entry, scope)]), entry.time)]
        return _Failure("signal", item, set(), {fact.row: entry.train.value}, remarks, entry.day)
    if not isinstance(fact, f.BlockWorkingSuspended | f.AxleCounterFaultReported):
        return None
    kind = "suspension" if isinstance(fact, f.BlockWorkingSuspended) else "axle_counter"
    if not (lines := set(fact.lines) - _failed(entry.before, kind)):
        return None
    cause = fact.cause if isinstance(fact, f.BlockWorkingSuspended) else kind
    about = {"cause": cause, "reason": entry.said, "line": line_of(entry, scope)}
    return _Failure(kind, entered(entry, True, kind=kind, station=entry.station, **about), lines)


def _follow(failure: _Failure, entry: Entry, scope: Scope) -> None:
    fact, item = entry.fact, failure.item
    for movement in entry.after.movements:
        if movement.line in failure.lines and movement.place == "inside":
            known = failure.trains.get(movement.id, movement.train)
            failure.trains[movement.id] = entry.train.value if entry.row == movement.id and entry.train.value else known
    if not (failure.lines.intersection(lines_of(fact)) or isinstance(fact, _ABNORMAL)):
        return
    item.events += entry.versions
    if isinstance(fact, _ACTION_TAKEN[failure.kind]):
        failure.remarks.append(Remark(joined([words_for(entry, scope)]), entry.time, entry.said))
    if isinstance(fact, f.MeansAgreed):
        item.values["means"] = fact.means
    elif isinstance(fact, f.InstrumentsCertified):
        item.values["certified"] = entry.time
    failure.lines &= _failed(entry.after, failure.kind)
    if not failure.lines:
        began = item.values["time"]
        lasted = (entry.time.value - began.value) // timedelta(minutes=1)
        item.values |= {"ended": entry.time, "minutes": None if "mistimed" in began.flags else max(lasted, 0)}
        failure.ended_on = entry.day
