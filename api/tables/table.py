"""Reading the rows below a header."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from api.tables import margins, understanding
from api.tables.columns import DOUBTFUL, Column, TableKind
from api.tables.grid import Amended, Grid, Legacy, Line, Place, Remarks, Struck, Unknown, rows_numbered, shown
from api.tables.header import Header
from api.tables.understanding import Understood
from api.tables.values import DITTO, Dropped, Unfit
from register.kernel.message import Message, Words, joined, say

_NOTHING = re.compile(r"[-–—_]*|n/a|null|n\. ?a\.?|-+ ?(nil|na) ?-+|not (applicable|available)|लागू नहीं|शून्य|निरंक", re.I)
_NIL = re.compile(r"nil\.?|na", re.IGNORECASE)  # but NIL is Nilambur Road
_SHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|#+)|Err:\d{3}")
_AMENDED = say("What is struck through in a cell was left out, and the rest was read: {rows}.")
_AS_ABOVE = object()


class Row(NamedTuple):
    source: Words
    number: int
    values: dict[str, Any]  # by column, without the blank cells

    @property
    def place(self) -> Place:
        return Place(self.source, self.number)


class Table(NamedTuple):
    table_kind: TableKind | None  # None if it is left out
    source: Words
    sheet: str
    header_row: int
    columns: list[Understood]
    missing: list[str]  # the columns for want of which it cannot be read
    rows: list[Row]  # without those that have a fault


def read_rows(grid: Grid, header: Header, remarks: Remarks) -> Table:
    """It empties the grid as it goes, so that a large table is not held twice."""
    claims = understanding.settled(grid, header)
    columns = {at: claim.column for at, claim in claims.items() if claim.rank < DOUBTFUL}
    body = margins.body(grid, header, columns, remarks)
    ways, understood = understanding.ways(grid, header, claims, body, remarks)
    reader = _RowReader(header, {at: (columns[at], _cell_reader(columns[at], way.read)) for at, way in ways.items()})
    grid.lines.clear()
    body.reverse()
    rows = []
    while body and not remarks.full:
        line = body.pop()
        row = Row(grid.source, line.number, {})
        faults = list(reader.fill(row, line))
        for fault in faults:
            remarks.fault(row.place, fault)
        if row.values and not faults:
            rows.append(row)
    for (heading, sentence), numbers in reader.noticed.items():
        remarks.notice(grid.source, heading, sentence.given(rows=rows_numbered(numbers)))
    return Table(header.table_kind, grid.source, grid.sheet, header.number, understood, [], rows)


class _RowReader:
    def __init__(self, header: Header, readers: Mapping[int, tuple[Column, Callable[[str], Any]]]) -> None:
        self.noticed: dict[tuple[str, Message], list[int]] = defaultdict(list)
        self._readers = [
            (at, header.headings[at] or column.name, column.name, read) for at, (column, read) in readers.items()
        ]
        self._width = len(header.headings)
        self._above: dict[int, Any] = {}

    def fill(self, row: Row, line: Line) -> Iterator[Message]:
        """Puts each cell's value into the row, and yields what is wrong. A row that is dropped is left empty."""
        if extra := next(filter(None, line.cells[self._width :]), None):
            sentence = say("{cell} is under no heading. If a cell holds the separator, put it in quotation marks.")
            yield sentence.given(cell=shown(extra))
            return
        if all(map(_is_nothing, line.cells)):
            return
        faults, dropped = [], False
        for at, heading, name, read in self._readers:
            cell, value = line.cell(at), None
            try:
                value = self._value(at, cell, read)
            except Unfit as error:
                faults.append(joined([heading, error.message], ": "))
            if isinstance(value, Dropped):
                self.noticed[heading, value.why].append(row.number)
                dropped = dropped or value.whole_row
            elif value is not None and row.values.setdefault(name, value) != value:
                sentence = say("Two columns give `{name}`, and they differ. Remove or rename one, such as {heading}.")
                faults.append(sentence.given(name=name, heading=heading))
            if isinstance(cell, Amended):
                self.noticed[heading, _AMENDED].append(row.number)
        if dropped:
            row.values.clear()
            return
        if not (row.values or faults):
            self.noticed["", say("Left out, with nothing in any column that is read: {rows}.")].append(row.number)
        yield from faults

    def _value(self, at: int, cell: str, read: Callable[[str], Any]) -> Any:
        above = self._above.pop(at, None)
        if (value := read(cell) if cell else None) is _AS_ABOVE and (value := above) is None:
            raise Unfit(cell, say("{cell} stands for the cell above, which has no value."))
        self._above[at] = value
        return value


def _cell_reader(column: Column, read: Callable[[str], Any]) -> Callable[[str], Any]:
    @lru_cache(maxsize=4096, typed=True)
    def value(cell: str) -> Any:
        if isinstance(cell, Unknown):
            raise Unfit(cell, cell.why)
        if _NOTHING.fullmatch(cell) or (_NIL.fullmatch(cell) and not column.may_be(cell)):
            return None
        if isinstance(cell, Struck):
            raise Unfit(cell, say("{cell} is struck through. Delete it, or type what takes its place."))
        if isinstance(cell, Legacy) and column.name != "local_name":
            raise Unfit(cell, say("{cell} is in a legacy font such as Kruti Dev. Type it again in Unicode."))
        if _SHEET_ERROR.fullmatch(cell):
            raise Unfit(cell, say("{cell} is a spreadsheet's error, where a value should be."))
        return _AS_ABOVE if DITTO.fullmatch(cell) or (cell == "do" and not column.may_be(cell)) else read(cell)

    return value


def _is_nothing(cell: str) -> bool:
    return bool(_NOTHING.fullmatch(cell) or _NIL.fullmatch(cell))
