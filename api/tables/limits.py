"""How large a file may be. Each format counts what it can before it keeps anything, so that a refusal is cheap."""

from typing import NamedTuple

from api.tables.grid import BadFile, Cell, Line, Place, Where, bad_file
from api.tables.values import tidy
from register.kernel.message import Message, joined, say

MB = 2**20
MOST_COLUMNS = 256
MOST_SHEETS = 500
MOST_ROW_CHARACTERS = 1_000_000
_MOST_REMEMBERED = 50_000


class Limits(NamedTuple):
    """Of a whole file, with all its sheets. Rows and cells that are empty are not counted, unless a cell follows."""

    file_bytes: int
    text_bytes: int  # of a CSV file, and of the text in any other
    unpacked_bytes: int
    rows: int
    cells: int


LISTS = Limits(file_bytes=80 * MB, text_bytes=40 * MB, unpacked_bytes=500 * MB, rows=600_000, cells=5_000_000)
TIMETABLES = Limits(file_bytes=80 * MB, text_bytes=40 * MB, unpacked_bytes=250 * MB, rows=400_000, cells=4_000_000)


class Budget:
    """What one file has used of its limits."""

    def __init__(self, source: str, limits: Limits) -> None:
        self.source, self.limits = source, limits
        self._rows = self._cells = self._characters = self._sheets = 0
        self._tidied: dict[str, str] = {}  # so that a value which many rows have is kept once

    def afresh(self) -> "Budget":
        return Budget(self.source, self.limits)

    def require_bytes(self, size: int, most: int) -> None:
        if size > most:
            raise self.exceeded(say("It is over {most} MB.", most=most // MB))

    def require_unpacked(self, size: int) -> None:
        if size > self.limits.unpacked_bytes:
            raise self.exceeded(say("It is over {most} MB when unpacked.", most=self.limits.unpacked_bytes // MB))

    def spend(self, rows: int = 0, cells: int = 0, characters: int = 0, sheets: int = 0) -> None:
        self._rows += rows
        self._cells += cells
        self._characters += characters
        self._sheets += sheets
        if self._rows > self.limits.rows:
            raise self.exceeded(say("It has over {most} rows.", most=format(self.limits.rows, ",")))
        if self._cells > self.limits.cells:
            raise self.exceeded(say("It has over {most} cells.", most=format(self.limits.cells, ",")))
        if self._characters > self.limits.text_bytes:
            raise self.exceeded(say("It holds over {most} MB of text.", most=self.limits.text_bytes // MB))
        if self._sheets > MOST_SHEETS:
            raise self.exceeded(say("It has over {most} sheets.", most=MOST_SHEETS))

    def line(self, place: Place, cells: list[str], hidden: bool = False) -> Line | None:
        """The row with its cells tidied, or None if it is blank."""
        if len(self._tidied) > _MOST_REMEMBERED:
            self._tidied.clear()
        known = self._tidied
        kept = [
            cell if not cell or isinstance(cell, Cell) else known.get(cell) or known.setdefault(cell, tidy(cell))
            for cell in cells
        ]
        while kept and not kept[-1]:
            kept.pop()
        if not kept:
            return None
        if len(kept) > MOST_COLUMNS:
            raise too_wide(place)
        self.spend(1, len(kept))
        return Line(place.row, kept, hidden)

    def exceeded(self, what: Message) -> BadFile:
        return bad_file(self.source, joined([what, say("That is the limit for one file. Split it, or cut it down.")]))


def too_wide(place: Where) -> BadFile:
    message = say("It has over {most} columns, which is the limit. Delete those to the right.", most=MOST_COLUMNS)
    return bad_file(place, message)
