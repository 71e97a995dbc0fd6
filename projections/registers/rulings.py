"""What is ruled across the page: changes of duty, the end of each day, and signatures."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import cast

from projections.reading.secrecy import may_see
from projections.registers.entries import Entry, Written, time_flags
from projections.registers.passages import BALANCE
from projections.registers.rows import Remark, Row
from projections.registers.scope import Scope
from projections.wording.choices import choice
from projections.wording.phrases import counter_readings
from projections.wording.times import clock
from register.catalogue import facts as f
from register.kernel.direction import isolated
from register.kernel.event import Fact, reason_of
from register.kernel.message import Message, joined, listed, say
from register.section.model.state import Section
from register.station.restrictions.facts import RestrictionFact
from register.station.state import station_stream

_HOW = {
    "in_charge": say("In charge: {incoming}[ from {outgoing}]"),
    "sign_on": say("Signed on: {incoming}[ from {outgoing}]"),
    "take_over": say("Taken over by {incoming}[ from {outgoing}]"),
    "relieved": say("Put in charge: {incoming}[ in place of {outgoing}]"),
}
_BLOCKING: dict[type[Fact], Message] = {
    f.RunningLineBlocked: say("Line {line} blocked by {name} (diary No. {serial})"),
    f.RunningLineCleared: say("Line {line} cleared by {name} (diary No. {serial})"),
}


def duty_row(entry: Entry, fact: f.DutyChanged, scope: Scope) -> Row:
    handed_over = fact.handed_over_at and scope.period.minute(fact.handed_over_at)
    last_pn = fact.last_pn if may_see(scope.viewer, fact.station) else None
    lead = say("{how}[, who handed over at {time}]").given(
        how=_HOW[fact.how].given(
            incoming=f"{isolated(fact.incoming_name)} ({fact.incoming})",
            outgoing=fact.outgoing and f"{isolated(fact.outgoing_name or '')} ({fact.outgoing})",
        ),
        time=clock(handed_over, entry.day) if handed_over and fact.outgoing else None,
    )
    others = [
        say("Instrument test {result}", result=choice(fact.instrument_test)) if fact.instrument_test else None,
        *_readings(fact.counters, fact.token_balance),
        say("Last PN {pn}", pn=last_pn) if last_pn else None,
        say("Trains in hand: {trains}", trains=joined(fact.trains_in_hand, ", ")) if fact.trains_in_hand else None,
        *(say("Open {block}", block=block) for block in fact.open_blocks),
        say("At the station: {standing}", standing=joined(fact.at_station, "; ")) if fact.at_station else None,
    ]
    row = Row("duty", entry.day, entry.time, red=fact.instrument_test == "failed")
    row.remarks = [Remark(lead, entry.time, entry.said), *(Remark(words) for words in others if words)]
    row.details = {
        "how": fact.how,
        "incoming": fact.incoming,
        "incoming_name": fact.incoming_name,
        "outgoing": fact.outgoing,
        "outgoing_name": fact.outgoing_name,
        "handed_over": handed_over,
        "instrument_test": fact.instrument_test,
        "counters": dict(fact.counters),
        "token_balance": fact.token_balance,
        "last_pn": last_pn,
        "trains_in_hand": list(fact.trains_in_hand),
        "open_blocks": list(fact.open_blocks),
        "at_station": list(fact.at_station),
    }
    return row


def _readings(counters: tuple[tuple[str, int], ...], token_balance: int | None) -> Iterator[Message]:
    if counters:
        yield say("Counters: {readings}", readings=counter_readings(counters))
    if token_balance is not None:
        yield BALANCE.given(balance=token_balance)


def brought_forward(day: date, night_before: Section, scope: Scope) -> Iterator[Row]:
    """What the day began with. Its entries are on the page of the day that it was asked."""
    station = scope.period.record.station_at(scope.station, scope.period.eve_of(day))
    blocked = [each for each in station.restrictions if each.kind == "blocked"]
    standing = [
        *(
            say("{train} from {sender}, {stage}", train=m.train, sender=m.sender, stage=choice(m.stage))
            for m in night_before.movements
        ),
        *(
            say("{kind} by {sender}, {stage}", kind=choice(b.kind), sender=b.sender, stage=choice(b.stage))
            for b in night_before.blocks
        ),
        *(
            say("{danger} from {sender}", danger=choice(each.code), sender=each.sender)
            for each in night_before.obstructions
        ),
        *(say("block working suspended from {sender}", sender=each.line) for each in night_before.suspensions),
        *([say("total interruption of communications")] if night_before.interruption else []),
        *([say("single line working")] if night_before.shared_line else []),
        *(say("caution {serial}", serial=each.serial) for each in night_before.cautions),
        *(say("line {line} blocked ({reason})", line=listed(each.lines), reason=each.reason) for each in blocked),
    ]
    if standing:
        red = bool(
            blocked
            or night_before.cautions
            or night_before.blocks
            or night_before.obstructions
            or night_before.suspensions
        )
        remarks = [Remark(say("Brought forward: {standing}", standing=joined(standing, "; ")))]
        yield Row(
            "brought_forward",
            day,
            Written(scope.period.record.bounds(day)[0]),
            red,
            remarks=remarks,
            layout=night_before.layout,
        )


def blocked_lines(scope: Scope) -> Iterator[Row]:
    """The station's own entries of a running line blocked and cleared (SR 5.19.2). They are not the section's."""
    period = scope.period
    for event in period.record.filed(station_stream(scope.station), tuple(_BLOCKING), *period.bounds):
        fact, name = cast(RestrictionFact, event.fact), period.name_of(event.by)
        time = Written(period.minute(event.at), flags=time_flags(event))
        words = _BLOCKING[type(fact)].given(line=listed(fact.lines), name=name, serial=fact.restriction)
        row = Row("running_line", period.record.day_of(event.filed_at), time, True, filed_at=event.filed_at)
        row.remarks, row.flags = [Remark(words, time, Written(reason_of(fact)))], set(time.flags)
        row.details = {"running_line": fact.lines[0], "restriction": fact.restriction, "by": event.by, "name": name}
        yield row


def day_end(day: date, section: Section, scope: Scope) -> Row:
    end = section.end(scope.station)
    balance = len(end.tokens) if section.layout.token_class else None
    trains = [movement.train for movement in section.movements]
    words = [say("Day closed"), *_readings(end.counters, balance)]
    words += [say("Carried forward: {trains}", trains=joined(trains, ", "))] if trains else []
    details = {"counters": dict(end.counters), "token_balance": balance, "trains_in_hand": trains}
    midnight = Written(scope.period.record.bounds(day + timedelta(days=1))[0])
    return Row(
        "day_end", day, midnight, red=True, remarks=list(map(Remark, words)), details=details, layout=section.layout
    )


def endorsements(scope: Scope) -> Iterator[Row]:
    """Signatures and inspection remarks on the period's days, whenever they were made."""
    period = scope.period
    for event in period.record.amendments(scope.layout.id, *period.bounds):
        fact = event.fact
        if not isinstance(fact, f.RegisterSigned | f.InspectionRemarkMade):
            continue
        if fact.station != scope.station or fact.day not in period:
            continue
        time = Written(period.minute(event.at))
        who = joined([f"{isolated(fact.name)} ({event.by})", choice(fact.role)], ", ")
        row = Row("signature", fact.day, time, events=[event.originator_version])
        row.details = {"by": event.by, "name": fact.name, "role": fact.role}
        if isinstance(fact, f.RegisterSigned):
            row.remarks = [Remark(say("Checked and signed by {who}", who=who), time, Written(fact.remark))]
        else:
            row.kind, row.remarks = (
                "inspection",
                [Remark(say("Inspection remark by {who}", who=who), time, Written(fact.text))],
            )
        yield row
