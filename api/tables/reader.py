"""The way in: a file's tables, whichever way it was saved."""

import re
from collections.abc import Iterator, Sequence

from api.tables import formats, values
from api.tables.columns import DOUBTFUL, TableKind
from api.tables.grid import BadFile, Grid, Line, Place, Remarks, Where, shown
from api.tables.header import HEADER_WITHIN, Header, best_header, header_at
from api.tables.limits import MOST_COLUMNS, Budget
from api.tables.table import Table, read_rows
from api.tables.understanding import as_found
from api.tables.upload import IGNORE, Correction, Upload
from register.kernel.message import Message, either, joined, listed, say

SHEET_NAMES = ("stations", "sections", "staff", "timetable")
_FORMER = re.compile(r"\b(retired|transferred|resigned|deleted)\b", re.IGNORECASE)


def read_tables(upload: Upload, table_kinds: Sequence[TableKind], remarks: Remarks) -> list[Table]:
    """Each sheet that has any cells. Whatever is wrong goes into `remarks`, as does a file with no table to read."""
    reader, faults = _Reader(upload, table_kinds, remarks), len(remarks.faults)
    try:
        grids = formats.grids(upload, Budget(upload.name, table_kinds[0].limits), reader.fit, remarks)
    except BadFile as error:
        remarks.faults += error.faults
        return []
    tables = [reader.table(grid) for grid in grids if grid.lines]
    any_read = any(table.table_kind and not table.missing for table in tables)
    for place, message in reader.passed_over:
        if any_read:
            remarks.notice(place, joined([say("It was left out."), message]))
        else:
            remarks.fault(place, message)
    if not tables and len(remarks.faults) == faults:
        remarks.fault(upload.name, say("It is empty."))
    return tables


def read_table(upload: Upload, table_kind: TableKind, remarks: Remarks) -> Table | None:
    """For a kind of which a file may hold only one."""
    tables = [table for table in read_tables(upload, [table_kind], remarks) if table.table_kind and not table.missing]
    for table in tables[1:]:
        remarks.fault(table.source, say("It is a second sheet of {kind}. Keep one.", kind=table_kind.title))
    return tables[0] if tables else None


class _Reader:
    def __init__(self, upload: Upload, table_kinds: Sequence[TableKind], remarks: Remarks) -> None:
        self.passed_over: list[tuple[Where, Message]] = []
        self._upload, self._remarks = upload, remarks
        self._kinds = [each for each in table_kinds if upload.kind in (None, each.name)] or list(table_kinds)
        self._chosen = {values.key(heading): choice for heading, choice in upload.headings.items()}

    def fit(self, lines: Sequence[Line]) -> tuple[bool, int]:
        header = best_header(lines, self._kinds, self._chosen)
        return header.fit if header else (False, 0)

    def table(self, grid: Grid) -> Table:
        correction = self._upload.corrections.get(grid.sheet, Correction())
        kind = correction.kind or next((name for name in SHEET_NAMES if _is_named(grid, name)), None)
        named = [each for each in self._kinds if each.name == kind]
        header = self._header(grid, named or self._kinds, correction)
        if kind == IGNORE:
            return _unread(grid, header)
        if kind and not named:
            wanted = either(each.title for each in self._kinds)
            self.passed_over.append((grid.source, say("It is not a sheet of {kinds}.", kinds=wanted)))
            return _unread(grid, header)
        if not kind and len(self._kinds) > 1 and _FORMER.search(grid.sheet):
            self.passed_over.append((grid.source, say("Its name suggests that it is out of date.")))
            return _unread(grid, header)
        if unsound := list(_unsound(correction, header)):
            self._remarks.fault(grid.source, joined(unsound))
        elif not header.missing and not correction.columns and (rival := self._likelier(grid, header, named)):
            place, lacks = _no_header(grid, rival, self._kinds)
            really = say("If it is really {kind}, say so[ with {option}].")
            option = self._remarks.option(f"--{header.table_kind.name}")
            self._remarks.fault(place, joined([lacks, really.given(kind=header.table_kind.title, option=option)]))
            header = rival
        elif not header.missing:
            return read_rows(grid, header, self._remarks)
        elif named or (header.is_meant and len(self._kinds) > 1):
            self._remarks.fault(*_no_header(grid, header, named or self._kinds))
        else:
            self.passed_over.append(_no_header(grid, header, self._kinds))
            if len(header.found) < 2:
                return _unread(grid, header)
        return _unread(grid, header, as_meant=True)

    def _header(self, grid: Grid, table_kinds: Sequence[TableKind], correction: Correction) -> Header:
        """Where no line is at all like a header, it is the first of those that have the most cells."""
        lines, choices = grid.lines, {at: each for at, each in correction.columns.items() if 0 <= at < MOST_COLUMNS}
        if correction.header_row is None and (best := best_header(lines, table_kinds, self._chosen)):
            number = best.number
        else:
            widest = max(lines[:HEADER_WITHIN], key=lambda line: sum(map(bool, line.cells)))
            number = correction.header_row or widest.number
        at = next((at for at, line in enumerate(lines) if line.number >= number), 0)
        headers = (header_at(lines, at, each, self._chosen).choosing(choices) for each in table_kinds)
        return max(headers, key=lambda header: header.fit)

    def _likelier(self, grid: Grid, header: Header, named: Sequence[TableKind]) -> Header | None:
        """Another kind that has more of the same line's headings. A staff list has a name and a station code too."""
        at = next(at for at, line in enumerate(grid.lines) if line.number == header.number)
        rivals = (header_at(grid.lines, at, each, self._chosen) for each in named or self._kinds)
        return next((rival for rival in rivals if rival.fit[1] > header.fit[1]), None)


def _unsound(correction: Correction, header: Header) -> Iterator[Message]:
    if correction.header_row not in (None, header.number):
        yield say("Row {row} is empty, so it cannot be the header.", row=correction.header_row)
    for at, (field, unit) in correction.columns.items():
        column = header.table_kind.column(field)
        if not 0 <= at < MOST_COLUMNS or (field != IGNORE and (not column or (unit and unit not in column.units))):
            choice = shown(f"{field}:{unit}" if unit else field)
            yield say("Column {number} cannot be read as {choice}.", number=at + 1, choice=choice)


def _unread(grid: Grid, header: Header, as_meant: bool = False) -> Table:
    columns = as_found(grid, header.headings, header.lines[-1].number)
    if not as_meant:
        return Table(None, grid.source, grid.sheet, header.number, columns, [], [])
    for at, claim in enumerate(header.claims):
        if claim and claim.rank < DOUBTFUL:
            columns[at] = columns[at]._replace(field=claim.column.name, unit=claim.unit)
    return Table(header.table_kind, grid.source, grid.sheet, header.number, columns, header.missing, [])


def _is_named(grid: Grid, name: str) -> bool:
    return values.key(grid.sheet).removesuffix("s") == name.removesuffix("s")


def _no_header(grid: Grid, nearest: Header, table_kinds: Sequence[TableKind]) -> tuple[Where, Message]:
    if len(nearest.found) > (len(table_kinds) > 1) and len(nearest.headings) > 1:
        lacks = say("As a header for {kind}, it lacks {missing}.")
        missing = listed(f"`{name}`" for name in nearest.missing)
        return Place(grid.source, nearest.number), lacks.given(kind=nearest.table_kind.title, missing=missing)
    wanted = (say("{names} for {kind}", names=", ".join(each.needs[0]), kind=each.title) for each in table_kinds)
    return grid.source, say("No row names the columns: {wanted}.", wanted=joined(wanted, "; "))
