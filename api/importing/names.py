"""Columns of names and ids, and what goes wrong with them in an office's files."""

import re
from collections import Counter
from collections.abc import Sequence

from api.tables import values
from api.tables.columns import Column, Way
from api.tables.grid import Legacy, shown
from api.tables.values import Dropped
from api.tables.words import is_latin, phrase, words
from register.kernel.message import say

LANGUAGES = "hindi telugu tamil kannada malayalam marathi gujarati bengali odia punjabi urdu assamese"
_LEGACY = Dropped(
    say("Left out, since it is in Latin letters or a legacy font such as Kruti Dev: {rows}. Type it in Unicode.")
)
_VACANT = Dropped(say("Left out as a vacant post: {rows}."), whole_row=True)


class LocalName(Column):
    def way(self, heading: str, cells: Sequence[str], unit: str | None) -> Way:
        """A CSV file has no fonts, but a Hindi name that is in Latin letters is no Hindi name."""
        names_a_script = bool(words(heading) & phrase(f"{LANGUAGES} hi te"))
        latin_is_legacy = names_a_script or _look_legacy(cells)

        def read(cell: str) -> str | Dropped:
            text = values.text(cell)
            is_legacy = isinstance(cell, Legacy) or (latin_is_legacy and is_latin(cell) and re.search("[A-Za-z]", cell))
            return _LEGACY if is_legacy else text

        return Way(read)


class Name(Column):
    def way(self, heading: str, cells: Sequence[str], unit: str | None) -> Way:
        way = Way(
            lambda cell: _VACANT if re.fullmatch(r"\W*(vacant|रिक्त)( post)?\W*", cell.lower()) else self.read(cell)
        )
        if _look_legacy(cells):
            odd = say("{cell} looks as if it was typed in a legacy font such as Kruti Dev. If so, type it in Unicode.")
            return way._replace(notice=odd.given(cell=shown(cells[0])))
        return way


def _look_legacy(cells: Sequence[str]) -> bool:
    """In those fonts k is the commonest vowel, and capitals and punctuation fall anywhere in a word."""
    latin = [cell for cell in cells[:200] if is_latin(cell) and re.search("[A-Za-z]", cell)]
    odd = [cell for cell in latin if re.search(r"[a-z][A-Z]|[a-z][;\[\]{}~][a-z]|kk[sSa]|^[a-z].*k.*k", cell)]
    letters = "".join(latin)
    return len(odd) * 2 > len(latin) and letters.count("k") > letters.count("a")


class StaffId(Column):
    def way(self, heading: str, cells: Sequence[str], unit: str | None) -> Way:
        """P.F. numbers are all of one length, until a spreadsheet drops the zero from some."""
        way, lengths = Way(self.read), Counter(len(cell) for cell in cells if cell.isdecimal())
        longest = max(lengths, default=0)
        if longest < 8 or not lengths[longest - 1]:
            return way
        short = next(cell for cell in cells if cell.isdecimal() and len(cell) == longest - 1)
        lost = say("{cell} is a digit shorter than others, and is kept so. Check that it has not lost a leading zero.")
        return way._replace(notice=lost.given(cell=shown(short)))
