"""Columns of times and lengths, whose unit may be in the heading, in the cell, or nowhere."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from api.tables import values
from api.tables.columns import DOUBTFUL, LOOSE, Column, Way
from api.tables.grid import shown
from api.tables.values import Unfit
from api.tables.words import Phrase, latin_words, phrase, words
from register.kernel.message import Message, say

_UNITS = {
    "seconds": say("seconds"),
    "minutes": say("minutes"),
    "hours": say("hours"),
    "mm:ss": say("minutes and seconds"),
    "hh:mm": say("hours and minutes"),
}
_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "mm:ss": 60, "hh:mm": 3600}
_SHORT = {"s": "seconds", '"': "seconds", "m": "minutes", "'": "minutes", "’": "minutes", "h": "hours"}
_UNIT_WORDS = phrase("seconds minutes hours s m h hh mm ss mmss hhmm")
_HARMLESS = phrase("normal minimum approx block section sectional inter station interstation between value setting")
_TRAINS = phrase("up down goods passenger pass mail express train")
_QUANTITY = re.compile(r"""(\+?[\d.,]+(?:e[-+]?\d+)?) ?([^\d\s.,]*)\.? ?""")
_OTHER_LENGTHS = phrase("mile miles mi ft feet foot yard yards yd yds furlong furlongs chain chains cm मील फीट फुट गज")
_HUNDREDS = re.compile(r"[1-9]\d\d+(\.\d*)?")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")


@dataclass(frozen=True, eq=False, kw_only=True)
class Duration(Column):
    """A time that a rule uses. It is kept as a whole number of `unit`."""

    unit: str
    likely: range  # where a number that has no unit can be taken to be in `unit`
    phrases: tuple[str, ...]  # a heading that has all the words of one of these may be it

    @property
    def units(self) -> Mapping[str, Message]:
        return _UNITS

    @property
    def vocabulary(self) -> Phrase:
        return super().vocabulary | _UNIT_WORDS | _TRAINS | phrase(" ".join(self.phrases))

    def rank(self, heading: str, listed: int | None) -> int | None:
        named = [each for each in map(phrase, self.phrases) if each <= words(heading)]
        if not named:
            return listed
        others = (latin_words(heading) or words(heading)) - _UNIT_WORDS - _HARMLESS - _TRAINS - {"time"}
        if named[0] == {"time"}:
            return DOUBTFUL + 1 if not others or _named_units(heading) else None
        if others <= named[0]:
            return LOOSE if listed is None else min(listed, LOOSE)
        return DOUBTFUL if words(heading) & {"time", "timer", "delay"} or _named_units(heading) else None

    def doubt(self, heading: str, cells: Sequence[str]) -> Message | None:
        if any(re.match(r"\d", cell) for cell in cells):
            return say("It may be the {field}, but its heading does not make that clear.", field=self.title)
        return None

    def passing_over(self, heading: str, cells: Sequence[str]) -> Message | None:
        if cells and words(heading) & {"minutes", "seconds"}:
            return say("It holds a time, but was not taken for the {field}.", field=self.title)
        return None

    def way(self, heading: str, cells: Sequence[str], unit: str | None) -> Way:
        named = [unit] if unit else _named_units(heading)
        way = Way(partial(self._read, named[0] if named else None), named[0] if named else self.unit)
        bare = [cell for cell in cells if re.fullmatch(r"[\d.]*\d", cell) and cell.count(".") < 2]
        if len(named) > 1:
            return way._replace(doubt=say("Its heading names two units."))
        if named or not bare:
            return way
        if odd := next((cell for cell in bare if float(cell) and int(float(cell)) not in self.likely), None):
            unlikely = say("Its heading names no unit, and {cell} is unlikely in {unit}. It could be in {other}.")
            other = _UNITS["minutes" if self.unit == "seconds" else "seconds"]
            return way._replace(doubt=unlikely.given(cell=shown(odd), unit=_UNITS[self.unit], other=other))
        return way._replace(notice=say("Its heading names no unit, so it is read in {unit}.", unit=_UNITS[self.unit]))

    def _read(self, unit: str | None, cell: str) -> int:
        clock = _CLOCK.fullmatch(cell.replace(".", ":") if unit in ("mm:ss", "hh:mm") else cell)
        if clock and clock[3] and unit == "mm:ss" and self.unit == "minutes":
            unit = "minutes"  # 00:12:00 cannot have been meant as twelve seconds of running
        seconds = _on_the_clock(clock, unit, cell) if clock else _in_units(cell, unit or self.unit)
        amount = Fraction(seconds, _SECONDS[self.unit])
        if amount.denominator != 1:
            raise Unfit(cell, say("{cell} is not a whole number of {unit}. Round it."), unit=_UNITS[self.unit])
        return int(amount)


def _named_units(heading: str) -> list[str]:
    if re.search(r"h\W?mm|h(ou)?rs?\W+min", heading.lower()):
        return ["hh:mm"]
    if re.search(r"m\W?ss|min\w*\W{1,3}(?<![(\[])sec", heading.lower()):
        return ["mm:ss"]
    return sorted({_SHORT.get(word, word) for word in words(heading)} & {"seconds", "minutes", "hours"})


def _on_the_clock(clock: re.Match[str], unit: str | None, cell: str) -> int:
    """A spreadsheet takes 2:00 for two hours, whatever was meant. No running time or release is that long."""
    first, second = int(clock[1]), int(clock[2])
    if clock[3] and (unit == "hh:mm" or (first == 0 and (unit in (None, "minutes") or int(clock[3]) or second < 10))):
        return first * 3600 + second * 60 + int(clock[3])
    if not clock[3] and unit in ("mm:ss", "hh:mm"):
        return (first * 60 + second) * _SECONDS[unit] // 60
    raise Unfit(cell, say("{cell} could be hours and minutes, or minutes and seconds. Write it as in 2 min 30 sec."))


def _in_units(cell: str, unit: str) -> Fraction:
    """As in 8, 8 min, or 2 min 30 sec."""
    text = cell.lower().replace("''", '"').replace("½", ".5")
    parts = _QUANTITY.findall(text)
    units = [_SHORT.get(word) or next(iter(words(word)), word) or unit for _, word in parts]
    if _QUANTITY.sub("", text) or not _SECONDS.keys() >= set(units) or len(set(units)) < len(units):
        raise Unfit(cell, say("{cell} is not a length of time. Write it as in 8 min or 120 sec."))
    total = Fraction()
    for (number, word), each in zip(parts, units, strict=True):
        amount = Fraction(str(values.decimal(number)))
        # 1.30 is often written for a minute and a half.
        if (each != "seconds" and (amount * 4).denominator != 1) or (":" in each and not word):
            raise Unfit(cell, say("{cell} could stand for several times. Write it as in 2 min 30 sec."))
        total += amount * _SECONDS[each]
    return total


class Length(Column):
    """It is kept in kilometres."""

    @property
    def units(self) -> Mapping[str, Message]:
        return {"km": say("kilometres"), "metres": say("metres")}

    def way(self, heading: str, cells: Sequence[str], unit: str | None) -> Way:
        in_metres = bool(words(heading) & {"m", "metres", "minutes"})  # "mts" is written for both
        read_in = unit or ("metres" if in_metres else "km")
        way = Way(partial(kilometres, unit=read_in), read_in)
        if not unit and words(heading) & _OTHER_LENGTHS:
            return way._replace(doubt=say("Its heading names a unit other than kilometres or metres."))
        if not unit and not in_metres and (long := next(filter(_HUNDREDS.fullmatch, cells), None)):
            odd = say("{cell} is read in kilometres, which is very long for a block section.", cell=shown(long))
            return way._replace(notice=odd)
        return way


def kilometres(cell: str, unit: str = "km") -> float:
    number, written = cell, unit
    if found := re.fullmatch(r"(.*\d) ?(?:(kms?)|m|mtrs?|mts|met(?:re|er)s?)\.?", cell, re.IGNORECASE):
        number, written = found[1], "km" if found[2] else "metres"
    if written == "km":
        return values.decimal(number)
    return values.decimal(re.sub(r",(?=\d{3}$)", "", number)) / 1000
