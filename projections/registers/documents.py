"""The way in: any register, in any format, as bytes. It masks Private Numbers, and leaves permission to its caller."""

from datetime import date
from typing import Any, NamedTuple

import msgspec

from projections.record import Record
from projections.registers.fold import register_rows
from projections.registers.scope import Period, Scope
from projections.registers.views import row_view
from register.desk.access import Viewer


class Document(NamedTuple):
    body: bytes
    media_type: str
    file_name: str


def register_json(
    record: Record, name: str, *, station: str, first: date, last: date | None = None, section: str, viewer: Viewer
) -> dict[str, Any]:
    scope = Scope(Period(record, first, last or first), record.archive.section(section, 1).layout, station, viewer)
    rows = [row_view(row, station) for row in register_rows(scope)]
    days = {"from": first.isoformat(), "to": scope.period.last.isoformat()}
    return {"section": section, "station": station, **days, "rows": rows}


def register_document(record: Record, name: str, format: str, **which: Any) -> Document:
    body = msgspec.json.encode(register_json(record, name, **which))
    return Document(body, "application/json", f"{name}-{which['section']}-{which['station']}-{which['first']}.json")
