"""Reading one cell. Each function raises ValueError, whose message follows the quoted cell."""

import calendar
import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from typing import TypeVar

from api.tables.grid import Number

T = TypeVar("T")
MOST_HOURS = 72
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad]")  # joiners stay: Indian scripts need them
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([0-9]+|[-=+@].*)""")  # how spreadsheets are told to leave a cell alone
_MONTHS = {
    spelling: number
    for number, name in enumerate(calendar.month_name[1:], 1)
    for spelling in (name.lower(), name[:3].lower(), name[:4].lower())
}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b")
_MIDNIGHT = re.compile(r"[ t](0?0:00(:00(\.0+)?)?|12:00(:00)? ?am)$")
_TIME = re.compile(r"(?:(\d{1,2})[:.h](\d\d)(?::(\d\d)(?:\.0+)?)?|(\d\d)(\d\d)) ?(?:([ap])\.?m\.?|hrs?\.?|hours)?")
_FLAGS = dict.fromkeys(("yes", "y", "true", "t", "1"), True) | dict.fromkeys(("no", "n", "false", "f", "0"), False)


def tidy(cell: str) -> str:
    """Without stray spaces and invisible marks. A cell that needs no tidying is returned itself."""
    tidied = " ".join(_INVISIBLE.sub("", cell).split())
    # Joins accents that were saved apart. NFC would also split letters such as U+095C, which stay as typed.
    tidied = min(tidied, unicodedata.normalize("NFC", tidied), key=len)
    if kept := _KEPT_AS_TEXT.fullmatch(tidied):
        tidied = kept[1] or kept[2] or ""
    return cell if tidied == cell else tidied


def key(words: str) -> str:
    """What is left of a name once case, spaces and punctuation are set aside."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", words).casefold())


def text(cell: str) -> str:
    if any(unicodedata.category(character) == "Cc" for character in cell):
        raise ValueError("holds a control character. Type it again.")
    if "\ufffd" in cell or re.search("à[¤-µ]|â€|Ã[\xa1-\xbf]", cell):
        raise ValueError("was garbled by an earlier save in the wrong encoding. Take it again from the original.")
    return cell


def code(cell: str) -> str:
    return unicodedata.normalize("NFKC", identifier(cell)).upper()


def identifier(cell: str) -> str:
    """Text, though it may look like a number."""
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", cell):
        raise ValueError("has been rounded by a spreadsheet. Format the column as text, and type it again.")
    return re.sub(r"^(\d+)\.0$", r"\1", text(cell))


def several(cell: str) -> list[str]:
    return [each for each in re.split(r"[\s,;|/+&]+", cell) if each]


def codes(cell: str) -> list[str]:
    return [code(each) for each in several(cell)]


def measured(read: Callable[[str], T], *units: str) -> Callable[[str], T]:
    """A number that may have its unit written after it."""
    unit = re.compile(rf" ?({'|'.join(units)})s?\.?$", re.IGNORECASE)
    return lambda cell: read(unit.sub("", cell))


def whole(cell: str) -> int:
    if not (found := re.fullmatch(r"\+?(\d{1,9})(?:[.,]0{1,2})?", cell)):
        raise ValueError("is not a whole number. Write digits alone.")
    return int(found[1])


def decimal(cell: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
        raise ValueError("may have a decimal comma or a thousands comma. Write it with a point, or with neither.")
    if not re.fullmatch(r"\+?(\d{1,9}([.,]\d*)?|[.,]\d+)([eE][-+]?\d\d?)?", cell):
        raise ValueError("is not a number. Write it as in 7.5.")
    return float(cell.replace(",", "."))


def flag(cell: str) -> bool:
    if key(cell) not in _FLAGS:
        raise ValueError("is neither yes nor no.")
    return _FLAGS[key(cell)]


def one_of(*names: str, also: Mapping[str, str] | None = None) -> Callable[[str], str]:
    """Any of the names, however it is spaced or capitalised. `also` maps other spellings to them."""
    known = {key(name): name for name in names} | {key(other): name for other, name in (also or {}).items()}

    def read(cell: str) -> str:
        if key(cell) not in known:
            raise ValueError(f"is not one of: {', '.join(names)}.")
        return known[key(cell)]

    return read


def day(cell: str) -> date:
    """Day first, as in India, unless it begins with the year or names its month."""
    bare = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", _WEEKDAY.sub("", _MIDNIGHT.sub("", cell.lower())))
    parts = re.findall(r"\d+|[^\W\d]+", bare)
    if len(parts) != 3:
        raise ValueError("is not a whole date. Write it as in 31-03-2027, or format the cell as a date.")
    if len(parts[0]) == 4 and parts[0].isdecimal():
        parts.reverse()
    elif parts[0] in _MONTHS:
        parts[:2] = parts[1], parts[0]
    number, month, year = parts
    try:
        if len(year) not in (2, 4):
            raise ValueError(year)
        return date(int(year) + (2000 if len(year) == 2 else 0), _MONTHS.get(month) or int(month), int(number))
    except (ValueError, OverflowError):
        raise ValueError("is not a date with the day first. Write it as in 31-03-2027 or 31 Mar 2027.") from None


def order_in_doubt(cells: list[str]) -> str | None:
    """How a column of dates was read, where none of them shows that the day comes first."""
    dates = [found for cell in cells if (found := re.match(r"(\d\d?)[-/. ]+(\d\d?)[-/. ]+\d", cell))]
    if not all(1 <= int(part) <= 12 for found in dates for part in found.groups()):
        return None
    for found in dates:
        if int(found[1]) != int(found[2]):
            return f"Dates are read day first, so {found.string!r} is in {date(2000, int(found[2]), 1):%B}."
    return None


def time_of_day(cell: str) -> timedelta:
    """Since midnight. Hours of 24 and over are on the days that follow."""
    if isinstance(cell, Number) and not re.fullmatch(r"\d{4}", cell):
        raise ValueError("is a number, which could stand for several times. Format the cell as a time.")
    if found := _TIME.fullmatch(cell.lower()):
        half = found[6]
        hours, minutes, seconds = int(found[1] or found[4]), int(found[2] or found[5]), int(found[3] or 0)
        if minutes < 60 and seconds < 60 and (1 <= hours <= 12 if half else hours < MOST_HOURS):
            hours = hours % 12 + (12 if half == "p" else 0) if half else hours
            return timedelta(hours=hours, minutes=minutes, seconds=seconds)
    raise ValueError("is not a time. Write it as in 17:05, or 24:20 for the next day.")
