"""Finding a table's header among a grid's lines, and reading the rows below it."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from api.tables import values
from api.tables.grid import Grid, Line, Remarks, Unknown, shown

HEADER_WITHIN = 50  # lines that are not blank
_NOTHING = re.compile(r"[-–—]*|n/a|null", re.IGNORECASE)
_SHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|#+)")
_TOTAL = re.compile(r"(grand )?total( stations| sections| staff| trains)?[\d :.,=-]*", re.IGNORECASE)
_HINT = re.compile(r"\(.*?\)|\[.*?\]")  # as in "Valid until (dd-mm-yyyy)"


@dataclass(frozen=True)
class Column:
    name: str
    read: Callable[[str], Any] = values.text
    also: tuple[str, ...] = ()  # other headings for it
    doubt: Callable[[list[str]], str | None] = lambda cells: None  # a notice on all its cells together


@dataclass(frozen=True)
class TableKind:
    """One kind of table. Its header must have all the columns of one of the sets in `needs`."""

    name: str
    columns: tuple[Column, ...]
    needs: tuple[tuple[str, ...], ...]

    @cached_property
    def _headings(self) -> dict[str, Column]:
        return {values.key(heading): column for column in self.columns for heading in (column.name, *column.also)}

    def column(self, heading: str) -> Column | None:
        return self._headings.get(values.key(heading)) or self._headings.get(values.key(_HINT.sub("", heading)))


class Header(NamedTuple):
    """A line, taken as the header of one kind of table."""

    table_kind: TableKind
    line: Line
    columns: list[Column | None]

    @property
    def missing(self) -> list[str]:
        found = {column.name for column in self.columns if column}
        return min(([name for name in needed if name not in found] for needed in self.table_kind.needs), key=len)

    @property
    def fit(self) -> tuple[bool, int]:
        return not self.missing, len(set(filter(None, self.columns)))


class Row(NamedTuple):
    place: str
    number: int
    values: dict[str, Any]  # by column, without the blank cells


class Table(NamedTuple):
    table_kind: TableKind
    source: str
    rows: list[Row]  # without those that have a fault


def best_header(lines: Iterable[Line], table_kinds: Iterable[TableKind]) -> Header | None:
    """The first line that is a whole header or, failing that, the one that comes nearest."""
    best = None
    for line in islice((line for line in lines if any(map(values.tidy, line.cells))), HEADER_WITHIN):
        for table_kind in table_kinds:
            header = Header(table_kind, line, [table_kind.column(cell) for cell in line.cells])
            if header.fit > (best.fit if best else (False, 0)):
                best = header
        if best and not best.missing:
            break
    return best


def read_rows(grid: Grid, header: Header, remarks: Remarks) -> Table:
    headings = [values.tidy(cell) for cell in header.line.cells]
    if ignored := [shown(name) for name, column in zip(headings, header.columns, strict=True) if name and not column]:
        remarks.notice(grid.source, f"Ignored the column{'s' * (len(ignored) > 1)} {', '.join(ignored)}.")
    rows, body = [], _body(grid, header, remarks)
    for at, column in enumerate(header.columns):
        if column and (doubt := column.doubt([cells[at] for _, cells in body if at < len(cells)])):
            remarks.notice(grid.source, f"{headings[at]}: {doubt}")
    for number, cells in body:
        row = Row(f"{grid.source}, row {number}", number, {})
        faults = list(_fill(row, header, headings, cells))
        for fault in faults:
            remarks.fault(row.place, fault)
        if not faults:
            rows.append(row)
    return Table(header.table_kind, grid.source, rows)


def _body(grid: Grid, header: Header, remarks: Remarks) -> list[Line]:
    """The tidied lines below the header, without blank ones, repeats of the header, and a closing total."""
    below = (Line(number, list(map(values.tidy, cells))) for number, cells in grid.lines if number > header.line.number)
    lines = [line for line in below if any(line.cells) and not _repeats(header, line.cells)]
    if lines and _TOTAL.fullmatch(" ".join(filter(None, lines[-1].cells))):
        remarks.notice(f"{grid.source}, row {lines.pop().number}", "It is a total, and was left out.")
    return lines


def _repeats(header: Header, cells: list[str]) -> bool:
    """As at the top of each printed page, or where two files were joined."""
    named = [(at, column) for at, column in enumerate(header.columns) if column]
    return all(at < len(cells) and header.table_kind.column(cells[at]) is column for at, column in named)


def _fill(row: Row, header: Header, headings: list[str], cells: list[str]) -> Iterator[str]:
    """Puts each cell's value into the row, and yields what is wrong."""
    last = max(at for at, heading in enumerate(headings) if heading)
    if extra := next(filter(None, cells[last + 1 :]), None):
        yield f"{shown(extra)} is under no heading. If a cell holds the separator, put it in quotation marks."
        return
    for column, heading, cell in zip(header.columns, headings, cells, strict=False):
        if column is None or _NOTHING.fullmatch(cell):
            continue
        if isinstance(cell, Unknown):
            yield f"{heading}: {cell}"
        elif _SHEET_ERROR.fullmatch(cell):
            yield f"{heading}: {shown(cell)} is a spreadsheet's error, where a value should be."
        else:
            try:
                value = column.read(cell)
            except ValueError as error:
                yield f"{heading}: {shown(cell)} {error}"
                continue
            if row.values.setdefault(column.name, value) != value:
                yield f"Two columns give `{column.name}`, and they differ. Remove or rename one, such as {heading}."
