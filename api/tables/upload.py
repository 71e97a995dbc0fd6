"""A file to be read, and what a person has said about how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from api.tables.grid import Remarks
from api.tables.limits import Limits

IGNORE = "ignore"


class Choice(NamedTuple):
    """What a column holds, or IGNORE. `unit` is one of that field's `units`."""

    field: str
    unit: str | None = None


@dataclass(frozen=True)
class Correction:
    """Of one sheet. What it leaves out is worked out from the file."""

    kind: str | None = None  # or IGNORE
    header_row: int | None = None
    columns: Mapping[int, Choice] = field(default_factory=dict)  # by position, from 0


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes
    corrections: Mapping[str, Correction] = field(default_factory=dict)  # by sheet, which in a CSV is ""
    encoding: str | None = None
    headings: Mapping[str, Choice] = field(default_factory=dict)  # for a column with that heading, in any sheet
    kind: str | None = None  # the only kind of table that is wanted from it


def uploaded(
    path: Path,
    limits: Limits,
    remarks: Remarks,
    encoding: str | None = None,
    headings: Mapping[str, Choice] | None = None,
    kind: str | None = None,
) -> Upload | None:
    """A file on this machine. No more of it is read than shows that it is too large."""
    try:
        with path.open("rb") as file:
            return Upload(str(path), file.read(limits.file_bytes + 1), {}, encoding, headings or {}, kind)
    except OSError as error:
        remarks.fault(str(path), f"{error.strerror}.")
        return None
