"""A Train Signal Register's rows as JSON."""

from datetime import date, datetime
from typing import Any

from projections.registers.entries import Strike, Written
from projections.registers.rows import Number, Passage, Retracted, Row, Signal
from register.kernel.message import Message, joined

Json = dict[str, Any]
TIMES = ("asked", "line_clear", "obtained", "entered", "arrived", "returned", "closed")


def plain_value(value: Any) -> Any:
    """A value as it now stands, with a time or date in ISO 8601."""
    if isinstance(value, Written):
        value = value.value
    if isinstance(value, tuple):  # of paragraphs
        value = joined(value)
    if isinstance(value, Message):
        return str(value)
    return value.isoformat() if isinstance(value, date | datetime) else value


def correction_view(strike: Strike | Retracted) -> Json:
    fields = vars(strike) if isinstance(strike, Strike) else strike._asdict()
    return {name: plain_value(value) for name, value in fields.items()}


def _detail_view(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _detail_view(each) for name, each in value.items()}
    return list(map(_detail_view, value)) if isinstance(value, list) else plain_value(value)


def row_view(row: Row, station: str) -> Json:
    view = {"kind": row.kind, "date": row.day.isoformat(), "time": plain_value(row.time), "line": row.line}
    if isinstance(row, Passage):
        view |= _passage_view(row, station)
    view |= _detail_view(row.details)
    times = {"time": row.time} | (row.times if isinstance(row, Passage) else {})
    return view | {
        "signals": [_signal_view(signal) for signal in row.signals],
        "red": row.red,
        "remarks": row.text,
        "flags": sorted(row.flags),
        "marks": {name: list(time.flags) for name, time in times.items()},
        "corrections": [correction_view(strike) for strike in row.corrections],
        "unconfirmed": row.unconfirmed,
        "retracted": list(map(correction_view, row.retracted)),
        "events": row.events,
    }


def _passage_view(row: Passage, station: str) -> Json:
    return {
        "row": row.id,
        "train": row.train.value,
        "category": row.category,
        "basis": row.basis,
        "description": row.description.value,
        "direction": "outgoing" if row.sender == station else "incoming",
        "from": row.sender,
        "to": row.receiver,
        "pn": row.number.pn if row.number else None,
        "token": row.token,
        "ticket": row.ticket,
        "form": row.form,
        "running_line": row.running_line,
        "outcome": row.outcome,
        **{name: plain_value(row.times.get(name)) for name in TIMES},
        "entries": {name: time.entry for name, time in row.times.items()},
        "private_numbers": [_number_view(number) for number in row.numbers],
    }


def _signal_view(signal: Signal) -> Json:
    return {
        "code": signal.code,
        "from": signal.sender,
        "sent": plain_value(signal.sent),
        "acknowledged": plain_value(signal.acknowledged),
        "lapsed": signal.lapsed,
        "entry": signal.sent.entry,
        "marks": list(signal.sent.flags),
        "acknowledged_marks": list(signal.acknowledged.flags) if signal.acknowledged else [],
    }


def _number_view(number: Number) -> Json:
    return {
        "purpose": number.purpose,
        "from": number.giver,
        "pn": number.pn,
        "given": plain_value(number.time),
        "repeated": plain_value(number.repeated),
    }
