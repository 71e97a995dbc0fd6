"""The sheets of an OpenDocument spreadsheet, as LibreOffice saves it."""

import re
from datetime import datetime
from typing import Any

from api.tables.grid import Grid, Remarks
from api.tables.limits import MOST_COLUMNS, Budget
from api.tables.workbooks import cells
from api.tables.workbooks.cells import PLAIN, Look, Run
from api.tables.workbooks.package import Attributes, Handler, Package
from api.tables.workbooks.sheet import Sheet, notice_hidden

_MOST_STYLES = 200_000
_VALUE = rb"office:value-type="
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_IN_A_FORMAT = {"day": "dd", "month": "mm", "year": "yyyy", "hours": "hh", "minutes": "mm", "seconds": "ss"}
_DRAWN = ("annotation", "frame", "custom-shape", "shapes", "tracked-changes", "dde-links")  # their text is in no cell
_HOURS = "[h]:mm:ss"


def sheets(package: Package, budget: Budget, remarks: Remarks) -> list[Grid]:
    parts = [part for part in ("styles.xml", "content.xml") if package.has(part)]
    for part in parts:
        package.measure(part, b"table-row>", _VALUE)
    content = _Content(budget, remarks)
    for part in parts:
        package.parse(part, content)
    return content.grids


class _Styles(Handler):
    """A style holds only what it changes of its parent's look. A number's format is put as xlsx would have it."""

    def __init__(self) -> None:
        self._styles: dict[str, dict[str, Any]] = {}
        self._formats: dict[str, str] = {}
        self._fonts: dict[str, str] = {}
        self._looks: dict[tuple[str, Look], Look] = {}
        self._style: dict[str, Any] = {}
        self._format: str | None = None  # the name of the one in hand
        self._in_literal = False

    def start(self, name: str, attributes: Attributes) -> None:
        if len(self._styles) + len(self._formats) + len(self._fonts) > _MOST_STYLES:
            raise ValueError("It has more styles than a spreadsheet can.")
        own = attributes.get("style:name", "")[:255]
        if name in ("style", "default-style"):
            self._style = self._styles[own] = {
                "parent": attributes.get("style:parent-style-name", "")[:255],
                "format": attributes.get("style:data-style-name", "")[:255],
            }
        elif name == "font-face":
            self._fonts[own] = attributes.get("svg:font-family", own)[:255]
        elif name == "text-properties" and self._format is None:
            if (line := attributes.get("style:text-line-through-style")) is not None:
                self._style["struck"] = line != "none"
            if font := attributes.get("style:font-name") or attributes.get("fo:font-family"):
                self._style["legacy"] = cells.is_legacy(self._fonts.get(font, font))
        elif name == "table-properties":
            self._style["hidden"] = attributes.get("table:display") == "false"
        elif name in ("number-style", "date-style", "time-style"):
            is_local = name == "date-style" and attributes.get("number:automatic-order") == "true"
            self._formats[own], self._format = (cells.LOCAL_DATE, None) if is_local else ("", own)
        elif self._format is not None:
            self._in_literal = name == "text"
            self._add(_piece(name, attributes))

    def end(self, name: str) -> None:
        self._in_literal = False
        if name.endswith("-style") or name == "style":
            self._format, self._style = None, {}

    def text(self, text: str) -> None:
        if self._in_literal:
            self._add('"' + text.replace('"', "") + '"' if text.strip(" -/.:") else text)

    def _add(self, piece: str) -> None:
        if self._format is not None:
            self._formats[self._format] = (self._formats[self._format] + piece)[:255]

    def is_hidden(self, name: str) -> bool:
        return bool(self._styles.get(name, {}).get("hidden"))

    def look(self, name: str, base: Look = PLAIN) -> Look:
        if name not in self._styles or not name:
            return base
        if (name, base) not in self._looks:
            self._looks[name, base] = base  # in case it is its own ancestor
            style = self._styles[name]
            look = self.look(style["parent"], base)
            self._looks[name, base] = Look(
                style.get("struck", look.struck),
                style.get("legacy", look.legacy),
                self._formats.get(style["format"], look.number_format) if style["format"] else look.number_format,
            )
        return self._looks[name, base]


def _piece(name: str, attributes: Attributes) -> str:
    if name == "number":
        zeros = "0" * min(int(attributes.get("number:min-integer-digits", 1)), 32) or "#"
        return zeros + (".0" if attributes.get("number:decimal-places", "0") != "0" else "")
    return "mmm" if attributes.get("number:textual") == "true" else _IN_A_FORMAT.get(name, "")


class _Content(Handler):
    """A row or a cell says how often it is repeated. The empty ones that fill out a sheet are only counted."""

    def __init__(self, budget: Budget, remarks: Remarks) -> None:
        self.grids: list[Grid] = []
        self._budget, self._remarks, self._styles = budget, remarks, _Styles()
        self._sheet: Sheet | None = None
        self._in_body, self._skipping, self._row, self._column = False, 0, 1, 0
        self._column_styles: list[str] = []
        self._row_attributes: Attributes = {}
        self._cell: Attributes = {}
        self._cells: list[str] = []
        self._runs: list[Run] = []
        self._looks: list[Look] = []  # of the cell, and of each paragraph or span that is open in it

    def start(self, name: str, attributes: Attributes) -> None:
        if self._skipping or (self._in_body and name in _DRAWN):
            self._skipping += 1
        elif self._looks:
            self._start_text(name, attributes)
        elif self._sheet:
            self._start_in(self._sheet, name, attributes)
        elif not self._in_body:
            self._in_body = name == "spreadsheet"
            self._styles.start(name, attributes)
        elif name == "table" and self._styles.is_hidden(attributes.get("table:style-name", "")):
            self._budget.spend(sheets=1)
            notice_hidden(self._budget.source, attributes.get("table:name", ""), self._remarks)
            self._skipping = 1
        elif name == "table":
            self._sheet = Sheet(attributes.get("table:name", ""), self._budget)
            self._row, self._column, self._column_styles = 1, 0, []

    def _start_in(self, sheet: Sheet, name: str, attributes: Attributes) -> None:
        if name in ("table-cell", "covered-table-cell"):
            by_column = self._column_styles[self._column] if self._column < len(self._column_styles) else ""
            default = self._row_attributes.get("table:default-cell-style-name", by_column)
            self._cell, self._runs = attributes, []
            self._looks = [self._styles.look(attributes.get("table:style-name", default))]
        elif name == "table-row":
            self._row_attributes, self._column, self._cells = attributes, 0, []
        elif name == "table-column":
            count, first = _repeats(attributes, "columns"), len(self._column_styles)
            style = attributes.get("table:default-cell-style-name", "")
            self._column_styles += [style] * min(count, MOST_COLUMNS - first)
            if attributes.get("table:visibility", "visible") != "visible":
                sheet.hide_columns(first, count)

    def _start_text(self, name: str, attributes: Attributes) -> None:
        look = self._styles.look(attributes.get("text:style-name", ""), self._looks[-1])
        if name in ("s", "tab", "line-break") or (name == "p" and self._runs):
            self._add_run(" ", look)
        self._looks.append(look)

    def text(self, text: str) -> None:
        if len(self._looks) > 1 and not self._skipping:
            self._add_run(text, self._looks[-1])
        elif not self._in_body:
            self._styles.text(text)

    def _add_run(self, text: str, look: Look) -> None:
        if self._runs or len(text) > 16:  # the limit on cells bounds those that are short
            self._budget.spend(cells=bool(self._runs), characters=len(text))
        self._runs.append((text, look))

    def end(self, name: str) -> None:
        if self._skipping:
            self._skipping -= 1
        elif len(self._looks) > 1:
            self._looks.pop()
        elif not self._sheet:
            self._styles.end(name)
        elif self._looks:
            self._end_cell(self._sheet, self._looks.pop(), covered=name != "table-cell")
        elif name == "table-row":
            self._end_row(self._sheet)
        elif name == "table":
            self.grids.append(self._sheet.grid())
            self._sheet = None

    def _end_cell(self, sheet: Sheet, look: Look, covered: bool) -> None:
        count = _repeats(self._cell, "columns")
        if not covered and (cell := self._value(look)).strip():
            for at in range(self._column, self._column + count):
                sheet.put(self._cells, at, cell, self._row)
            sheet.merge(self._column, self._row, self._row + int(self._cell.get("table:number-rows-spanned", 1)) - 1)
        self._column += count

    def _end_row(self, sheet: Sheet) -> None:
        count, hidden = _repeats(self._row_attributes, "rows"), self._row_attributes.get("table:visibility", "visible")
        if self._cells and count > 1:
            self._budget.afresh().spend(count, count * len(self._cells))
        for row in range(self._row, self._row + count) if self._cells else ():
            sheet.add(row, self._cells, hidden != "visible")
        self._row += count

    def _value(self, look: Look) -> str:
        cell, kind = self._cell, self._cell.get("office:value-type")
        if cell.get("calcext:value-type") == "error":
            return cells.error_cell("".join(text for text, _ in self._runs))
        if kind in ("float", "percentage", "currency") and "office:value" in cell:
            shown = "".join(text for text, _ in self._runs).strip()
            padded = shown.isdecimal() and shown.startswith("0") and len(shown) > 1
            look = look._replace(number_format="0" * len(shown)) if padded else look
            return cells.number_cell(float(cell["office:value"]), look)
        if kind == "date":
            moment = datetime.fromisoformat(cell["office:date-value"]).replace(tzinfo=None)
            days = (moment - cells.EPOCHS[False]).total_seconds() / 86400
            return (
                cells.number_cell(days, look._replace(number_format=_HOURS))
                if 0 <= days < 367
                else cells.date_cell(moment, look)
            )
        if kind == "time" and (found := _DURATION.fullmatch(cell["office:time-value"])):
            days = sum(
                float(part or 0) / in_a_day for part, in_a_day in zip(found.groups(), (1, 24, 1440, 86400), strict=True)
            )
            return cells.number_cell(days, look._replace(number_format=_HOURS))
        if kind == "boolean":
            return cells.text_cell([(cell["office:boolean-value"], look)])
        if not (kind or self._runs) and "table:formula" in cell:
            return cells.NO_RESULT
        return cells.text_cell(self._runs or [(cell.get("office:string-value", ""), look)])


def _repeats(attributes: Attributes, what: str) -> int:
    return max(int(attributes.get(f"table:number-{what}-repeated", 1)), 1)
