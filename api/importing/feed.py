"""The files of a GTFS zip, read a row at a time. A feed is written by a program, and is too large for `api.tables`."""

import csv
import io
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import Any
from zipfile import ZipFile

from api.tables.grid import Remarks, bad_file
from api.tables.limits import MB, TIMETABLES, Budget
from api.tables.upload import Upload
from api.tables.values import Unfit
from api.tables.workbooks.package import DAMAGE, open_zip

MOST_BYTES = 200 * MB  # of each file, unpacked
MOST_ROWS = 1_000_000
MOST_OTHER_ROWS = 200_000  # in a file other than stop_times.txt and calendar_dates.txt
MOST_LINE_BYTES = 10_000
MOST_FAULTS = 50
_ZIP_AGAIN = "It is damaged, has a password, or is not a plain zip. Fetch it or zip it again."
_READ = {
    f"{name}.txt"
    for name in ("agency", "calendar", "calendar_dates", "frequencies", "routes", "stop_times", "stops", "trips")
}
Columns = Mapping[str, Callable[[str], Any]]  # each with its reader, which may raise Unfit


def is_feed(upload: Upload) -> bool:
    """A workbook is a zip too."""
    try:
        with open_zip(upload.content) as archive:
            return {"[Content_Types].xml", "content.xml"}.isdisjoint(archive.namelist())
    except DAMAGE:
        return upload.name.lower().endswith(".zip")


@contextmanager
def open_feed(upload: Upload, remarks: Remarks, progress: Callable[[int, int], None]) -> Iterator["Feed"]:
    Budget(upload.name, TIMETABLES).require_bytes(len(upload.content), TIMETABLES.file_bytes)
    try:
        archive = open_zip(upload.content)
    except DAMAGE as error:
        raise bad_file(upload.name, _ZIP_AGAIN) from error
    with archive:
        yield Feed(upload.name, archive, remarks, progress)


class Feed:
    def __init__(self, source: str, archive: ZipFile, remarks: Remarks, progress: Callable[[int, int], None]) -> None:
        self.source, self.faults = source, 0
        self._archive, self._remarks, self._progress = archive, remarks, progress
        members = {PurePosixPath(each.filename.replace("\\", "/").lower()): each for each in archive.infolist()}
        folders = [path.parent for path in members if path.name == "stop_times.txt"]
        if len(folders) != 1:
            raise bad_file(source, f"It holds {len(folders) or 'no'} stop_times.txt. Give a zip of one GTFS feed.")
        self._files = {path.name: member for path, member in members.items() if path.parent == folders[0]}
        self._done, self._total = 0, sum(member.file_size for member in self._files.values())
        for name in _READ & self._files.keys():
            self._measure(name)

    def _measure(self, name: str) -> None:
        """Before anything is kept, so that a refusal is cheap."""
        place, member = f"{self.source}, {name}", self._files[name]
        most = MOST_ROWS if name in ("stop_times.txt", "calendar_dates.txt") else MOST_OTHER_ROWS
        if member.file_size > MOST_BYTES:  # `zipfile` unpacks no more than the size that is declared
            raise bad_file(place, f"It is over {MOST_BYTES // MB} MB unpacked. Cut the feed down to your area.")
        try:
            with io.TextIOWrapper(self._archive.open(member), "latin-1") as file:
                ends = sum(chunk.count("\n") for chunk in iter(lambda: file.read(MB), ""))
        except DAMAGE as error:
            raise bad_file(place, _ZIP_AGAIN) from error
        if ends > most + 1:
            raise bad_file(place, f"It has over {most:,} rows. Cut the feed down to your area.")

    def has(self, name: str) -> bool:
        return name in self._files

    def notice(self, name: str, message: str) -> None:
        self._remarks.notice(f"{self.source}, {name}", message)

    def fault(self, name: str, row: int, message: str) -> None:
        self._remarks.fault(f"{self.source}, {name}, row {row}", message)
        self.faults += 1
        if self.faults == MOST_FAULTS:
            raise bad_file(self.source, f"It was not checked beyond these {MOST_FAULTS} faults.")

    def rows(self, name: str, needed: Columns, optional: Columns | None = None) -> Iterator[tuple[int, list[Any]]]:
        """Each sound row's number and values, in the order of the columns given. A blank optional cell is None."""
        lines = self._cells(name)
        first, header = next(lines, (1, []))
        header = [heading.strip().lower() for heading in header]
        if missing := " and ".join(f"`{column}`" for column in needed if column not in header):
            raise bad_file(f"{self.source}, {name}, row {first}", f"The header lacks {missing}.")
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
                except Unfit as error:
                    self.fault(name, row, f"{column}: {error}")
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
            raise bad_file(f"{self.source}, {name}, row {done + 1}", message) from error

    def _lines(self, name: str) -> Iterator[str]:
        place, member = f"{self.source}, {name}", self._files.get(name)
        if member is None:
            raise bad_file(self.source, f"It has no {name}, which a GTFS feed needs.")
        try:
            # Latin-1 leaves the bytes as they are, so that one which is not UTF-8 is found in its own row.
            with io.TextIOWrapper(self._archive.open(member), "latin-1", newline="") as file:
                for row, line in enumerate(iter(lambda: file.readline(MOST_LINE_BYTES + 1), ""), 1):
                    if len(line) > MOST_LINE_BYTES:
                        raise bad_file(f"{place}, row {row}", f"It is over {MOST_LINE_BYTES:,} bytes long.")
                    self._done += len(line)
                    if row % 1000 == 1:
                        self._progress(self._done, self._total)
                    yield line if line.isascii() else line.encode("latin-1").decode("utf-8-sig")
        except UnicodeDecodeError as error:
            raise bad_file(f"{place}, row {row}", "It is not UTF-8 text, which GTFS requires.") from error
        except DAMAGE as error:
            raise bad_file(place, _ZIP_AGAIN) from error
