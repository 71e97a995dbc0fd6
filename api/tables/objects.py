"""JSON as grids: a list of objects or of lists, an object of such lists, or one object on each line."""

import codecs
import json
import re
from collections.abc import Iterator
from typing import Any

import msgspec

from api.tables.grid import Grid, Line, Number, Place, bad_file
from api.tables.limits import MOST_COLUMNS, MOST_ROW_CHARACTERS, Budget, too_wide
from api.tables.workbooks.sheet import sheet_named
from register.kernel.message import Words, say

Rows = list[msgspec.Raw] | list[bytes]


def grids(raw: bytes, budget: Budget) -> list[Grid]:
    """Rows are numbered as in a spreadsheet, where the keys would be in row 1."""
    raw = raw.removeprefix(codecs.BOM_UTF8)
    budget.afresh().spend(cells=raw.count(b","))
    try:
        lists = _lists(raw)
        budget.afresh().spend(rows=sum(map(len, lists.values())), sheets=len(lists))
        return [_grid(name, rows, budget) for name, rows in lists.items()]
    except (ValueError, RecursionError, msgspec.DecodeError) as error:
        found = re.search(r"\(byte (\d+)\)", str(error))
        unsound = say("It is not sound JSON[, at line {line}]. Save it again, or as CSV.")
        raise bad_file(budget.source, unsound.given(line=found and raw.count(b"\n", 0, int(found[1])) + 1)) from error


def _lists(raw: bytes) -> dict[str, Rows]:
    if re.match(rb"\s*\[", raw):
        return {"": msgspec.json.decode(raw, type=list[msgspec.Raw])}
    if re.match(rb"\s*\{[^\n]*\}\s*\n\s*\{", raw[:MOST_ROW_CHARACTERS]):
        return {"": [found[0] for found in re.finditer(rb"\S[^\n]*", raw)]}
    members = msgspec.json.decode(raw, type=dict[str, msgspec.Raw])
    lists: dict[str, Rows] = {
        name: msgspec.json.decode(each, type=list[msgspec.Raw])
        for name, each in members.items()
        if re.match(rb"\[\s*[{\[]", memoryview(each))
    }
    return {"": [raw]} if not lists or "instrument" in members else lists


def _grid(name: str, rows: Rows, budget: Budget) -> Grid:
    source: Words = sheet_named(budget.source, name) if name else budget.source
    positions: dict[str, int] = {}
    lines: list[Line | None] = []
    for raw in rows:
        if len(raw) > MOST_ROW_CHARACTERS:
            raise bad_file(
                source, say("It is JSON, but not a list of rows. Give a list that has an object for each row.")
            )
        row = json.loads(bytes(raw).decode(), parse_int=Number, parse_float=Number, object_pairs_hook=_once_each)
        if isinstance(row, dict):
            placed = {positions.setdefault(key, len(positions)): value for key, value in _flat(row)}
            row = [placed.get(at) for at in range(max(placed, default=-1) + 1)]
        place = Place(source, len(lines) + 1 + bool(positions))
        if len(positions) > MOST_COLUMNS:
            raise too_wide(place)
        lines.append(budget.line(place, [_cell(each) for each in (row if isinstance(row, list) else [row])]))
    return Grid(source, list(filter(None, [budget.line(Place(source, 1), list(positions)), *lines])), name)


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("A key is given twice.")
    return found


def _flat(row: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """An object within the row gives a column for each of its keys, as in "competency valid_upto"."""
    for key, value in row.items():
        if isinstance(value, dict):
            ends = row.get("stations") if key == "tokens" else None
            names = dict(zip(map(str, ends), ("from", "to"), strict=False)) if isinstance(ends, list) else {}
            yield from ((f"{key} {names.get(inner, inner)}", each) for inner, each in value.items())
        else:
            yield key, value


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(_cell, value)) + (";" if len(value) == 1 and str(value[0]).isdigit() else "")
    if isinstance(value, dict):
        return " at ".join(_cell(value[key]) for key in sorted(value))  # a gate at a station
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    return "" if value is None else str(value)
