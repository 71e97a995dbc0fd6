"""Splitting text into cells."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from api.tables.decoding import count_lines
from api.tables.grid import BadFile, Line, Place, bad_file
from api.tables.header import HEADER_WITHIN
from api.tables.limits import MOST_COLUMNS, MOST_ROW_CHARACTERS, Budget, too_wide
from register.kernel.message import say

SEPARATORS = ",;\t|"
MOST_LINES = 2**21  # with the blank ones, of which a spreadsheet may write a whole sheetful
_SPACE_BEFORE_QUOTE = re.compile(r'[\xa0\u202f](?<![\xa0\u202f]{2})[\xa0\u202f]*+(?=")')
_PHYSICAL = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")
_LOOKED_AT = 2**18  # characters, to find the separator
Fit = Callable[[Sequence[Line]], tuple[bool, int]]


def lines(text: str, budget: Budget, fit: Fit) -> list[Line]:
    """The separator is the one that gives the best header."""
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if '\xa0"' in text or '\u202f"' in text:
        text = _SPACE_BEFORE_QUOTE.sub(" ", text)
    if (count := count_lines(text)) > MOST_LINES:
        budget.spend(rows=count)
    top = text[:_LOOKED_AT]
    separator = max(SEPARATORS, key=lambda each: (fit(_first_lines(top, each, budget)), top.count(each)))
    _measure(text, separator, budget.afresh())
    return list(_lines(text, separator, budget))


def _first_lines(text: str, separator: str, budget: Budget) -> list[Line]:
    found: list[Line] = []
    with suppress(BadFile):
        for line in islice(_lines(text, separator, budget.afresh()), HEADER_WITHIN + 1):
            found.append(line)
    return found


def _measure(text: str, separator: str, budget: Budget) -> None:
    for number, cells in _split(text, separator, budget.source):
        while not cells[-1]:
            cells.pop()
        if "".join(cells[MOST_COLUMNS:]).strip():
            raise too_wide(Place(budget.source, number))
        budget.spend(1, len(cells))


def _lines(text: str, separator: str, budget: Budget) -> Iterator[Line]:
    for number, cells in _split(text, separator, budget.source):
        if line := budget.line(Place(budget.source, number), cells):
            yield line


def _split(text: str, separator: str, source: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that has anything in it, numbered by the line on which it begins."""
    taken: list[str] = []  # the lines of the row in hand
    start = end = done = 0

    def physical() -> Iterator[str]:
        nonlocal end
        for found in _PHYSICAL.finditer(text):
            if (end := found.end()) - start > MOST_ROW_CHARACTERS:
                raise csv.Error
            taken.append(found[0])
            yield taken[-1]

    try:
        for cells in csv.reader(physical(), delimiter=separator, skipinitialspace=True):
            if len(taken) > 1 or end == len(text):
                _require_closed_quotes(taken, separator)
            if any(cells):
                yield done + 1, cells
            done, start = done + len(taken), end
            taken.clear()
    except csv.Error as error:
        cause = say(
            "A quotation mark is not closed, or the row is far too long. Check the quotation marks in that row."
        )
        raise bad_file(Place(source, done + 1), cause) from error


def _require_closed_quotes(lines: list[str], separator: str) -> None:
    """Left open, a quotation mark would swallow the rows below it."""
    tight = [re.sub(r'"[ \xa0]+', '"', line) for line in lines]
    list(csv.reader(tight, delimiter=separator, skipinitialspace=True, strict=True))
