"""A workbook's cell as the text that it stands for, whichever format it came from."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from math import isfinite
from typing import NamedTuple

from api.tables.grid import Amended, Day, Legacy, LocalDay, MonthFirstDay, Number, Struck, unknown
from api.tables.values import tidy
from register.kernel.message import say

LOCAL_DATE = "dd/mm/yyyy;local"  # stands for the formats that follow the computer's own settings
EPOCHS = {False: datetime(1899, 12, 30), True: datetime(1904, 1, 1)}  # noqa: DTZ001
NO_RESULT = unknown(
    "=", say("Its formula has no saved result. Open the workbook in a spreadsheet program, and save it.")
)
_LEGACY_FONT = re.compile(
    r"kruti|^k ?0[12]\d$|dev ?lys|chanakya|shusha|shivaji|walkman|^(dv|tl|kn|ml|bn|gj|or|pn|tm|as)[bw]*-?tt"
    r"|^dv[bw]+-|^aps[- ]"
    r"|shree[- ]?(dev|lipi|tel|tam|kan|guj|ban)|^(agra|amar|arjun|kundli|richa|yuvraj|krishna|ajay|mfdev\d*)( |$)|^4c"
    r"|akruti(?!.*unicode)|bamini|priyaanka|^anu ?(script|pama)|^nudi(?!.*uni)|sutonny ?mj|^lmg|anmol ?lipi|^brh|xdvng",
    re.IGNORECASE,
)
_DAYS: dict[str, type[Day]] = {"local": LocalDay, "month_first": MonthFirstDay}
_DECORATION = re.compile(r"_.|\*.|\[(?![hms]+\])[^\]]*\]", re.IGNORECASE)  # margins, fills, colours and locales
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_PIECE = re.compile(r'"[^"]*"|\\.|general|.', re.IGNORECASE)


class Look(NamedTuple):
    struck: bool = False
    legacy: bool = False
    number_format: str = ""


PLAIN = Look()
Run = tuple[str, Look]  # a stretch of a cell's text


def is_legacy(font: str) -> bool:
    return bool(_LEGACY_FONT.search(font.strip("'\" ")))


def text_cell(runs: Sequence[Run]) -> str:
    """Of a cell that is struck through in part, the rest is kept."""
    if len(runs) == 1 and not (runs[0][1].struck or runs[0][1].legacy):
        return runs[0][0]
    kept = tidy("".join(text for text, look in runs if not look.struck))
    struck = tidy("".join(text for text, look in runs if look.struck))
    if struck and not any(map(str.isalnum, kept)):
        return Struck(struck)
    if any(look.legacy and not look.struck and re.search("[A-Za-z]", text) for text, look in runs):
        return Legacy(kept)
    return Amended(kept) if struck else kept


def error_cell(text: str) -> str:
    return unknown(text or "#", say("It shows the error {cell}."))


def number_cell(value: float, look: Look, epoch: datetime = EPOCHS[False]) -> str:
    """A date or a time is a number too, which only its format tells apart."""
    kind = _kind(look.number_format)
    if not isfinite(value) or abs(value) >= 1e15:
        why = say("A workbook keeps only 15 digits of a number. Format the column as text, and type it again.")
        cell: str = unknown(str(value), why)
    elif kind == "number" or not 0 <= value < 2_900_000:
        cell = _formatted(value, look.number_format)
    elif kind == "duration" or value < (367 if epoch == EPOCHS[False] else 4):  # 24:20 is a day after the epoch
        minutes, seconds = divmod(round(value * 86400), 60)
        cell = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    else:
        cell = date_cell(epoch + timedelta(seconds=round(value * 86400)), look)
    return Struck(cell) if look.struck else cell


def date_cell(value: date, look: Look) -> str:
    kind = _DAYS.get(_kind(look.number_format), Day)
    text = value.isoformat().removesuffix("T00:00:00")
    if look.struck:
        return Struck(text)
    # A spreadsheet makes 28 March of this year, or 1 March 2028, out of "Mar-28", and shows only what was typed.
    parts = {*_bare(look.number_format)} & {*"dmy"}
    if parts == {*"dm"} or (parts == {*"my"} and value.day == 1):
        return unknown(text, say("Only part of {cell} is shown, so the rest may be made up. Show the whole date."))
    return kind(text)


@lru_cache(maxsize=1024)
def _bare(number_format: str) -> str:
    return _DECORATION.sub("", _LITERAL.sub("", number_format)).partition(";")[0].lower()


@lru_cache(maxsize=1024)
def _kind(number_format: str) -> str:
    if number_format == LOCAL_DATE or re.match(r"\[\$-(F800|x-sysdate)", number_format):
        return "local"
    if "[" in (bare := _bare(number_format)):
        return "duration"
    if re.match(r"\W*mm?\W+d", bare):
        return "month_first"
    return "date" if re.search("[dmhys]", bare) and not re.search("[0#]", re.sub(r"s\.0+", "s", bare)) else "number"


def _formatted(value: float, number_format: str) -> str:
    """With the zeros and the words that its format shows, as 00000 and 0 "min" do. It is never rounded."""
    plain = str(int(value)) if value == int(value) else f"{value:.15g}"
    before, pattern, after = _pattern(number_format)
    text = plain
    if plain.isdecimal() and pattern:
        digits = list(plain.zfill(pattern.count("0")))
        filled = [digits.pop() if piece in "0#" and digits else piece.strip("#") for piece in reversed(pattern)]
        text = "".join([*digits, *reversed(filled)])
    text = tidy(before + text + after)
    return Number(text) if text.lstrip("0") == plain.lstrip("0") else text


@lru_cache(maxsize=1024)
def _pattern(number_format: str) -> tuple[str, list[str], str]:
    """The words before the digits, the places of a whole number's digits with what is between, and the words after."""
    pieces = _PIECE.findall(_DECORATION.sub("", number_format[:255]))
    pieces = pieces[: pieces.index(";")] if ";" in pieces else pieces
    places = [at for at, piece in enumerate(pieces) if piece.lower() in ("0", "#", "?", "general")]
    if not places:
        return "", [], ""
    shown = [_LITERAL.sub(r"\1\2", piece) for piece in pieces]
    first, last = places[0], places[-1] + 1
    is_whole = all(piece in "0#- " or piece[0] in '"\\' for piece in pieces[first:last])
    return "".join(shown[:first]), [each for each in shown[first:last] if each and is_whole], "".join(shown[last:])
