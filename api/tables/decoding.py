"""From a text file's bytes to its characters."""

import codecs
import re

from api.tables.grid import BadFile, Remarks, shown

# UTF-32's marks come first, since one begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LINE_END = re.compile(r"\r\n|\r|\n")
# What English text in Windows-1252 does not hold, and another code page read as that one soon does.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0À-ÖØ-öø-ÿ‘’“”–—…•°·£€½]|[À-ÿ]{3}|[a-z][À-Þ]|[A-Za-z][‘“”•°·£€½][A-Za-z]"  # noqa: RUF001
)
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\x9f\xa1-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19]")
_FIX = 'Save the file as "CSV UTF-8", or name its encoding, as in --encoding cp1252.'


def decode(raw: bytes, source: str, encoding: str | None, remarks: Remarks) -> str:
    """What the file marks comes first, then UTF-8 that is sound, and only then `encoding`.

    So one --encoding does no harm to the other files that are given with it.
    """
    marked = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None) or _unmarked_utf16(raw)
    if marked:
        return _strictly(raw, marked, source, 'The file is damaged there. Save it again as "CSV UTF-8".')
    if raw.startswith(b"%PDF") or len(_BINARY.findall(raw.rstrip(b"\x00")[:1000])) > 5:
        raise BadFile(f"{source}: It is neither CSV nor xlsx. Save it as one of those.")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        pass
    if encoding:
        return _strictly(raw, encoding, source, _FIX)
    if _UTF8_SEQUENCE.search(raw):
        return _strictly(raw, "utf-8", source, _FIX)
    return _as_windows_saves_it(raw, source, remarks)


def _unmarked_utf16(raw: bytes) -> str | None:
    """Separators, digits and column names are ASCII, whose every other byte is then zero."""
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if max(even, odd) <= max(len(raw[:2000]) // 10, 10 * min(even, odd)):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _strictly(raw: bytes, encoding: str, source: str, fix: str) -> str:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        row = len(_LINE_END.split(raw[: error.start].decode(encoding, "replace")))
        raise BadFile(f"{source}, row {row}: It is not {encoding.upper()} text. {fix}") from error


def _as_windows_saves_it(raw: bytes, source: str, remarks: Remarks) -> str:
    """Windows in India saves "CSV" in code page 1252. Text that reads oddly in it is not guessed at."""
    text = raw.decode("cp1252", "replace")
    unusual = [(row, line) for row, line in enumerate(_LINE_END.split(text), 1) if not line.isascii()]
    for row, line in unusual:
        if _NOT_WESTERN.search(line):
            raise BadFile(f"{source}, row {row}: {shown(line)} is not UTF-8, and its code page is unclear. {_FIX}")
    row, line = unusual[0]
    remarks.notice(source, f"Read as Windows-1252, so row {row} is {shown(line)}. If it is not, give --encoding.")
    return text
