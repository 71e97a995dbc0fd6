"""Finding a table's header among a grid's lines. It may take two of them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from api.tables import values
from api.tables.columns import CHOSEN, DOUBTFUL, EXACT, Claim, TableKind
from api.tables.grid import Line
from api.tables.upload import IGNORE, Choice
from api.tables.words import words

HEADER_WITHIN = 50  # lines that are not blank
_LONGEST_GROUP = 5  # words in a heading that stands over others


class Header(NamedTuple):
    """A line, taken as the header of one kind of table."""

    table_kind: TableKind
    number: int
    lines: tuple[Line, ...]  # with any line of headings above or below it
    headings: list[str]
    claims: list[Claim | None]

    @property
    def found(self) -> set[str]:
        return {claim.column.name for claim in self.claims if claim and claim.rank < DOUBTFUL}

    @property
    def missing(self) -> list[str]:
        found = self.found
        return min(([name for name in needed if name not in found] for needed in self.table_kind.needs), key=len)

    @property
    def fit(self) -> tuple[bool, int]:
        return not self.missing, len(self.found)

    @property
    def is_meant(self) -> bool:
        """Whether it was surely meant as this kind's header, even though it is not whole."""
        return len({claim.column for claim in self.claims if claim and claim.rank <= EXACT}) > 1 or len(self.found) > 2

    def choosing(self, choices: Mapping[int, Choice]) -> "Header":
        """A choice of a field that this kind lacks is passed over."""
        width = max([len(self.claims), *(at + 1 for at in choices)])
        headings = self.headings + [""] * (width - len(self.claims))
        claims = self.claims + [None] * (width - len(self.claims))
        for at, choice in choices.items():
            if column := self.table_kind.column(choice.field):
                claims[at] = Claim(column, CHOSEN, choice.unit)
            elif choice.field == IGNORE:
                claims[at] = None
        return self._replace(headings=headings, claims=claims)


def best_header(lines: Sequence[Line], table_kinds: Iterable[TableKind], chosen: Mapping[str, Choice]) -> Header | None:
    """The first line that is a whole header or, failing that, the one that comes nearest."""
    best = None
    for at in range(min(len(lines), HEADER_WITHIN)):
        for table_kind in table_kinds:
            header = header_at(lines, at, table_kind, chosen)
            if header.fit > (best.fit if best else (False, 0)):
                best = header
        if best and not best.missing:
            break
    return best


def header_at(lines: Sequence[Line], at: int, table_kind: TableKind, chosen: Mapping[str, Choice]) -> Header:
    """`chosen` is by the key of a heading."""
    line = lines[at]
    header = Header(table_kind, line.number, (line,), list(line.cells), list(map(table_kind.claim, line.cells)))
    if header.found and at + 1 < len(lines) and _has_subheadings(header, lines[at + 1]):
        header = max(_joined(header, line, lines[at + 1], line.cells), header, key=lambda each: not each.missing)
    elif header.found and at and (groups := _groups(lines[at - 1], line, table_kind)):
        header = _joined(header, lines[at - 1], line, groups)
    keys = map(values.key, header.headings if chosen else ())
    return header.choosing({position: chosen[key] for position, key in enumerate(keys) if key in chosen})


def _has_subheadings(header: Header, below: Line) -> bool:
    """As where "Issued on" and "Valid upto" stand under "Competency", or "(min)" under "Running time"."""
    own = {at: cell for at, cell in enumerate(below.cells) if cell and cell != header.lines[0].cell(at)}
    if len(set(filter(None, header.headings))) < 2 or any(re.search(r"\d", cell) for cell in own.values()):
        return False
    known = [not words(cell).isdisjoint(header.table_kind.vocabulary) for cell in own.values()]
    keys = [at for at, claim in enumerate(header.claims) if claim and claim.column.shape]
    return any(known) and (all(known) or (bool(keys) and own.keys().isdisjoint(keys)))


def _groups(above: Line, line: Line, table_kind: TableKind) -> list[str]:
    """The cells of the line above that are headings, such as "PME" over "Valid upto". A title is none."""

    def is_group(cell: str) -> bool:
        found = words(cell)
        return not re.search(r"[\d:]", cell) and len(found) <= _LONGEST_GROUP and bool(found & table_kind.vocabulary)

    first = next(at for at, cell in enumerate(line.cells) if cell)
    if not any(above.cells[first + 1 :]):
        return []
    return above.cells if all(is_group(cell) or cell in line.cells for cell in above.cells[1:] if cell) else []


def _joined(header: Header, upper: Line, lower: Line, groups: list[str]) -> Header:
    """A heading stands over the columns to its right, as far as they have headings below and none above."""
    table_kind, headings, claims, group = header.table_kind, [], [], ""
    for above, below in zip_longest(groups, lower.cells, fillvalue=""):
        over = above or (group if below else "")
        group = over if below and below != over else ""
        heading = " ".join(dict.fromkeys(filter(None, (over, below))))
        claim, alone = table_kind.claim(heading), table_kind.claim(below)
        if claim is None and alone and (rank := alone.column.rank(heading, alone.rank)) is not None:
            claim = alone._replace(rank=rank)
        headings.append(heading)
        claims.append(claim)
    return Header(table_kind, header.number, (upper, lower), headings, claims)
