"""Tokens, axle counters, signals, gates and telephones."""

from collections.abc import Iterator
from datetime import timedelta

from projections.findings.day import SectionDay, events_of, trains_named
from projections.findings.finding import Finding, Severity
from projections.findings.stretches import Watch, stretches
from projections.reading.record import Transition
from projections.wording.phrases import lines_named
from projections.wording.times import length
from register.catalogue import facts as f
from register.kernel.citation import BWM_A
from register.kernel.event import Event, reason_of
from register.kernel.immutable import replace
from register.kernel.message import counted, joined, say
from register.section.gates import guards as gates
from register.section.model.facts import lines_of
from register.section.model.state import AxleCounterFault
from register.section.running.rules import has_authority

LOW_BALANCE = 6
# The manual gives no figure. In less than this, nobody has stopped the road traffic and locked both barriers.
CLOSING_A_GATE = timedelta(seconds=20)

_FAULTY: Watch[AxleCounterFault] = Watch(
    lambda section: {section.layout.track(fault.line): fault for fault in section.faults},
    (f.AxleCounterFaultReported,),
    lambda event, fault: fault.line in lines_of(event.fact),
)


def low_token_balances(day: SectionDay) -> Iterator[Finding]:
    steps = [step for step in day.filed if step.after.layout.token_class]
    for station in day.opening.layout.stations:
        balances = [(len(s.before.end(station).tokens), len(s.after.end(station).tokens), s) for s in steps]
        if falls := [(after, step.event) for before, after, step in balances if before > after <= LOW_BALANCE]:
            lowest = min(after for after, _ in falls)
            message = say(
                "The instrument at {station} fell to {lowest}, and held {last} after the day's last entry. "
                "The Signal Inspector is to be told at {low}."
            ).given(
                station=station,
                lowest=counted(lowest, "{count} token", "{count} tokens"),
                last=balances[-1][1],
                low=LOW_BALANCE,
            )
            events = [event for _, event in falls]
            severity: Severity | None = None if lowest else "medium"
            finding = day.finding("low_token_balance", BWM_A("7.7(c)"), message, events, severity, (station, day.date))
            yield replace(finding, station=station, train=None)


def axle_counter_faults(day: SectionDay) -> Iterator[Finding]:
    """One report may cover both lines of a double line, which are reset one at a time."""
    for fault in stretches(day, _FAULTY):
        message = say("The panel showed {line} occupied with no train to explain it {stretch} (“{reason}”).").given(
            line=lines_named(day.section_after(fault.began).layout, [fault.subject.line]),
            stretch=fault.in_words(day),
            reason=reason_of(fault.began.fact),
        )
        events = [*fault.events, *fault.meanwhile(f.SectionVerifiedClear)]
        about = fault.began.originator_version, fault.subject.line
        if fault.ended and day.holds(fault.until) and isinstance(fault.ended.fact, f.AxleCounterReset):
            station = fault.ended.station or ""
            reading = fault.steps[-1].after.end(station).reading("reset")
            reset = say("{station} reset the axle counter, and its reset counter reads {reading}.")
            message = joined([message, reset.given(station=station, reading=reading)])
            yield replace(day.finding("axle_counter_reset", "reset", message, events, about=about), station=station)
        else:
            yield day.finding("axle_counter_fault", "reset", message, events, about=about)


def failed_last_stop_signals(day: SectionDay) -> Iterator[Finding]:
    tickets = [step.event for fact, step in day.facts(f.TicketIssued) if fact.lss_failed]
    for station in day.opening.layout.stations:
        if own := [event for event in tickets if event.station == station]:
            message = say("{station} issued {tickets} to pass its Last Stop Signal, for {trains}.").given(
                station=station,
                tickets=counted(len(own), "{count} ticket", "{count} tickets"),
                trains=trains_named(own),
            )
            yield day.finding("lss_failed", "lss_failed", message, own)


def passenger_trains_by_vhf(day: SectionDay) -> Iterator[Finding]:
    asked = {fact.row for step in day.steps if isinstance(fact := step.event.fact, f.LineClearAsked) and _by_vhf(step)}
    given = [
        step
        for fact, step in day.facts(f.LineClearGiven)
        if (fact.row in asked or _by_vhf(step)) and (m := step.after.movement(fact.row)) and m.category == "passenger"
    ]
    if events := events_of(given):
        message = say(
            "Line Clear was taken by VHF radio for {how_many}: {trains}. "
            "VHF may not be the only means where passenger trains run."
        ).given(
            how_many=counted(len(events), "{count} passenger train", "{count} passenger trains"),
            trains=trains_named(events),
        )
        yield day.finding("vhf_for_passenger_train", "vhf", message, events)


def _by_vhf(step: Transition) -> bool:
    return isinstance(step.event.fact, f.LineClearAsked | f.LineClearGiven) and step.event.fact.means == "vhf"


def quick_gate_answers(day: SectionDay) -> Iterator[Finding]:
    answers = list(_gate_answers(day))
    for gate in dict.fromkeys(name for name, _, _ in answers):
        pairs = [(asked, closed) for name, asked, closed in answers if name == gate]
        if quick := [(asked, closed) for asked, closed in pairs if closed.at - asked.at < CLOSING_A_GATE]:
            least = max(min(closed.at - asked.at for asked, closed in quick), timedelta())
            events = [event for pair in quick for event in pair]
            message = say(
                "The gateman at {gate} gave a Private Number as little as {least} after being asked, for {trains}. "
                "That is too soon to have closed and locked the gate."
            ).given(gate=gate, least=length(least), trains=trains_named(events))
            yield day.finding("gate_answer_too_quick", gates.RULE, message, events)


def _gate_answers(day: SectionDay) -> Iterator[tuple[str, Event, Event]]:
    """Each request made this day with its answer, unless the gate already stood closed for another train."""
    waiting: dict[tuple[int, str], Event] = {}
    for before, event, _, _ in day.steps:
        fact = event.fact
        if isinstance(fact, f.GateAsked):
            if (movement := before.movement(fact.row)) and fact.gate not in movement.gates_asked:
                waiting[fact.row, fact.gate] = event
        elif isinstance(fact, f.GateClosed) and (asked := waiting.pop((fact.row, fact.gate), None)):
            shut = any(fact.gate in m.gates_closed and not m.has_come_out for m in before.movements)
            if day.holds(asked.filed_at) and not shut:
                yield fact.gate, asked, event


def gates_opened(day: SectionDay) -> Iterator[Finding]:
    """Once a train has entered, the register cannot tell whether it has passed the gate."""
    for fact, step in day.facts(f.GateOpened):
        for movement in step.before.movements:
            if fact.gate in movement.gates_closed and has_authority(step.before, movement):
                message = say(
                    "Gate {gate} was opened to the road at {time}, while {train} stood at {sender} "
                    "with its authority to proceed."
                ).given(
                    gate=fact.gate, time=day.time(step.event.filed_at), train=movement.train, sender=movement.sender
                )
                about = step.event.originator_version, movement.id
                finding = day.finding("gate_opened", gates.RULE, message, [step.event], about=about)
                yield replace(finding, train=movement.train)
