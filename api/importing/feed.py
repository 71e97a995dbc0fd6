"""The files of a GTFS zip, read a row at a time. A feed is written by a program, and is too large for `api.tables`."""

import csv
import io
import lzma
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any
from zipfile import BadZipFile, ZipFile

from api.tables.grid import BadFile, Remarks, shown

MOST_BYTES = 200 * 2**20  # of each file, unpacked
MOST_ROWS = 1_000_000
MOST_LINE_BYTES = 10_000
MOST_FAULTS = 50
_DAMAGE = (BadZipFile, EOFError, OSError, RuntimeError, UnicodeError, zlib.error, lzma.LZMAError)
_ZIP_AGAIN = "It is damaged, has a password, or is not a plain zip. Fetch it or zip it again."
Columns = Mapping[str, Callable[[str], Any]]  # each with its reader, whose ValueError follows the quoted cell


def is_feed(path: Path) -> bool:
    """A workbook is a zip too."""
    try:
        with ZipFile(path) as archive:
            return "[Content_Types].xml" not in archive.namelist()
    except _DAMAGE:
        return path.suffix.lower() == ".zip" and path.is_file()


@contextmanager
def open_feed(path: Path, remarks: Remarks, progress: Callable[[int, int], None]) -> Iterator["Feed"]:
    try:
        archive = ZipFile(path)
    except _DAMAGE as error:
        raise BadFile(f"{path}: {getattr(error, 'strerror', None) or _ZIP_AGAIN}") from error
    with archive:
        yield Feed(str(path), archive, remarks, progress)


class Feed:
    def __init__(self, source: str, archive: ZipFile, remarks: Remarks, progress: Callable[[int, int], None]) -> None:
        self.source, self.faults = source, 0
        self._archive, self._remarks, self._progress = archive, remarks, progress
        members = {PurePosixPath(each.filename.replace("\\", "/").lower()): each for each in archive.infolist()}
        folders = [path.parent for path in members if path.name == "stop_times.txt"]
        if len(folders) != 1:
            raise BadFile(f"{source}: It holds {len(folders) or 'no'} stop_times.txt. Give a zip of one GTFS feed.")
        self._files = {path.name: member for path, member in members.items() if path.parent == folders[0]}
        self._done, self._total = 0, sum(member.file_size for member in self._files.values())

    def has(self, name: str) -> bool:
        return name in self._files

    def notice(self, name: str, message: str) -> None:
        self._remarks.notice(f"{self.source}, {name}", message)

    def fault(self, name: str, row: int, message: str) -> None:
        self._remarks.fault(f"{self.source}, {name}, row {row}", message)
        self.faults += 1
        if self.faults == MOST_FAULTS:
            raise BadFile(f"{self.source}: It was not checked beyond these {MOST_FAULTS} faults.")

    def rows(self, name: str, needed: Columns, optional: Columns | None = None) -> Iterator[tuple[int, list[Any]]]:
        """Each sound row's number and values, in the order of the columns given. A blank optional cell is None."""
        lines = self._cells(name)
        first, header = next(lines, (1, []))
        header = [heading.strip().lower() for heading in header]
        if missing := " and ".join(f"`{column}`" for column in needed if column not in header):
            raise BadFile(f"{self.source}, {name}, row {first}: The header lacks {missing}.")
        columns = [
            (column, header.index(column) if column in header else MOST_LINE_BYTES, read)
            for column, read in {**needed, **(optional or {})}.items()
        ]
        for row, cells in lines:
            values = []
            for column, at, read in columns:
                cell = cells[at].strip() if at < len(cells) else ""
                if not cell and column in needed:
                    self.fault(name, row, f"{column}: It is blank, and is needed.")
                    continue
                try:
                    values.append(read(cell) if cell else None)
                except ValueError as error:
                    self.fault(name, row, f"{column}: {shown(cell)} {error}")
            if len(values) == len(columns):
                yield row, values

    def _cells(self, name: str) -> Iterator[tuple[int, list[str]]]:
        reader, done = csv.reader(self._lines(name), skipinitialspace=True, strict=True), 0
        try:
            for cells in reader:
                if any(map(str.strip, cells)):
                    yield done + 1, cells
                done = reader.line_num
        except csv.Error as error:
            message = "A quotation mark is not closed, or is out of place. Check those in that row."
            raise BadFile(f"{self.source}, {name}, row {done + 1}: {message}") from error

    def _lines(self, name: str) -> Iterator[str]:
        place, member = f"{self.source}, {name}", self._files.get(name)
        if member is None:
            raise BadFile(f"{self.source}: It has no {name}, which a GTFS feed needs.")
        if member.file_size > MOST_BYTES:  # `zipfile` unpacks no more than the size that is declared
            raise BadFile(f"{place}: It is over {MOST_BYTES // 2**20} MB unpacked. Cut the feed down to your area.")
        try:
            # Latin-1 leaves the bytes as they are, so that one which is not UTF-8 is found in its own row.
            with io.TextIOWrapper(self._archive.open(member), "latin-1", newline="") as file:
                for row, line in enumerate(iter(lambda: file.readline(MOST_LINE_BYTES + 1), ""), 1):
                    if len(line) > MOST_LINE_BYTES:
                        raise BadFile(f"{place}, row {row}: It is over {MOST_LINE_BYTES:,} bytes long.")
                    if row > MOST_ROWS + 1:
                        raise BadFile(f"{place}: It has over {MOST_ROWS:,} rows. Cut the feed down to your area.")
                    self._done += len(line)
                    if row % 1000 == 1:
                        self._progress(self._done, self._total)
                    yield line if line.isascii() else line.encode("latin-1").decode("utf-8-sig")
        except UnicodeDecodeError as error:
            raise BadFile(f"{place}, row {row}: It is not UTF-8 text, which GTFS requires.") from error
        except _DAMAGE as error:
            raise BadFile(f"{place}: {_ZIP_AGAIN}") from error
