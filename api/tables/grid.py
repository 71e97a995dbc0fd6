"""Cells before they have a meaning, and what is said about them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from register.kernel.errors import RegisterError


class Number(str):
    """A workbook's cell that holds a bare number. 0.25 may be a quarter of a day, and is never 00:25."""


class Unknown(str):
    """A workbook's cell that holds no value to read. Its text says why."""


class Line(NamedTuple):
    number: int
    cells: list[str]


class Grid(NamedTuple):
    source: str  # the file, and the sheet where it has them
    lines: list[Line]
    sheet: str = ""


class BadFile(RegisterError):
    """A file cannot be used as it is. The message names each place and its cause."""


@dataclass
class Remarks:
    """Faults are gathered, so that one run shows all that must be put right."""

    faults: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def fault(self, place: str, message: str) -> None:
        self.faults.append(f"{place}: {message}")

    def notice(self, place: str, message: str) -> None:
        self.notices.append(f"{place}: {message}")

    def require_no_faults(self, outcome: str) -> None:
        if faults := list(dict.fromkeys(self.faults)):
            heading = f"{outcome} Put {'this' if len(faults) == 1 else f'these {len(faults)}'} right:"
            raise BadFile("\n  ".join([heading, *faults]))


def shown(cell: str) -> str:
    """A cell as a message quotes it: short, and harmless to a terminal."""
    text = "".join(character if character.isprintable() else "\ufffd" for character in cell[:60])
    return f"'{text}{'…' if len(cell) > 60 else ''}'"
