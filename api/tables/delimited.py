"""Splitting text into cells."""

import csv
import io
import re
from collections.abc import Iterator

from api.tables.grid import BadFile, Line

SEPARATORS = ",;\t|"
_SPACE_BEFORE_QUOTE = re.compile(r'[\xa0\u202f]+(?=")')


def split(text: str, separator: str, source: str) -> Iterator[Line]:
    """Each row is numbered by the line on which it begins."""
    physical = io.StringIO(_SPACE_BEFORE_QUOTE.sub(" ", text.replace("\ufeff", "")).rstrip("\x1a\x00"), newline="")
    lines = physical.readlines()
    reader, done = csv.reader(lines, delimiter=separator, skipinitialspace=True), 0
    try:
        for cells in reader:
            if reader.line_num > done + 1 or reader.line_num == len(lines):
                _require_closed_quotes(lines[done : reader.line_num], separator)
            yield Line(done + 1, cells)
            done = reader.line_num
    except csv.Error as error:
        message = "A quotation mark is not closed, or a cell is far too long. Check the quotation marks in that row."
        raise BadFile(f"{source}, row {done + 1}: {message}") from error


def _require_closed_quotes(lines: list[str], separator: str) -> None:
    """Left open, a quotation mark would swallow the rows below it."""
    tight = [re.sub(r'"[ \xa0]+', '"', line) for line in lines]
    list(csv.reader(tight, delimiter=separator, skipinitialspace=True, strict=True))
