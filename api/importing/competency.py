"""The column that says when a person's competency certificate ends, among the other dates that an office keeps."""

from collections.abc import Mapping, Sequence

from api.tables import dates
from api.tables.columns import DOUBTFUL, EXACT, LOOSE, Column, Way
from api.tables.words import Phrase, latin_words, phrase, words
from register.kernel.message import Message, say

NEVER = "never"
NONE = ("none", NEVER)  # a blank cell says nothing, so clearing a list or a date takes a word
_ITS_NAME = phrase("competency bcc")
_MAY_NAME = phrase("certificate cc")
_ENDS = phrase("valid upto expiry")
_MAY_END = phrase("due renewal renew renewed next to end ends ending")
_BEGINS = phrase("issued from since done obtained passed wef awarded granted start")
_OTHER_DETAILS = phrase("no by authority status")
_ALSO_EXPIRES = phrase("pme medical vision eye fitness refresher rc aid camp training course card pass contract")
_ANOTHER = _ALSO_EXPIRES | phrase(
    "retirement superannuation dor birth dob appointment doa joining doj leave posting promotion increment tenure"
    " probation"
)
_HARMLESS = phrase(
    "date day last on block working instrument as per is if any optional required format only blank none never or"
    " d m y dd mm mmm mon yy yyyy ddmmyy ddmmyyyy mmddyy mmddyyyy yyyymmdd dmy mdy iso"
)


class Expiry(Column):
    @property
    def units(self) -> Mapping[str, Message]:
        return dates.ORDERS

    @property
    def vocabulary(self) -> Phrase:
        return _ITS_NAME | _MAY_NAME | _ENDS | _MAY_END | _BEGINS | _ANOTHER | {"date"}

    def rank(self, heading: str, listed: int | None) -> int | None:
        """A heading that names the certificate is better than a bare "Valid upto"."""
        found = words(heading)
        named, ends = found & _ITS_NAME, found & (_ENDS | _MAY_END)
        if found & _ANOTHER:
            return DOUBTFUL if named else None
        if found & (_BEGINS | _OTHER_DETAILS) and not ends - {"valid"}:
            return DOUBTFUL + 1 if named and found & {"valid"} and not found & _BEGINS else None
        if not (named or found & (_MAY_NAME | _ENDS | (_MAY_END - {"to"})) or listed is not None):
            return None
        unknown = (latin_words(heading) or found) - _ITS_NAME - _MAY_NAME - ends - _HARMLESS
        if unknown and listed is None and not found & (_ITS_NAME | _MAY_NAME | _ENDS):
            return None
        is_plain = found & _ENDS or (ends - {"renewal", "renewed"} and found & (_ITS_NAME | _MAY_NAME))
        if (unknown and found & self.vocabulary) or not (is_plain or listed is not None):
            return DOUBTFUL
        return EXACT if named and ends else LOOSE

    def suspects(self, heading: str, surroundings: Sequence[Phrase]) -> bool:
        nearest = next((each for each in surroundings if each & (_ALSO_EXPIRES | _ITS_NAME)), frozenset())
        return bool(nearest & _ALSO_EXPIRES) and not words(heading) & _ITS_NAME

    def doubt(self, heading: str, cells: Sequence[str]) -> Message | None:
        if not dates.has_dates(cells):
            return None
        return say(
            "It may be the last day of the competency certificate, but it could be another date, such as the day of "
            "issue or that of a medical examination (PME)."
        )

    def passing_over(self, heading: str, cells: Sequence[str]) -> Message | None:
        found = words(heading)
        if not dates.has_dates(cells) or (found & _ANOTHER and not found & (_ENDS | _MAY_END | {"pme", "medical"})):
            return None
        return say("It holds dates, but was not taken for the last day of the competency certificate.")

    def way(self, heading: str, cells: Sequence[str], unit: str | None) -> Way:
        way = dates.way_of_dates(heading, cells, unit)
        return way._replace(read=lambda cell: NEVER if cell.lower() in NONE else way.read(cell).isoformat())
