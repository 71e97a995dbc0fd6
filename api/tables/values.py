"""Reading one cell. Each function raises Unfit, whose message quotes the cell."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import NamedTuple

from api.tables.grid import Number, shown
from register.kernel.message import Message, Parameter, say

MOST_HOURS = 72
DITTO = re.compile(r"""[-–] ?(do|वही|तदैव) ?[-–]|do\.|ditto|same as above|["”〃]|''|,,""", re.IGNORECASE)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad]")  # joiners stay: Indian scripts need them
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([0-9]+|[-=+@].*)""")  # how spreadsheets are told to leave a cell alone
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_TIME = re.compile(r"(?:(\d{1,2})[:.h](\d\d)(?::(\d\d)(?:\.0+)?)?|(\d\d)(\d\d)) ?(?:([ap])\.?m\.?|hrs?\.?|hours)?")
_YES = ("yes", "y", "true", "t", "1", "हाँ", "हां", "✓", "✔")
_NO = ("no", "n", "false", "f", "0", "नहीं", "नही", "✗", "✘")


class Unfit(ValueError):
    """A cell cannot be what its column holds. The sentence has `{cell}` where it is to be quoted."""

    def __init__(self, cell: str, sentence: Message, **parameters: Parameter) -> None:
        self.message = sentence.given(cell=shown(cell), **parameters)
        super().__init__(self.message)


class Dropped(NamedTuple):
    """What a reader gives for a cell that is left out with a notice. The sentence has `{rows}` in it."""

    why: Message
    whole_row: bool = False


def tidy(cell: str) -> str:
    """Without stray spaces and invisible marks. A cell that needs no tidying is returned itself."""
    if cell.isascii() and cell.isalnum():
        return cell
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
    if _CONTROL.search(cell):
        raise Unfit(cell, say("{cell} holds a control character. Type it again."))
    if "\ufffd" in cell or re.search("à[¤-µ]|â€|Ã[\xa1-\xbf]", cell):
        raise Unfit(
            cell, say("{cell} was garbled by an earlier save in the wrong encoding. Take it again from the original.")
        )
    return str(cell)


def code(cell: str) -> str:
    return unicodedata.normalize("NFKC", identifier(cell)).upper().removesuffix(".")


def identifier(cell: str) -> str:
    """Text, though it may look like a number."""
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", cell):
        raise Unfit(
            cell, say("{cell} has been rounded by a spreadsheet. Format the column as text, and type it again.")
        )
    return re.sub(r"^(\d+)\.0$", r"\1", text(cell))


def several(cell: str) -> list[str]:
    return [each for each in re.split(r"[\s,;|/+&]+", cell) if each]


def codes(cell: str) -> list[str]:
    """As in AKE BKU, or Akanapet (AKE), Bhiknur (BKU)."""
    named = re.fullmatch(r"([^()]{5,}\([A-Z]{1,8}\))+\.?", cell) and not cell.isupper()
    return re.findall(r"\(([A-Z]+)\)", cell) if named else [code(each) for each in several(cell)]


def station(cell: str) -> str:
    """A code, which may be in brackets after the station's name."""
    found = re.fullmatch(r"[^()]+\(([A-Z]{1,8})\)", cell)
    return found[1] if found else code(cell)


def whole(cell: str) -> int:
    if not (found := re.fullmatch(r"\+?(\d{1,9})(?:[.,]0{1,2})?", cell)):
        raise Unfit(cell, say("{cell} is not a whole number. Write digits alone."))
    return int(found[1])


def decimal(cell: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
        raise Unfit(
            cell, say("{cell} may have a decimal comma or a thousands comma. Write it with a point, or with neither.")
        )
    if not re.fullmatch(r"\+?(\d{1,9}([.,]\d*)?|[.,]\d+)([eE][-+]?\d\d?)?", cell):
        raise Unfit(cell, say("{cell} is not a number. Write it as in 7.5."))
    return float(cell.replace(",", "."))


def flag(cell: str) -> bool:
    if (word := cell if cell in _YES + _NO else key(cell)) not in _YES + _NO:
        raise Unfit(cell, say("{cell} is neither yes nor no."))
    return word in _YES


def one_of(*names: str, also: Mapping[str, str] | None = None) -> Callable[[str], str]:
    """Any of the names, however it is spaced or capitalised. `also` maps other spellings to them."""
    known = {key(name): name for name in names} | {key(other): name for other, name in (also or {}).items()}

    def read(cell: str) -> str:
        if key(cell) not in known:
            raise Unfit(cell, say("{cell} is not one of: {names}."), names=", ".join(names))
        return known[key(cell)]

    return read


def time_of_day(cell: str) -> timedelta:
    """Since midnight. Hours of 24 and over are on the days that follow."""
    if isinstance(cell, Number) and not re.fullmatch(r"\d{4}", cell):
        raise Unfit(cell, say("{cell} is a number, which could stand for several times. Format the cell as a time."))
    if found := _TIME.fullmatch(cell.lower()):
        half = found[6]
        hours, minutes, seconds = int(found[1] or found[4]), int(found[2] or found[5]), int(found[3] or 0)
        if minutes < 60 and seconds < 60 and (1 <= hours <= 12 if half else hours < MOST_HOURS):
            hours = hours % 12 + (12 if half == "p" else 0) if half else hours
            return timedelta(hours=hours, minutes=minutes, seconds=seconds)
    raise Unfit(cell, say("{cell} is not a time. Write it as in 17:05, or 24:20 for the next day."))
