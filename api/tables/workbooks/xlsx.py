"""The sheets of an xlsx workbook."""

import posixpath
import re
from datetime import datetime
from functools import lru_cache

from api.tables.grid import Grid, Remarks
from api.tables.limits import MOST_SHEETS, Budget, too_wide
from api.tables.workbooks import cells
from api.tables.workbooks.cells import PLAIN, Look, Run
from api.tables.workbooks.package import Attributes, Handler, Package, damaged
from api.tables.workbooks.sheet import Sheet, notice_hidden
from register.kernel.message import say

_MOST_STYLES = 200_000
_YES = ("1", "true")
_VALUE = rb"[/:](?:v|is)>(?<!<.:v>)(?<!<.:is>)"
_TOO_WIDE = re.compile(rb' r="(?:[A-Z]{3}|I[W-Z]|[J-Z][A-Z])\d+"[^>/]*><(?:v>\d|is><t>\w)')
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")
_BUILT_IN = {
    **dict.fromkeys((14, 22), cells.LOCAL_DATE),
    **dict.fromkeys((15, *range(27, 37), *range(50, 59)), "d-mmm-yy"),
    16: "d-mmm",
    17: "mmm-yy",
    **dict.fromkeys((18, 19, 20, 21, 45, 47), "h:mm:ss"),
    46: "[h]:mm:ss",
}
Rich = str | list[tuple[str, Look | None]]  # a stretch that has no look of its own takes the cell's


def sheets(package: Package, budget: Budget, remarks: Remarks) -> list[Grid]:
    main = next((part for kind, part in _related(package, "").values() if kind == "officeDocument"), "xl/workbook.xml")
    book, related = _Elements(package, main, "sheet", "workbookPr"), _related(package, main)
    budget.afresh().spend(sheets=len(book.found["sheet"]))
    parts = dict(related.values())
    visible = []
    for sheet in book.found["sheet"]:
        kind, part = related.get(next((value for key, value in sheet.items() if key.endswith(":id")), ""), ("", ""))
        if sheet.get("state", "visible") != "visible":
            notice_hidden(budget.source, sheet.get("name", ""), remarks)
        elif kind == "worksheet":
            visible.append((sheet.get("name", ""), part))
    if not book.found["sheet"]:
        raise damaged(budget.source)

    def require_narrow(chunk: bytes) -> None:
        if _TOO_WIDE.search(chunk):
            raise too_wide(budget.source)

    for _, part in visible:
        package.measure(part, b"row>", _VALUE, require_narrow)
    styles, strings = _Styles(), _SharedStrings(budget)
    for kind, handler in (("styles", styles), ("sharedStrings", strings)):
        if package.has(parts.get(kind, "")):
            package.measure(parts[kind], b"row>", _VALUE)
            package.parse(parts[kind], handler)
    if styles.strikes_on_condition:
        unseen = say("It has conditional formatting that strikes cells through. Such cells are read like any others.")
        remarks.notice(budget.source, unseen)
    epoch = cells.EPOCHS[any(each.get("date1904") in _YES for each in book.found["workbookPr"])]
    grids = []
    for name, part in visible:
        package.parse(part, rows := _Rows(Sheet(name, budget), styles.looks, strings.found, epoch, budget))
        grids.append(rows.sheet.grid())
    return grids


class _Elements(Handler):
    """The attributes of a small part's elements that have these names."""

    def __init__(self, package: Package, part: str, *names: str) -> None:
        self.found: dict[str, list[Attributes]] = {name: [] for name in names}
        if package.has(part):
            package.measure(part, b"row>", _VALUE)
            package.parse(part, self)

    def start(self, name: str, attributes: Attributes) -> None:
        if name in self.found and len(self.found[name]) < 10 * MOST_SHEETS:
            self.found[name].append({key: value[:1000] for key, value in list(attributes.items())[:20]})


def _related(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one refers to, by the reference's id."""
    folder, name = posixpath.split(part)
    found = _Elements(package, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship").found["Relationship"]
    return {
        each.get("Id", ""): (
            each.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, each.get("Target", ""))).lstrip("/"),
        )
        for each in found
    }


def _font(look: Look, name: str, attributes: Attributes) -> Look:
    if name == "strike":
        return look._replace(struck=attributes.get("val", "1") in _YES)
    return look._replace(legacy=cells.is_legacy(attributes.get("val", ""))) if name in ("name", "rFont") else look


class _Styles(Handler):
    def __init__(self) -> None:
        self.looks: list[Look] = []
        self.strikes_on_condition = False
        self._formats, self._within = dict(_BUILT_IN), ""
        self._fonts: list[Look] = []

    def start(self, name: str, attributes: Attributes) -> None:
        if max(len(self.looks), len(self._fonts), len(self._formats)) > _MOST_STYLES:
            raise ValueError("It has more styles than a spreadsheet can.")
        if name in ("numFmts", "fonts", "fills", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs", "extLst"):
            self._within = name
        elif (self._within, name) == ("numFmts", "numFmt"):
            self._formats[int(attributes["numFmtId"])] = attributes.get("formatCode", "")[:255]
        elif (self._within, name) == ("fonts", "font"):
            self._fonts.append(PLAIN)
        elif self._within == "fonts" and self._fonts:
            self._fonts[-1] = _font(self._fonts[-1], name, attributes)
        elif (self._within, name) == ("cellXfs", "xf"):
            at = int(attributes.get("fontId", 0))
            font = self._fonts[at] if at < len(self._fonts) else PLAIN
            self.looks.append(font._replace(number_format=self._formats.get(int(attributes.get("numFmtId", 0)), "")))
        elif self._within == "dxfs" and _font(PLAIN, name, attributes).struck:
            self.strikes_on_condition = True


class _Text(Handler):
    """Gathers a string, which may be in stretches that each have a font."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._runs: list[tuple[str, Look | None]] = []
        self._look: Look | None = None
        self._listening = self._phonetic = False

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "t":
            self._listening = not self._phonetic
        elif name in ("r", "rPr"):
            self._look = PLAIN if name == "rPr" else None
        elif name == "rPh":
            self._phonetic = True
        elif self._look:
            self._look = _font(self._look, name, attributes)

    def end(self, name: str) -> None:
        self._listening = False
        if name == "rPh":
            self._phonetic = False

    def text(self, text: str) -> None:
        if self._listening:
            self._runs.append((text, self._look))
            if len(self._runs) > 1 or len(text) > 16:  # the limit on cells bounds those that are short
                self._budget.spend(cells=len(self._runs) > 1, characters=len(text))

    def _taken(self) -> Rich:
        runs, self._runs, self._look = self._runs, [], None
        if len(runs) == 1 and runs[0][1] is None:
            return _unescaped(runs[0][0])
        return [(_unescaped(text), look) for text, look in runs]


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


class _SharedStrings(_Text):
    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self.found: list[Rich] = []

    def end(self, name: str) -> None:
        super().end(name)
        if name == "si":
            self.found.append(self._taken() or "")
            if len(self.found) > self._budget.limits.cells:
                self._budget.spend(cells=len(self.found))


class _Rows(_Text):
    def __init__(self, sheet: Sheet, looks: list[Look], strings: list[Rich], epoch: datetime, budget: Budget) -> None:
        super().__init__(budget)
        self.sheet, self._looks, self._strings, self._epoch = sheet, looks, strings, epoch
        self._row, self._column, self._hidden, self._has_formula = 0, -1, False, False
        self._cells: list[str] = []
        self._cell: Attributes = {}

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "c":
            reference = attributes.get("r")
            self._column = _column(reference.rstrip("0123456789")) if reference else self._column + 1
            self._cell, self._has_formula = attributes, False
        elif name == "v":
            self._listening = True
        elif name == "row":
            self._row, self._column, self._cells = int(attributes.get("r", self._row + 1)), -1, []
            self._hidden = attributes.get("hidden") in _YES or attributes.get("ht") in ("0", "0.0")
        elif name == "f":
            self._has_formula = True
        elif name == "col" and attributes.get("hidden") in _YES:
            first = int(attributes["min"])
            self.sheet.hide_columns(first - 1, int(attributes["max"]) - first + 1)
        elif name == "mergeCell":
            self._merge(attributes["ref"])
        else:
            super().start(name, attributes)

    def end(self, name: str) -> None:
        if name == "c":
            if self._runs or self._has_formula:
                self.sheet.put(self._cells, self._column, self._value(self._taken()), self._row)
        elif name == "row":
            self.sheet.add(self._row, self._cells, self._hidden)
        else:
            super().end(name)

    def _value(self, value: Rich) -> str:
        kind, style = self._cell.get("t", "n"), int(self._cell.get("s", 0))
        look = self._looks[style] if style < len(self._looks) else PLAIN
        if kind == "s" and value:
            value = self._strings[int(_whole(value))]
        elif kind in ("n", "e", "b", "d"):
            return self._not_text(kind, _whole(value).strip(), look)
        runs: list[Run] = [(value, look)] if isinstance(value, str) else [(text, own or look) for text, own in value]
        return cells.text_cell(runs)

    def _not_text(self, kind: str, text: str, look: Look) -> str:
        if not text:
            return cells.NO_RESULT if self._has_formula else ""
        if kind == "n":
            return cells.number_cell(float(text), look, self._epoch)
        if kind == "d" and "-" in text[:5]:
            return cells.date_cell(datetime.fromisoformat(text).replace(tzinfo=None), look)
        if kind == "e":
            return cells.error_cell(text)
        return cells.text_cell([(str(text in _YES) if kind == "b" else text, look)])

    def _merge(self, reference: str) -> None:
        """A whole column is written A:A."""
        if found := re.fullmatch(r"([A-Z]+)(\d*):[A-Z]+(\d*)", reference.replace("$", "")):
            self.sheet.merge(_column(found[1]), int(found[2] or 1), int(found[3] or 2**20))


def _whole(value: Rich) -> str:
    return value if isinstance(value, str) else "".join(text for text, _ in value)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("It is not a column.")
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
