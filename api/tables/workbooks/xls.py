"""The sheets of an xls workbook, as Excel 97 to 2003 saves it."""

import io
import struct
from itertools import pairwise
from typing import Any

from api.tables.grid import BadFile, Grid, Remarks
from api.tables.limits import Budget
from api.tables.workbooks import cells
from api.tables.workbooks.cells import Look
from api.tables.workbooks.package import damaged
from api.tables.workbooks.sheet import Sheet, notice_hidden

_RECORD, _CELL = struct.Struct("<HH"), struct.Struct("<HH")
_BEGINNING, _STRINGS, _SEVERAL_NUMBERS, _SEVERAL_BLANKS, _BLANK = 0x809, 0xFC, 0xBD, 0xBE, 0x201
_VALUES = frozenset([0x6, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, _SEVERAL_NUMBERS])
_LOCAL_DATES = (14, 22)


def sheets(raw: bytes, budget: Budget, remarks: Remarks) -> list[Grid]:
    import olefile
    import xlrd

    try:
        with olefile.OleFileIO(io.BytesIO(raw)) as container:  # unlike xlrd's, its reader cannot be led in a circle
            name = "Workbook" if container.exists("Workbook") else "Book"
            budget.require_bytes(container.get_size(name), budget.limits.file_bytes)
            stream = container.openstream(name).getvalue()
        _measure(stream, budget.afresh())
        options: dict[str, Any] = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
        with xlrd.open_workbook(file_contents=stream, logfile=io.StringIO(), **options) as book:
            budget.afresh().spend(sheets=book.nsheets)
            grids = []
            for at in range(book.nsheets):
                if (sheet := book.sheet_by_index(at)).visibility:
                    notice_hidden(budget.source, sheet.name, remarks)
                else:
                    grids.append(_Reader(book, sheet).grid(Sheet(sheet.name, budget)))
                book.unload_sheet(at)
            return grids
    except BadFile:
        raise
    except Exception as error:  # a damaged file fails in whichever parser meets the damage
        raise damaged(budget.source) from error


def _measure(stream: bytes, budget: Budget) -> None:
    """xlrd keeps a whole sheet, with every cell that is blank but formatted. So its records are counted first."""
    at, with_values, widths = 0, set[int](), dict[int, int]()
    while at + 12 <= len(stream):
        kind, length = _RECORD.unpack_from(stream, at)
        if kind in _VALUES or kind in (_BLANK, _SEVERAL_BLANKS):
            row, column = _CELL.unpack_from(stream, at + 4)
            count = (length - 6) // (6 if kind == _SEVERAL_NUMBERS else 2) if kind in (0xBD, 0xBE) else 1
            widths[row] = max(widths.get(row, 0), column + count)
            if kind in _VALUES:
                with_values.add(row)
        elif kind == _BEGINNING:
            budget.spend(len(with_values), sum(widths.values()))
            with_values, widths = set(), {}
        elif kind == _STRINGS:
            budget.afresh().spend(cells=int.from_bytes(stream[at + 8 : at + 12], "little"))
        elif not kind:
            break  # the padding at the end
        at += 4 + length
    budget.spend(len(with_values), sum(widths.values()))


class _Reader:
    def __init__(self, book: Any, sheet: Any) -> None:
        self._sheet, self._epoch = sheet, cells.EPOCHS[bool(book.datemode)]
        self._fonts = [Look(bool(font.struck_out), cells.is_legacy(font.name)) for font in book.font_list]
        formats = {key: each.format_str or "" for key, each in book.format_map.items()}
        formats |= dict.fromkeys(_LOCAL_DATES, cells.LOCAL_DATE)
        self._looks = [
            self._fonts[style.font_index]._replace(number_format=formats.get(style.format_key, ""))
            for style in book.xf_list
        ]

    def grid(self, gathered: Sheet) -> Grid:
        sheet = self._sheet
        for row in range(sheet.nrows):
            found: list[str] = []
            for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
                if value != "":
                    gathered.put(found, column, self._cell(row, column, kind, value), row + 1)
            about = sheet.rowinfo_map.get(row)
            gathered.add(row + 1, found, bool(about and about.hidden))
        for column, about in sheet.colinfo_map.items():
            gathered.hide_columns(column, bool(about.hidden))
        for first_row, past_row, column, _ in sheet.merged_cells:
            gathered.merge(column, first_row + 1, past_row)
        return gathered.grid()

    def _cell(self, row: int, column: int, kind: int, value: Any) -> str:
        import xlrd

        look = self._looks[self._sheet.cell_xf_index(row, column)]
        if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return cells.number_cell(value, look, self._epoch)
        if kind == xlrd.XL_CELL_ERROR:
            return cells.error_cell(xlrd.error_text_from_code.get(value, ""))
        text = str(bool(value)) if kind == xlrd.XL_CELL_BOOLEAN else value
        changes = [(at, self._fonts[font]) for at, font in self._sheet.rich_text_runlist_map.get((row, column), ())]
        stretches = pairwise([(0, look), *changes, (len(text), look)])
        return cells.text_cell([(text[start:end], own) for (start, own), (end, _) in stretches])
