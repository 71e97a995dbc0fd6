"""Columns of names and ids, and what goes wrong with them in an office's files."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from api.tables import values
from api.tables.columns import Column, Way
from api.tables.grid import Legacy, shown
from api.tables.values import Dropped, Unfit
from api.tables.words import is_latin, phrase, words
from register.kernel.message import say

LANGUAGES = "hindi telugu tamil kannada malayalam marathi gujarati bengali odia punjabi urdu assamese"
_LEGACY = Dropped(say("Left out, since it is in a legacy font such as Kruti Dev: {rows}. Type it in Unicode."))
_VACANT = Dropped(say("Left out as a vacant post: {rows}."), whole_row=True)
_NO_ID_YET = re.compile(
    r"new( \D+)?|awaited|applied( for)?|pending|nps|(not|(yet )?to be|under) \D+|\?+", re.IGNORECASE
)


class LocalName(Column):
    def way(self, heading: str, cells: Sequence[str], unit: str | None) -> Way:
        """A CSV file has no fonts, so there the letters must tell. Published lists do have some names in English."""
        latin_is_legacy = _look_legacy(cells, suspected=bool(words(heading) & phrase(f"{LANGUAGES} hi te")))

        def read(cell: str) -> str | Dropped:
            text = values.text(cell)
            is_legacy = isinstance(cell, Legacy) or (latin_is_legacy and _is_mixed_latin(cell))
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


def _look_legacy(cells: Sequence[str], suspected: bool = False) -> bool:
    """In those fonts k and d are the commonest letters, and capitals and punctuation fall anywhere in a word."""
    latin = list(islice(filter(_is_mixed_latin, cells), 200))
    signs = r"[a-z][A-Z]|[a-z][;\[\]{}~][a-z]|kk[sSa]|^[a-z].*k.*k" + r"|^[^A-Z]|^[HF]k|[wq]j" * suspected
    letters = Counter("".join(latin))
    return (
        sum(bool(re.search(signs, cell)) for cell in latin) * 2 > len(latin)
        and letters["k"] + letters["d"] > letters["a"]
    )


def _is_mixed_latin(cell: str) -> bool:
    return is_latin(cell) and bool(re.search("[a-z]", cell))


class StaffId(Column):
    def way(self, heading: str, cells: Sequence[str], unit: str | None) -> Way:
        """P.F. numbers are all of one length, until a spreadsheet drops the zero from some."""
        numbered = any(re.search(r"\d", cell) for cell in cells)

        def read(cell: str) -> object:
            if numbered and _NO_ID_YET.fullmatch(cell):
                raise Unfit(
                    cell, say("{cell} is not an id. Give the person's own, or remove the row until they have one.")
                )
            return self.read(cell)

        way, lengths = Way(read), Counter(len(cell) for cell in cells if cell.isdecimal())
        longest = max(lengths, default=0)
        if longest < 8 or not lengths[longest - 1]:
            return way
        short = next(cell for cell in cells if cell.isdecimal() and len(cell) == longest - 1)
        lost = say("{cell} is a digit shorter than others, and is kept so. Check that it has not lost a leading zero.")
        return way._replace(notice=lost.given(cell=shown(short)))
