"""Kinds of table, their columns, and which heading names which."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from api.tables import values
from api.tables.limits import LISTS, Limits
from api.tables.words import Phrase, bare, latin_words, words
from register.kernel.message import Message, joined

# How well a heading names a column. Of two headings for one column, the better is read and the other is ignored.
CHOSEN, EXACT, LOOSE, DOUBTFUL = -1, 0, 1, 1000
_LONGEST_HEADING = 200
NO_WORDS = joined([])


class Way(NamedTuple):
    """How one column of one table is to be read."""

    read: Callable[[str], Any]
    unit: str | None = None
    notice: Message = NO_WORDS
    doubt: Message = NO_WORDS  # why it cannot be read until a person settles it


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    title: Message
    read: Callable[[str], Any] = values.text  # it gives None for a cell that is to count as blank
    also: tuple[str, ...] = ()  # other headings for it
    loosely: tuple[str, ...] = ()  # and those that give way to a better one, best first
    shape: str | None = None  # a pattern for a column that says what its row is about

    @property
    def units(self) -> Mapping[str, Message]:
        """The ways to read it, among which a person may choose."""
        return {}

    @property
    def vocabulary(self) -> Phrase:
        return frozenset().union(*map(words, (self.name, *self.also, *self.loosely)))

    def may_be(self, word: str) -> bool:
        """Whether a word such as NIL, which is usually no value, may be one here."""
        return False

    def rank(self, heading: str, listed: int | None) -> int | None:
        """How well the heading names it, if at all. `listed` is its rank by `also` and `loosely` alone."""
        return listed

    def doubt(self, heading: str, cells: Sequence[str]) -> Message | None:
        """What to ask about a doubtful heading, unless its cells show that it is something else."""
        return None

    def suspects(self, heading: str, surroundings: Sequence[Phrase]) -> bool:
        """Whether the words around a heading, nearest first, make it doubtful."""
        return False

    def passing_over(self, heading: str, cells: Sequence[str]) -> Message | None:
        """What to say, where the table lacks this column, of an ignored one that might be taken for it."""
        return None

    def way(self, heading: str, cells: Sequence[str], unit: str | None) -> Way:
        """`cells` are all that are not blank, and `unit` is a person's choice."""
        return Way(self.read)


@dataclass(frozen=True, eq=False)
class Code(Column):
    """The code of the station that a row is about."""

    read: Callable[[str], Any] = values.station
    shape: str | None = r"\w{1,8}|.*\([A-Z]{1,8}\)"

    def may_be(self, word: str) -> bool:
        return word in ("NIL", "NA", "nil", "do")


class Claim(NamedTuple):
    column: Column
    rank: int
    unit: str | None = None


@dataclass(frozen=True, eq=False)
class TableKind:
    """One kind of table. Its header must have all the columns of one of the sets in `needs`."""

    name: str
    title: Message
    columns: tuple[Column, ...]
    needs: tuple[tuple[str, ...], ...]
    limits: Limits = LISTS

    @property
    def template(self) -> list[str]:
        """The headings of a blank table."""
        others = {name for needed in self.needs[1:] for name in needed} - set(self.needs[0])
        return [column.name for column in self.columns if column.name not in others]

    @cached_property
    def vocabulary(self) -> Phrase:
        return frozenset(word for column in self.columns for word in column.vocabulary if len(word) > 1)

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.name == name), None)

    def may_name(self, heading: str) -> bool:
        """Whether it is one of the listed headings, word for word. This is far quicker than `claim`."""
        return values.key(heading) in _headings(self)

    def claim(self, heading: str) -> Claim | None:
        """The column that a heading names best."""
        return _claim(self, heading) if 0 < len(heading) <= _LONGEST_HEADING else None


@lru_cache(maxsize=4096)
def _claim(table_kind: TableKind, heading: str) -> Claim | None:
    listed = _listed(table_kind, heading)
    claims = []
    for column in table_kind.columns:
        rank = column.rank(heading, listed.rank if listed and listed.column is column else None)
        if rank is not None:
            claims.append(Claim(column, rank))
    return min(claims, key=lambda claim: claim.rank, default=None)


def _listed(table_kind: TableKind, heading: str) -> Claim | None:
    """A hint in brackets is set aside only if it does not name another column, as that of "Name (Hindi)" does."""
    known = _headings(table_kind)
    for text in (heading, bare(heading)):
        for form in (values.key(text), words(text), latin_words(text)):
            if claim := known.get(form):
                is_exact = isinstance(form, str) and text == heading
                return claim if is_exact else claim._replace(rank=max(claim.rank, LOOSE))
    # As in "P.F. No. / HRMS id", or where the other language is in a legacy font.
    parts = [claim for part in re.split("[/|]", bare(heading)) if (claim := known.get(words(part)))]
    if len({claim.column for claim in parts}) == 1:
        return parts[0]._replace(rank=max(parts[0].rank, LOOSE) + 100)
    return None


@lru_cache
def _headings(table_kind: TableKind) -> dict[str | Phrase, Claim]:
    known: dict[str | Phrase, Claim] = {}
    for column in table_kind.columns:
        exact = ((heading, EXACT) for heading in (column.name, *column.also))
        for heading, rank in (*exact, *((each, LOOSE + 1 + at) for at, each in enumerate(column.loosely))):
            for form in (values.key(heading), words(heading)):
                known.setdefault(form, Claim(column, rank))
    return known
