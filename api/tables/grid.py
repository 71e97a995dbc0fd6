"""Cells before they have a meaning, and what is said about them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from register.kernel.errors import RegisterError
from register.kernel.message import Message, Words, counted, joined, listed, say

MOST_FAULTS = 1000


class Cell(str):
    """A workbook's cell, of which more is known than its text."""

    __slots__ = ()


class Number(Cell):
    """A bare number. 0.25 may be a quarter of a day, and is never 00:25."""

    __slots__ = ()


class Day(Cell):
    """A date cell, written as 2027-03-31."""

    __slots__ = ()


class LocalDay(Day):
    """One that each computer shows in its own order."""

    __slots__ = ()


class MonthFirstDay(Day):
    """One that is shown with its month first, in figures."""

    __slots__ = ()


class Struck(Cell):
    """All of it is struck through."""

    __slots__ = ()


class Amended(Cell):
    """What is left of a cell, part of which is struck through."""

    __slots__ = ()


class Legacy(Cell):
    """Latin letters that look like an Indian script only in a font such as Kruti Dev."""

    __slots__ = ()


class Unknown(Cell):
    """It holds no value to read."""

    why: Message


def unknown(text: str, why: Message) -> Unknown:
    cell = Unknown(text)
    cell.why = why
    return cell


class Line(NamedTuple):
    """Its cells are tidy, and the last is not blank."""

    number: int
    cells: list[str]
    hidden: bool = False

    def cell(self, at: int) -> str:
        return self.cells[at] if at < len(self.cells) else ""


class Grid(NamedTuple):
    source: Words  # the file, and the sheet where it has them
    lines: list[Line]
    sheet: str = ""
    hidden_columns: frozenset[int] = frozenset()


class Place(NamedTuple):
    source: Words
    row: int


Where = Words | Place


def in_words(place: Where) -> Words:
    return say("{file}, row {row}", file=place.source, row=place.row) if isinstance(place, Place) else place


def remark(place: Where, message: Words) -> Message:
    return joined([in_words(place), message], ": ")


class BadFile(RegisterError):
    """A file cannot be used as it is. Each fault names its place and its cause."""

    def __init__(self, *faults: Message, heading: str = "") -> None:
        super().__init__("\n  ".join(filter(None, [heading, *map(str, faults)])))
        self.faults = list(faults)


def bad_file(place: Where, message: Words) -> BadFile:
    return BadFile(remark(place, message))


@dataclass
class Remarks:
    """Faults are gathered, so that one run shows all that must be put right."""

    faults: list[Message] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)
    on_command_line: bool = True

    @property
    def full(self) -> bool:
        return len(self.faults) > MOST_FAULTS

    def fault(self, place: Where, *parts: Words) -> None:
        """The parts before the last say which column it is in."""
        if len(self.faults) == MOST_FAULTS:
            self.faults.append(say("Nothing was checked beyond these {count} faults.", count=MOST_FAULTS))
        elif not self.full:
            self.faults.append(remark(place, joined(parts, ": ")))

    def notice(self, place: Where, *parts: Words) -> None:
        self.notices.append(remark(place, joined(parts, ": ")))

    def option(self, typed: str) -> str | None:
        """An option that would settle a matter, for those who have a command line to type it on."""
        return typed if self.on_command_line else None

    def require_no_faults(self, outcome: str) -> None:
        if faults := list({str(fault): fault for fault in self.faults}.values()):
            heading = f"{outcome} Put {'this' if len(faults) == 1 else f'these {len(faults)}'} right:"
            raise BadFile(*faults, heading=heading)


def shown(cell: str) -> str:
    """A cell as a message quotes it: short, and harmless to a terminal."""
    text = "".join(each if each.isprintable() or each in "\u200c\u200d" else "\ufffd" for each in cell[:60])
    return f"'{text}{'…' if len(cell) > 60 else ''}'"


def rows_numbered(numbers: Sequence[int]) -> Message:
    return counted(len(numbers), "row {numbers}", "rows {numbers}", numbers=listed(numbers, most=20))
