"""The way in: a file's tables, whichever way it was saved."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from api.tables import delimited, values, workbook
from api.tables.decoding import decode
from api.tables.grid import BadFile, Grid, Remarks
from api.tables.table import Header, Table, TableKind, best_header, read_rows

MOST_BYTES = 50 * 2**20
SHEET_NAMES = ("stations", "sections", "staff", "timetable")
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_tables(path: Path, table_kinds: Sequence[TableKind], encoding: str | None, remarks: Remarks) -> list[Table]:
    """Each table that is of one of these kinds. Whatever is wrong goes into `remarks`, as does a file that has none."""
    try:
        grids = _grids(path, table_kinds, encoding, remarks)
    except BadFile as error:
        remarks.faults.append(str(error))
        return []
    tables, passed_over, faults = [], [], len(remarks.faults)
    for grid in grids:
        kind = next((name for name in SHEET_NAMES if _is_named(grid, name)), None)
        named = [table_kind for table_kind in table_kinds if table_kind.name == kind]
        if kind and not named:
            passed_over.append(
                (grid.source, f"It is not a sheet of {' or '.join(table_kind.name for table_kind in table_kinds)}.")
            )
            continue
        header = best_header(grid.lines, named or table_kinds)
        if header and not header.missing and (rival := _likelier(header, named or table_kinds)):
            place, lacks = _no_header(grid, rival, table_kinds)
            remarks.fault(
                place, f"{lacks} If it is really {header.table_kind.name}, give it with --{header.table_kind.name}."
            )
        elif header and not header.missing:
            tables.append(read_rows(grid, header, remarks))
        elif grid.lines and (named or (header and header.fit[1] > 1 and len(table_kinds) > 1)):
            remarks.fault(*_no_header(grid, header, named or table_kinds))
        elif grid.lines:
            passed_over.append(_no_header(grid, header, table_kinds))
    for place, message in passed_over:
        if tables:
            remarks.notice(place, f"It was left out. {message}")
        else:
            remarks.fault(place, message)
    if not tables and len(remarks.faults) == faults:
        remarks.fault(str(path), "It is empty.")
    return tables


def read_table(path: Path, table_kind: TableKind, encoding: str | None, remarks: Remarks) -> Table | None:
    """For a kind of which a file may hold only one."""
    tables = read_tables(path, [table_kind], encoding, remarks)
    for table in tables[1:]:
        remarks.fault(table.source, f"It is a second sheet of {table_kind.name}. Keep one.")
    return tables[0] if tables else None


def _grids(path: Path, table_kinds: Sequence[TableKind], encoding: str | None, remarks: Remarks) -> list[Grid]:
    source = str(path)
    try:
        with path.open("rb") as file:
            raw = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise BadFile(f"{source}: {error.strerror}.") from error
    if len(raw) > MOST_BYTES:
        raise BadFile(f"{source}: It is over {MOST_BYTES // 2**20} MB. Split it.")
    if raw.startswith(_OLD_OFFICE):
        raise BadFile(f"{source}: It is an old .xls workbook, or has a password. Save it as plain xlsx or CSV.")
    if raw.startswith(_ZIP):
        return workbook.sheets(raw, source, remarks)
    text = decode(raw, source, encoding, remarks)
    separator = max(delimited.SEPARATORS, key=lambda each: _fit(text, each, table_kinds))
    return [Grid(source, list(delimited.split(text, separator, source)))]


def _fit(text: str, separator: str, table_kinds: Sequence[TableKind]) -> tuple[bool, int]:
    """The separator is the one that gives the best header."""
    with suppress(BadFile):
        if header := best_header(delimited.split(text, separator, ""), table_kinds):
            return header.fit
    return False, 0


def _likelier(header: Header, table_kinds: Sequence[TableKind]) -> Header | None:
    """Another kind that has more of the same line's headings. A staff list has a name and a station code too."""
    rivals = (
        Header(table_kind, header.line, list(map(table_kind.column, header.line.cells))) for table_kind in table_kinds
    )
    return next((rival for rival in rivals if rival.fit[1] > header.fit[1]), None)


def _is_named(grid: Grid, name: str) -> bool:
    return values.key(grid.sheet).removesuffix("s") == name.removesuffix("s")


def _no_header(grid: Grid, nearest: Header | None, table_kinds: Sequence[TableKind]) -> tuple[str, str]:
    if nearest and (nearest.fit[1] > 1 or len(table_kinds) == 1) and len(nearest.line.cells) > 1:
        missing = " and ".join(f"`{name}`" for name in nearest.missing)
        return (
            f"{grid.source}, row {nearest.line.number}",
            f"As a header for {nearest.table_kind.name}, it lacks {missing}.",
        )
    wanted = "; or ".join(f"{', '.join(table_kind.needs[0])} for {table_kind.name}" for table_kind in table_kinds)
    return grid.source, f"No row names the columns: {wanted}."
