"""The zip of XML parts in which xlsx and ods are kept. No part is ever held whole, and none may declare a DTD."""

import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from xml.parsers import expat
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from api.tables.grid import BadFile, bad_file
from api.tables.limits import MB, Budget
from register.kernel.message import say

MOST_PARTS = 10_000
_DEEPEST = 100
_MOST_NAMES = 5000  # of elements and attributes
_LONGEST_TAG = 2 * MB
_TAGS_IN_A_CELL = 6
DAMAGE = (BadZipFile, EOFError, OSError, RuntimeError, UnicodeError, zlib.error, lzma.LZMAError)
_UNSOUND = (*DAMAGE, expat.ExpatError, LookupError, ValueError, ArithmeticError)
Attributes = dict[str, str]


def damaged(source: str) -> BadFile:
    cause = say("It is damaged, has a password, or is not an xlsx, xls or ods workbook. Save it again as xlsx or CSV.")
    return bad_file(source, cause)


def open_zip(raw: bytes) -> ZipFile:
    """`zipfile` lists every member at once, and bounds what it unpacks at a time only for the usual two methods."""
    if raw.count(b"PK\x01\x02") > MOST_PARTS:
        raise BadZipFile("It has too many members.")
    archive = ZipFile(io.BytesIO(raw))
    if any(each.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for each in archive.infolist()):
        raise BadZipFile("It is not a plain zip.")
    return archive


class Handler:
    """Is told of a part's elements, by their names without any prefix, and of the text between them."""

    def start(self, name: str, attributes: Attributes) -> None: ...

    def end(self, name: str) -> None: ...

    def text(self, text: str) -> None: ...


class Package:
    def __init__(self, raw: bytes, budget: Budget) -> None:
        self._budget, self._measured, self._tags, self._unpacked = budget, budget.afresh(), 0, 0
        with self._sound():
            self._archive = open_zip(raw)
        self._members = {each.filename.replace("\\", "/").lower(): each for each in self._archive.infolist()}
        # `zipfile` unpacks no more than the size that is declared.
        budget.require_unpacked(sum(each.file_size for each in self._members.values()))

    def has(self, part: str) -> bool:
        return part.lower() in self._members

    def measure(
        self, part: str, row_end: bytes, value: bytes, check: Callable[[bytes], None] = lambda chunk: None
    ) -> None:
        """Refuses a part that is plainly too large, in a small fraction of the time that parsing it would take.

        `value` is a pattern that occurs once in each cell that has one.
        """
        has_value = re.compile(value)
        with self._sound():
            self._unpacked += self._members[part.lower()].file_size
            self._budget.require_unpacked(self._unpacked)  # two sheets may name one part
            for chunk in self._chunks(part):
                self._tags += chunk.count(b"<")
                if self._tags > self._budget.limits.cells * _TAGS_IN_A_CELL:
                    self._measured.spend(cells=self._tags)
                rows = sum(map(bool, map(has_value.search, chunk.split(row_end)[:-1])))
                self._measured.spend(rows, len(has_value.findall(chunk)))
                check(chunk)

    def parse(self, part: str, handler: Handler) -> None:
        names: dict[str, str] = {}
        local: dict[str, str] = {}
        parser, depth, fed = expat.ParserCreate(intern=names), 0, 0
        on_start, on_end = handler.start, handler.end

        def start(name: str, attributes: Attributes) -> None:
            nonlocal depth
            if (depth := depth + 1) > _DEEPEST:
                raise ValueError("The elements are nested too deeply.")
            on_start(local.get(name) or local.setdefault(name, name.rpartition(":")[2]), attributes)

        def end(name: str) -> None:
            nonlocal depth
            depth -= 1
            on_end(local[name])

        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_dtd
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, handler.text
        with self._sound():
            for chunk in self._chunks(part):
                parser.Parse(chunk)
                fed += len(chunk)
                if fed - parser.CurrentByteIndex > _LONGEST_TAG or len(names) > _MOST_NAMES:
                    raise ValueError("No spreadsheet writes such XML.")
            parser.Parse(b"", True)

    def _chunks(self, part: str) -> Iterator[bytes]:
        with self._archive.open(self._members[part.lower()]) as file:
            yield from iter(lambda: file.read(MB), b"")

    @contextmanager
    def _sound(self) -> Iterator[None]:
        try:
            yield
        except _UNSOUND as error:
            raise damaged(self._budget.source) from error


def _refuse_dtd(*declaration: object) -> None:
    """Without a DTD there is no entity to expand, and no outside file to fetch."""
    raise ValueError("It declares a DTD.")
