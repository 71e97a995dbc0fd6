"""Reading dates, and telling the order in which a column of them is written."""

import calendar
import re
from collections.abc import Sequence
from datetime import date
from functools import partial

from babel.dates import format_date

from api.tables.columns import NO_WORDS, Way
from api.tables.grid import Day, LocalDay, MonthFirstDay, shown
from api.tables.values import Unfit
from register.kernel.message import Message, language, say

ORDERS = {
    "day_first": say("Day first"),
    "month_first": say("Month first"),
    "year_first": say("Year first"),
    "swapped": say("Day first, but the spreadsheet swapped day and month"),
}
_HINDI_MONTHS = "जनवरी फरवरी मार्च अप्रैल मई जून जुलाई अगस्त सितंबर अक्टूबर नवंबर दिसंबर"
_MONTHS = {
    spelling: number
    for number, (name, hindi) in enumerate(zip(calendar.month_name[1:], _HINDI_MONTHS.split(), strict=True), 1)
    for spelling in (name.lower(), name[:3].lower(), name[:4].lower(), hindi, hindi.replace("ं", "म्"))
}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b")
_MIDNIGHT = re.compile(r"[ t](0?0:00(:00(\.0+)?)?|12:00(:00)? ?am)$")
_IN_FIGURES = re.compile(r"(\d\d?)[-/. ]+(\d\d?)[-/. ]+\d")
_DATE_LIKE = re.compile(
    r"\d[-/. ]\d\d?[-/. ]\d\d|\b20\d\d\b|\d[A-Za-z]{3}\d|[A-Za-z]{3}[-/. ,']+\d\d\b|^([3-6]\d{4}|20\d{6}|\d{4}20\d\d)$"
)


def day(cell: str, order: str = "day_first") -> date:
    """Day first, as in India, unless it begins with the year or names its month."""
    bare = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", _WEEKDAY.sub("", _MIDNIGHT.sub("", cell.lower())))
    parts = re.findall(r"\d+|(?:[^\W\d]|[\u0900-\u0963])+", bare)
    if len(parts) != 3:
        raise Unfit(cell, say("{cell} is not a whole date. Write it as in 31-03-2027, or format the cell as a date."))
    if parts[0].isdecimal() and (len(parts[0]) == 4 or order == "year_first"):
        parts.reverse()
    elif parts[0] in _MONTHS or (order == "month_first" and parts[1].isdecimal()):
        parts[:2] = parts[1], parts[0]
    if order == "swapped" and _may_be_swapped(cell):
        parts[:2] = parts[1], parts[0]
    number, month, year = parts
    try:
        if len(year) not in (2, 4):
            raise ValueError(year)
        return date(int(year) + (2000 if len(year) == 2 else 0), _MONTHS.get(month) or int(month), int(number))
    except (ValueError, OverflowError):
        if order in ("month_first", "year_first"):
            raise Unfit(cell, say("{cell} is not a date in this column's order. Write it as in 31 Mar 2027.")) from None
        sentence = say("{cell} is not a date with the day first. Write it as in 31-03-2027 or 31 Mar 2027.")
        raise Unfit(cell, sentence) from None


def has_dates(cells: Sequence[str]) -> bool:
    return any(map(_DATE_LIKE.search, cells))


def way_of_dates(heading: str, cells: Sequence[str], chosen: str | None) -> Way:
    """A person's choice settles everything. A heading's hint, such as mm/dd/yyyy, settles the dates that are text."""
    order = chosen or _hinted(heading)
    way = Way(partial(day, order=order or "day_first"), order or "day_first")
    if chosen:
        return way
    typed = [(int(found[1]), int(found[2]), cell) for cell in cells if (found := _IN_FIGURES.match(cell))]
    day_first = next((cell for first, second, cell in typed if second <= 12 < first), None)
    month_first = next((cell for first, second, cell in typed if first <= 12 < second), None)
    either = next((cell for first, second, cell in typed if first != second and max(first, second) <= 12), None)
    if not order and month_first and (day_first or either):
        other = say(
            "{one} has its month first, so the order of day and month in the others, such as {other}, is not certain."
        )
        return way._replace(doubt=other.given(one=shown(month_first), other=shown(either or day_first or "")))
    notice, doubt = _of_date_cells(cells, (day_first or either) if order != "month_first" else None)
    if either and not (order or day_first or notice):
        notice = say("Dates are read day first, so {cell} is in {month}.", cell=shown(either), month=_month(either))
    return way._replace(notice=notice, doubt=doubt)


def _of_date_cells(cells: Sequence[str], typed: str | None) -> tuple[Message, Message]:
    """A notice and a doubt. A computer set to US dates makes 11/02 a date in November, and leaves 25/03 as text."""
    unsure = [cell for cell in cells if _may_be_swapped(cell)]
    if not unsure:
        return NO_WORDS, NO_WORDS
    first = next((cell for cell in unsure if isinstance(cell, MonthFirstDay)), unsure[0])
    all_low = not any(isinstance(cell, Day) and int(cell[8:10]) > 12 for cell in cells)
    if typed and (isinstance(first, MonthFirstDay) or (isinstance(first, LocalDay) and all_low)):
        mixed = say(
            "It mixes text that has the day first, such as {text}, with date cells such as {cell}, whose day and "
            "month the spreadsheet may have swapped."
        )
        return NO_WORDS, mixed.given(text=shown(typed), cell=shown(first))
    if isinstance(first, MonthFirstDay) or (typed and all_low):
        kept = say("Date cells are read as they are stored, so {cell} is in {month}. Check the order of day and month.")
        return kept.given(cell=shown(first), month=_month(first)), NO_WORDS
    return NO_WORDS, NO_WORDS


def _may_be_swapped(cell: str) -> bool:
    return isinstance(cell, Day) and int(cell[8:10]) <= 12 and cell[8:10] != cell[5:7]


def _month(cell: str) -> str:
    return format_date(date(2000, int(re.findall(r"\d+", cell)[1]), 1), "MMMM", locale=language())


def _hinted(heading: str) -> str | None:
    hints = {"year_first": r"yy\W?mm\W?dd", "month_first": r"mm\W?dd\W?yy|\bm\W?d\W?y", "day_first": r"dd\W?mm+\W?yy"}
    return next((order for order, hint in hints.items() if re.search(hint, heading.lower())), None)
