"""From a text file's bytes to its characters."""

import codecs
import re

from api.tables.grid import Place, Remarks, bad_file, shown
from register.kernel.message import Message, joined, say

# UTF-32's marks come first, since one begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# What English text in Windows-1252 does not hold, and another code page read as that one soon does.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0À-ÖØ-öø-ÿ‘’“”–—…•°·£€½]|[À-ÿ]{3}|[a-z][À-Þ]|[A-Za-z][‘“”•°·£€½][A-Za-z]"  # noqa: RUF001
)
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\x9f\xa1-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19]")


def decode(raw: bytes, source: str, encoding: str | None, remarks: Remarks) -> str:
    """What the file marks comes first, then UTF-8 that is sound, and only then `encoding`.

    So one --encoding does no harm to the other files that are given with it.
    """
    fix = say('Save the file as "CSV UTF-8"[, or name its encoding, as in {option}].')
    fix = fix.given(option=remarks.option("--encoding cp1252"))
    marked = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None) or _unmarked_utf16(raw)
    if marked:
        return _strictly(raw, marked, source, say('The file is damaged there. Save it again as "CSV UTF-8".'))
    if len(_BINARY.findall(raw[:1000].rstrip(b"\x00"))) > 5:
        raise bad_file(source, say("It is not CSV, JSON, xlsx, xls or ods. Save it as one of those."))
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        pass
    if encoding:
        return _strictly(raw, encoding, source, fix)
    if _UTF8_SEQUENCE.search(raw):
        return _strictly(raw, "utf-8", source, fix)
    return _as_windows_saves_it(raw, source, fix, remarks)


def _unmarked_utf16(raw: bytes) -> str | None:
    """Separators, digits and column names are ASCII, whose every other byte is then zero."""
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if max(even, odd) <= max(len(raw[:2000]) // 10, 10 * min(even, odd)):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _strictly(raw: bytes, encoding: str, source: str, fix: Message) -> str:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        place = Place(source, count_lines(raw[: error.start].decode(encoding, "replace")))
        raise bad_file(place, joined([say("It is not {encoding} text.", encoding=encoding.upper()), fix])) from error
    except LookupError as error:
        raise bad_file(source, say("There is no text encoding {encoding}.", encoding=shown(encoding))) from error


def _as_windows_saves_it(raw: bytes, source: str, fix: Message, remarks: Remarks) -> str:
    """Windows in India saves "CSV" in code page 1252. Text that reads oddly in it is not guessed at."""
    text = raw.decode("cp1252", "replace")
    if odd := _NOT_WESTERN.search(text):
        row, line = _line_of(odd)
        unclear = say("{line} is not UTF-8, and its code page is unclear. It may be in a legacy font.", line=line)
        raise bad_file(Place(source, row), joined([unclear, fix]))
    row, line = _line_of(next(re.finditer(r"[^\x00-\x7f]", text)))
    assumed = say("Read as Windows-1252, so row {row} is {line}.[ If it is not, give {option}.]")
    remarks.notice(source, assumed.given(row=row, line=line, option=remarks.option("--encoding")))
    return text


def _line_of(found: re.Match[str]) -> tuple[int, str]:
    before = found.string[: found.start()]
    start = max(before.rfind("\n"), before.rfind("\r")) + 1
    return count_lines(before), shown(re.split("[\r\n]", found.string[start : start + 100])[0])


def count_lines(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n") + 1
