"""Telling a table's rows from what an office prints around them, and from those that it has put out of use."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from api.tables.columns import Column
from api.tables.grid import Grid, Line, Place, Remarks, Struck, rows_numbered, shown, unknown
from api.tables.header import Header
from api.tables.values import DITTO
from register.kernel.message import Message, listed, say

_LOOKED_AT = 100  # characters
_NUMBERED = re.compile(r"(?:col\w*\.? ?)?[-(\[]?(\d{1,2}|[ivx]{1,5}|[a-z])(?: ?\(?[a-z]\)?)?[.)\]]?", re.IGNORECASE)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv", "xv")
_TOTAL = re.compile(r"(?<!\w)((sub-?|g\.?)?totals?(?!\w)|(कुल|योग)(?![\u0900-\u097f]))", re.IGNORECASE)
_COUNT = re.compile(r"[\d :.,=()-]*(nos?\.?|stations?|sections?|staff|employees?|trains?|kms?)?", re.IGNORECASE)
_DESIGNATED = r"(sr\.?|senior)?\ ?(a?drm|[ad]om|[ad]po|dso|dste|(ch\.?\ ?)?os)\ ?[/(]|sr\.?\ ?d(om|po|so|ste)\b"
_SIGNED = re.compile(
    rf"""\W*(sd\ ?/|sd[.-]+$|signature|signed|(prepared|checked|verified|approved|compiled|countersigned)\b|copy\b|c/-
    |for\ (sr|senior|div|[adg]\w\w?\b)|notes?\b\W|n\.?b\b[.:]|(dated?|place|encl|legend|source)\ ?[:.-]
    |dated\b|page\ ?(no\.?)?\ ?\d|contd|continued
    |p\.t\.o|end\ of\ |हस्ताक्षर|हस्ता[./]|ह[./\u0966]|कृते|नोट|टिप्पणी|प्रतिलिपि|दिनांक
    |{_DESIGNATED}|(sr\.?|senior)?\ ?(divisional|divl)\b|(वरिष्ठ\ )?मंडल\ )|\*|\(\D+\ \D+\)$""",
    re.IGNORECASE | re.VERBOSE,
)
_SIGNATURE = re.compile(r"\W*(sd ?/|signature|हस्ताक्षर)", re.IGNORECASE)
_OFFICE = re.compile(_DESIGNATED, re.IGNORECASE)
_OFFICER = re.compile(
    r"\b(a?drm|[ad]om|[ad]po|dso|manager|officer|superintendent|supdt|inspector)\b|प्रबंधक|अधिकारी|अधीक्षक", re.IGNORECASE
)
_BANNER = re.compile(r"\b(division|divn|section|railway|zone|line|list|staff|masters|stations)\b|मंडल|खंड", re.I)
_GONE = re.compile(
    r"\b(retired|retd|vrs|transferred|resigned|deceased|expired|died|removed|dismissed|suspended|suspension|closed"
    r"|deleted)\b|^late\b|सेवानिवृत्त|स्थानांतरित|निलंबित",
    re.IGNORECASE,
)

_TOTALS = say("Left out as a total: {rows}.")
_NUMBERS = say("Left out as the numbers of the columns: {rows}.")
_CLOSING = say("Left out as a heading, a note or a signature: {rows} ({cells}).")
_HIDDEN = say(
    "Left out because it is hidden or filtered: {rows} ({cells}). To import a row, show it and save the file."
)
_STRUCK = say("Left out because it is struck through: {rows} ({cells}).")
_REMARKED = say("Read like any other, though a remark suggests that it is out of date: {rows} ({cells}).")
_NEW_HEADER = say("Its headings differ from those in row {row}. Put each table on a sheet or in a file of its own.")
_NO_DITTO = say("{cell} stands for the cell above, whose row is left out. Type the value itself.")


def body(grid: Grid, header: Header, columns: Mapping[int, Column], remarks: Remarks) -> list[Line]:
    """The lines that are the table's own. `columns` are those that are read, by position."""
    margins, kept = _Margins(header, columns), []
    said: dict[Message, list[tuple[int, str]]] = defaultdict(list)
    banner, above = "", None
    for line, why in margins.sort(grid.lines):
        follows_unused, above = above in (_HIDDEN, _STRUCK), why
        if why is _NEW_HEADER:
            remarks.fault(Place(grid.source, line.number), why.given(row=header.number))
            break
        if why:
            banner = margins.name(line)[:_LOOKED_AT] if why is _CLOSING else banner
            said[why].append((line.number, margins.name(line)))
            continue
        kept.append(_without_dittos(line) if follows_unused else line)
        if remark := next(filter(_GONE.search, (*margins.worded(line), banner)), None):
            said[_REMARKED].append((line.number, f"{margins.name(line)}: {remark}"))
    for sentence, rows in said.items():
        cells = listed((shown(name) for _, name in rows), most=20)
        remarks.notice(grid.source, sentence.given(rows=rows_numbered([number for number, _ in rows]), cells=cells))
    return kept


class _Margins:
    def __init__(self, header: Header, columns: Mapping[int, Column]) -> None:
        self._header, self._columns = header, columns
        needed = {name for names in header.table_kind.needs for name in names}
        self._needed = [at for at, column in columns.items() if column.name in needed]
        self._keys = {at: re.compile(column.shape) for at, column in columns.items() if column.shape}
        self._names = [at for at, column in columns.items() if column.name == "name"]
        self._naming = [*self._keys, *self._names]
        self._values = {at for at, column in columns.items() if column.name not in ("name", "role")}

    def name(self, line: Line) -> str:
        return next(filter(None, (*map(line.cell, self._naming), *line.cells)))

    def worded(self, line: Line) -> Iterator[str]:
        """The cells in which a remark may stand."""
        return (cell for at, cell in enumerate(line.cells) if at not in self._values)

    def sort(self, lines: list[Line]) -> Iterator[tuple[Line, Message | None]]:
        """Each line below the header, with why it is to be left out. Repeats of the header go without a word."""
        closing, last = False, self._header.lines[-1].number
        for at, whole in enumerate(lines):
            if whole.number <= last or self._repeats(whole):
                continue
            if self._is_header(whole):
                yield whole, _NEW_HEADER
                return
            line = _shortened(whole)
            why = self._furniture(line)
            signs = line.number > lines[at - 1].number + 1 and self._opens_signature(line, lines[at + 1 : at + 2])
            if not why and not self._has_key(line, alone=closing or signs):
                closing = closing or signs or self._is_signed(line)
                why = _CLOSING if closing or self._is_banner(line) else None
            else:
                closing = False
            yield whole, why or (_HIDDEN if line.hidden else _STRUCK if self._is_struck(whole) else None)

    def _repeats(self, line: Line) -> bool:
        """As at the top of each printed page, or where two files were joined."""
        if any(line.cells == each.cells for each in self._header.lines):
            return True
        return self._is_header(line) and all(self._heads_alike(line.cell(at), at) for at in self._columns)

    def _is_header(self, line: Line) -> bool:
        claims = (self._header.table_kind.claim(line.cell(at)) for at in self._needed)
        return self._header.table_kind.may_name(line.cell(self._needed[0])) and all(claims)

    def _heads_alike(self, heading: str, at: int) -> bool:
        """Whether it names the same column as the header does, in the same unit or order."""
        claim, column = self._header.table_kind.claim(heading), self._columns[at]
        here, there = (column.way(each, (), None).unit for each in (heading, self._header.headings[at]))
        return heading == self._header.headings[at] or bool(claim and claim.column is column and here == there)

    def _furniture(self, line: Line) -> Message | None:
        cells = [cell for cell in line.cells if cell]
        if len(cells) > 1 and all(map(_NUMBERED.fullmatch, cells)) and _counts_up(cells):
            return _NUMBERS
        if _TOTAL.search(" ".join(cells[:3])):
            worded = [cell for cell in cells if not _COUNT.fullmatch(cell)]
            if len(worded) == 1 or (all(map(_TOTAL.search, worded)) and not self._has_key(line, alone=True)):
                return _TOTALS
        return None

    def _has_key(self, line: Line, alone: bool) -> bool:
        """Whether it begins as a row of the table does. Below a signature, a key `alone` is not enough."""
        filled = [cell for at in self._needed if (cell := line.cell(at))]
        if not any(shape.fullmatch(line.cell(at)) for at, shape in self._keys.items()):
            return len(filled) > 2 and not self._is_signed(line)
        if len(filled) > 1:
            by_officer = len(filled) == 2 and any(_OFFICE.match(line.cell(at)) for at in self._names)
            return not (by_officer or any(map(_SIGNATURE.match, filled)))
        return not (alone or self._is_signed(line))

    def _is_signed(self, line: Line) -> bool:
        if all(line.cell(at) for at in self._needed) and len(self._needed) > 2:
            return all(_SIGNED.match(line.cell(at)) for at in self._keys)
        return any(map(_SIGNED.match, [cell for cell in line.cells if cell][:2]))

    def _opens_signature(self, line: Line, below: list[Line]) -> bool:
        """After a blank row, an officer's title or the name above one."""
        first, *others = filter(None, line.cells)
        return not others and (bool(_OFFICER.search(first)) or any(map(self._is_signed, map(_shortened, below))))

    def _is_banner(self, line: Line) -> bool:
        """A line such as "Hyderabad Division", across the table."""
        (at, cell), *others = ((at, cell) for at, cell in enumerate(line.cells) if cell)
        return not others and (at < min(self._columns) or (at == min(self._columns) and bool(_BANNER.search(cell))))

    def _is_struck(self, line: Line) -> bool:
        return any(isinstance(line.cell(at), Struck) for at in self._naming)


def _without_dittos(line: Line) -> Line:
    """They would otherwise take their values from an earlier row than was meant."""
    return line._replace(cells=[unknown(x, _NO_DITTO) if DITTO.fullmatch(x) or x == "do" else x for x in line.cells])


def _shortened(line: Line) -> Line:
    """How a cell begins is enough to tell, and the patterns here would be slow on one that is very long."""
    if max(map(len, line.cells)) <= _LOOKED_AT:
        return line
    return line._replace(cells=[cell[:_LOOKED_AT] for cell in line.cells])


def _counts_up(cells: list[str]) -> bool:
    """As 1, 2, 3 or (a), (b), (c) do."""
    marks = [found[1].lower() for cell in cells if (found := _NUMBERED.fullmatch(cell))]
    if all(map(str.isdecimal, marks)):
        numbers = list(map(int, marks))
        return numbers[0] <= 2 and all(0 <= after - before <= 2 for before, after in pairwise(numbers))
    letters = [chr(ord("a") + at) for at in range(len(marks))]
    return marks == list(_ROMAN[: len(marks)]) or (marks == letters and (len(marks) > 2 or ")" in cells[0]))
