"""From a row to the request that the API would have been sent, held to the same limits."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from marshmallow import ValidationError

from api.importing.competency import NEVER
from api.schemas.bodies import faults, schema_for
from api.tables.grid import Place, Remarks, rows_numbered, shown
from api.tables.table import Row, Table
from register.application.setup import NewSection, NewStaff, NewStation
from register.kernel.errors import Invalid
from register.kernel.message import Message, Words, joined, say

Body = dict[str, Any]
STRAY_ONE_IN = 20
NIL = ("NIL", "NA")  # each is a blank, unless there is a station with that code


class Request(NamedTuple):
    place: Place
    new: NewStation | NewSection | NewStaff
    given: frozenset[str]  # the fields that the row states; the others have their defaults
    closed: bool | None = None  # of a section


def requests(table: Table, table_kind: str, remarks: Remarks) -> Iterator[Request]:
    kind, bodies = _KINDS[table_kind]
    alike: dict[frozenset[str], frozenset[str]] = {}
    for row, body in bodies(table, remarks):
        if remarks.full:
            return
        closed = body.pop("closed", None)
        if new := checked(kind, body, row.place, remarks):
            given = frozenset(body.keys() & {*row.values, "tokens", "lines"})
            yield Request(row.place, new, alike.setdefault(given, given), closed)


def checked(kind: type, body: Body, place: Place, remarks: Remarks) -> Any:
    """The request, or None if the API would refuse it."""
    try:
        return kind(**{name: value for name, value in schema_for(kind).load(body).items() if name != "type"})
    except ValidationError as error:
        for path, message in faults(error).items():
            field = path.partition(".")[0]
            remarks.fault(place, field, _cause(body.get(field), message))
        return None


def _cause(value: object, message: str) -> Words:
    if value is None:
        return say("It is blank, and is needed.")
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        value = " ".join(value)
    if isinstance(value, str | int | float):
        return joined([say("{cell} will not do.", cell=shown(str(value))), message])
    return message


def station_bodies(table: Table, remarks: Remarks) -> Iterator[tuple[Row, Body]]:
    """Published lists have a few stations with no name, or with one that a bad save turned into question marks."""
    unnamed = [row for row in table.rows if "name" not in row.values and "code" in row.values]
    local = [row for row in table.rows if "local_name" in row.values]
    lost = [row for row in local if _is_lost(row.values["local_name"])]
    if lost and len(lost) * 2 > len(local):
        marks = say(
            "It has turned into question marks. A save as plain CSV does that. Take the names from the original, and "
            'save it as "CSV UTF-8".'
        )
        remarks.fault(lost[0].place, "local_name", marks)
    elif lost:
        remarks.notice(
            table.source, say("A local name that is only question marks is left out: {rows}.", rows=_rows(lost))
        )
    if len(unnamed) * STRAY_ONE_IN > len(table.rows):
        unnamed = []  # too many to be strays, so each is a fault
    if unnamed:
        remarks.notice(
            table.source, say("A station with no name takes its code as its name: {rows}.", rows=_rows(unnamed))
        )
    for row in lost:
        del row.values["local_name"]
    for row in table.rows:
        body: Body = {
            name: row.values[name] for name in ("code", "name", "local_name", "on_paper") if name in row.values
        }
        body |= {"lines": row.values["running_lines"]} if "running_lines" in row.values else {}
        yield row, {"name": body.get("code")} | body if unnamed else body


def _is_lost(name: str) -> bool:
    return "??" in name and not any(map(str.isalpha, name))


def _rows(rows: list[Row]) -> Message:
    return rows_numbered([row.number for row in rows])


def _section_bodies(table: Table, remarks: Remarks) -> Iterator[tuple[Row, Body]]:
    for row in table.rows:
        try:
            yield row, _section_body(dict(row.values))
        except Invalid as error:
            remarks.fault(row.place, error.field, error.faults[error.field])


def _section_body(body: Body) -> Body:
    ends = [body.pop(name) for name in ("from", "to") if name in body]
    if body.setdefault("stations", ends) != ends and ends:
        raise Invalid("stations", say("It differs from `from` and `to`. Give one or the other."))
    if len(body["stations"]) != 2:
        raise Invalid("from, to", say("A section needs the codes of its two stations."))
    for name in ("slip_sidings", "catch_sidings", "evaluator"):
        if body.get(name) in (*NIL, *([word] for word in NIL)) and set(NIL).isdisjoint(body["stations"]):
            del body[name]
    tokens = [body.pop(name) for name in ("tokens_from", "tokens_to") if name in body]
    if len(tokens) == 1:
        raise Invalid("tokens_from, tokens_to", say("Give the tokens at both ends, or at neither."))
    return body | {"tokens": dict(zip(body["stations"], tokens, strict=True))} if tokens else body


def _staff_bodies(table: Table, remarks: Remarks) -> Iterator[tuple[Row, Body]]:
    for row in table.rows:
        yield row, row.values | ({"competency_expires": None} if row.values.get("competency_expires") == NEVER else {})


_KINDS: dict[str, tuple[type, Callable[[Table, Remarks], Iterator[tuple[Row, Body]]]]] = {
    "stations": (NewStation, station_bodies),
    "sections": (NewSection, _section_bodies),
    "staff": (NewStaff, _staff_bodies),
}
