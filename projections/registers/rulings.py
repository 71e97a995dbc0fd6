"""What is ruled across the page: changes of duty, the end of each day, and signatures."""

from collections.abc import Iterator
from datetime import date, timedelta

from projections.reading.secrecy import may_see
from projections.registers.entries import Entry, Written
from projections.registers.rows import Remark, Row, clock
from projections.registers.scope import Scope
from projections.registers.wording import counter_readings, listed, plain
from register.catalogue import facts as f
from register.kernel.vocabulary import BLOCK_NAMES
from register.section.model.state import Section

_HOW = {"in_charge": "In charge:", "sign_on": "Signed on:", "take_over": "Taken over by", "relieved": "Put in charge:"}


def duty_row(entry: Entry, fact: f.DutyChanged, scope: Scope) -> Row:
    handed_over = fact.handed_over_at and scope.period.minute(fact.handed_over_at)
    last_pn = fact.last_pn if may_see(scope.viewer, fact.station) else None
    lead = f"{_HOW[fact.how]} {fact.incoming_name} ({fact.incoming})"
    if fact.outgoing:
        lead += f" {'in place of' if fact.how == 'relieved' else 'from'} {fact.outgoing_name} ({fact.outgoing})"
    if handed_over and fact.outgoing:
        lead += f", who handed over at {clock(handed_over, entry.day)}"
    others = [
        fact.instrument_test and f"Instrument test {fact.instrument_test}",
        *_readings(fact.counters, fact.token_balance),
        last_pn and f"Last PN {last_pn}",
        fact.trains_in_hand and f"Trains in hand: {listed(fact.trains_in_hand)}",
        *(f"Open {block}" for block in fact.open_blocks),
    ]
    row = Row("duty", entry.day, entry.time, red=fact.instrument_test == "failed")
    row.remarks = [Remark(lead, entry.time, entry.said), *(Remark(str(words)) for words in others if words)]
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
        "open_blocks": list(map(str, fact.open_blocks)),
    }
    return row


def _readings(counters: tuple[tuple[str, int], ...], token_balance: int | None) -> Iterator[str]:
    if counters:
        yield f"Counters: {counter_readings(counters)}"
    if token_balance is not None:
        yield f"Token balance {token_balance}"


def brought_forward(day: date, night_before: Section, scope: Scope) -> Iterator[Row]:
    """What the day began with. Its entries are on the page of the day that it was asked."""
    standing = [
        *(f"{m.train} from {m.sender}, {plain(m.stage)}" for m in night_before.movements),
        *(f"{BLOCK_NAMES[b.kind]} by {b.sender}, {plain(b.stage)}" for b in night_before.blocks),
        *(f"{plain(danger.code)} from {danger.sender}" for danger in night_before.obstructions),
        *(f"block working suspended from {suspension.line}" for suspension in night_before.suspensions),
    ]
    if standing:
        red = bool(night_before.blocks or night_before.obstructions or night_before.suspensions)
        remarks = [Remark("Brought forward: " + "; ".join(standing))]
        yield Row("brought_forward", day, Written(scope.period.record.bounds(day)[0]), red, remarks=remarks)


def day_end(day: date, section: Section, scope: Scope) -> Row:
    end = section.end(scope.station)
    balance = len(end.tokens) if scope.layout.token_class else None
    trains = [movement.train for movement in section.movements]
    words = ["Day closed", *_readings(end.counters, balance)]
    words += [f"Carried forward: {listed(trains)}"] if trains else []
    details = {"counters": dict(end.counters), "token_balance": balance, "trains_in_hand": trains}
    midnight = Written(scope.period.record.bounds(day + timedelta(days=1))[0])
    return Row("day_end", day, midnight, red=True, remarks=list(map(Remark, words)), details=details)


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
        who = f"{fact.name} ({event.by}), {plain(fact.role)}"
        row = Row("signature", fact.day, time, events=[event.originator_version])
        row.details = {"by": event.by, "name": fact.name, "role": fact.role}
        if isinstance(fact, f.RegisterSigned):
            row.remarks = [Remark(f"Checked and signed by {who}", time, Written(fact.remark))]
        else:
            row.kind, row.remarks = "inspection", [Remark(f"Inspection remark by {who}", time, Written(fact.text))]
        yield row
