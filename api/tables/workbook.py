"""An xlsx workbook's sheets, with each cell as the text that it stands for."""

import io
import re
import warnings
from datetime import date, datetime, time, timedelta
from typing import Any

from api.tables.grid import BadFile, Grid, Line, Number, Remarks, Unknown

# A time of 24:00 or more, unless it is formatted as a duration, is a date just after this one.
_DAY_ZERO = datetime(1899, 12, 31)  # noqa: DTZ001


def sheets(raw: bytes, source: str, remarks: Remarks) -> list[Grid]:
    values, formulas = (_open(raw, source, data_only) for data_only in (True, False))
    grids = []
    for sheet in values.worksheets:
        place = f"{source}, sheet {sheet.title}"
        if sheet.sheet_state == "visible":
            grids.append(Grid(place, _lines(sheet, formulas[sheet.title]), sheet.title))
        else:
            remarks.notice(place, "It is hidden, and was left out.")
    return grids


def _open(raw: bytes, source: str, data_only: bool) -> Any:
    from openpyxl import load_workbook  # slow to import

    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which do not matter here
            return load_workbook(io.BytesIO(raw), data_only=data_only, keep_links=False)
    except Exception as error:  # a damaged file fails in whichever parser meets the damage
        raise BadFile(f"{source}: It is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV.") from error


def _lines(sheet: Any, formulas: Any) -> list[Line]:
    # Walking the sheet's rectangle would make a million empty cells for one that was formatted far below.
    rows: dict[int, dict[int, str]] = {}
    for (row, column), cell in sheet._cells.items():
        if cell.value is not None:
            rows.setdefault(row, {})[column] = _text(cell)
        elif cell.data_type == "n" and formulas.cell(row, column).data_type == "f":
            why = "Its formula has no saved result. Open the workbook in a spreadsheet program, and save it."
            rows.setdefault(row, {})[column] = Unknown(why)
    for merged in sheet.merged_cells.ranges:  # a cell merged down several rows speaks for each
        if value := rows.get(merged.min_row, {}).get(merged.min_col):
            for row in rows.keys() & range(merged.min_row, merged.max_row + 1):
                rows[row][merged.min_col] = value
    return [Line(row, [cells.get(at + 1, "") for at in range(max(cells))]) for row, cells in sorted(rows.items())]


def _text(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "e":
        return Unknown(f"It shows the error {value}.")
    if isinstance(value, datetime) and value.year <= 1900:
        value -= _DAY_ZERO
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value) - _DAY_ZERO
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, cell.number_format)
    return str(value).replace("_x000D_", " ")


def _number(value: float, number_format: str) -> str:
    """The format 00000 is how a workbook keeps the zero of 09576."""
    if abs(value) >= 1e15:
        return Unknown("A workbook keeps only 15 digits of a number. Format the column as text, and type it again.")
    if value != int(value):
        return Number(f"{value:.15g}")
    return Number(str(int(value)).zfill(len(number_format) if re.fullmatch("0+", number_format) else 0))
