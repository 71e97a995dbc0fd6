"""Settling which of a header's columns are read, and how. What is in doubt is asked about, and never guessed."""

from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from api.tables.columns import CHOSEN, DOUBTFUL, EXACT, Claim, Column, Way
from api.tables.grid import Grid, Legacy, Line, Remarks, Struck, shown
from api.tables.header import Header
from api.tables.words import Phrase, is_latin, words
from register.kernel.message import Message, counted, joined, say

SAMPLES = 3
_SAMPLED = 200  # lines


class Understood(NamedTuple):
    """One column of a file, as it was taken."""

    position: int
    heading: str
    field: str | None  # None if it is ignored
    unit: str | None
    samples: list[str]
    doubt: Message | None = None


def as_found(grid: Grid, headings: Sequence[str], below: int) -> list[Understood]:
    """Every column as ignored. `below` is the number of the header's last line."""
    lines = _sample(grid.lines, below)
    width = max([len(headings), *(len(line.cells) for line in lines)])
    return [
        Understood(at, headings[at] if at < len(headings) else "", None, None, _cells(lines, at)[:SAMPLES])
        for at in range(width)
    ]


def settled(grid: Grid, header: Header) -> dict[int, Claim]:
    """By position, the best claim to each column. Claims that are as good as each other must agree in every row."""
    lines = _sample(grid.lines, header.lines[-1].number)
    claims = {at: _weighed(grid, header, at, claim, lines) for at, claim in enumerate(header.claims) if claim}
    _find_local_name(header, claims, lines)
    best: dict[Column, int] = {}
    for column, rank, _ in claims.values():
        best[column] = min(rank, best.get(column, rank))
    claims = {at: claim for at, claim in claims.items() if claim.rank == best[claim.column]}
    # Where one set of needed columns is there, a looser heading from another set adds nothing.
    found = {column.name: rank for column, rank in best.items()}
    whole = next((needed for needed in header.table_kind.needs if found.keys() >= set(needed)), ())
    spare = {name for needed in header.table_kind.needs for name in needed} - set(whole) if whole else set()
    return {at: claim for at, claim in claims.items() if claim.column.name not in spare or claim.rank <= EXACT}


def _weighed(grid: Grid, header: Header, at: int, claim: Claim, lines: list[Line]) -> Claim:
    if claim.rank == CHOSEN:
        return claim
    if claim.column.suspects(header.headings[at], _surroundings(grid, header, at, lines)):
        return claim._replace(rank=DOUBTFUL)
    out_of_use = at in grid.hidden_columns or any(isinstance(line.cell(at), Struck) for line in header.lines)
    if claim.rank < DOUBTFUL and (out_of_use or (claim.rank > EXACT and not _cells(lines, at))):
        return claim._replace(rank=claim.rank + DOUBTFUL // 2)
    return claim


def _surroundings(grid: Grid, header: Header, at: int, lines: list[Line]) -> list[Phrase]:
    """The words of the headings to its left, of any kinds of certificate listed, and of the sheet's title and name."""
    above = [cell for line in grid.lines[:10] if line.number < header.lines[0].number for cell in line.cells]
    claims = enumerate(header.claims)
    unread = {place: words(header.headings[place][:200]) for place, x in claims if not x or x.rank >= DOUBTFUL}
    kinds = (cell for place, found in unread.items() if found & _KINDS for cell in _cells(lines, place))
    # They go back as far as a column that is read, or one that has the last day of something else.
    before = takewhile(lambda place: place in unread and unread[place].isdisjoint(_ENDS), reversed(range(at)))
    further = (" ".join(dict.fromkeys(kinds)), " ".join([grid.sheet, *above]))
    return [*(unread[place] for place in before), *(words(each[:2000]) for each in further)]


_ENDS = ("due", "valid", "upto", "expiry", "next", "retirement", "birth")
_KINDS = {"certificate", "type"}


def _find_local_name(header: Header, claims: dict[int, Claim], lines: list[Line]) -> None:
    """Of two columns of names, one that is in an Indian script holds the local name, whatever its heading."""
    names = [at for at, claim in claims.items() if claim.column.name == "name" and claim.rank != CHOSEN]
    local = [at for at in names if _is_local(_cells(lines, at))]
    for at in local if len(local) < len(names) else ():
        if column := header.table_kind.column("local_name"):
            claims[at] = Claim(column, DOUBTFUL - 1)
        else:
            del claims[at]


def _is_local(cells: list[str]) -> bool:
    """Cells such as Nil, or a column's number, count neither way."""
    latin = [cell for cell in cells if is_latin(cell) and not isinstance(cell, Legacy)]
    return len(cells) - len(latin) > sum(len(cell) > len("Nil.") for cell in latin)


def ways(
    grid: Grid, header: Header, claims: dict[int, Claim], body: list[Line], remarks: Remarks
) -> tuple[dict[int, Way], list[Understood]]:
    """How to read each column that can be read, and how every column was taken."""
    understood, readable = as_found(grid._replace(lines=body), header.headings, 0), {}
    for at, (column, rank, unit) in claims.items():
        heading, cells = header.headings[at], _cells(body, at)
        if rank >= DOUBTFUL:
            if doubt := column.doubt(heading, cells):
                understood[at] = understood[at]._replace(doubt=doubt)
                remarks.fault(grid.source, heading, joined([doubt, _say_which(heading, column, remarks)]))
            continue
        way = column.way(heading, cells, unit)
        understood[at] = understood[at]._replace(field=column.name, unit=way.unit, doubt=way.doubt or None)
        if way.doubt:
            remarks.fault(grid.source, heading, joined([way.doubt, _say_how(heading, column, remarks)]))
            continue
        readable[at] = way
        if way.notice:
            remarks.notice(grid.source, heading, way.notice)
        if at in grid.hidden_columns:
            remarks.notice(grid.source, heading, say("The column is hidden, but was read."))
    for notice in _of_those_ignored(header, understood, body):
        remarks.notice(grid.source, notice)
    return readable, understood


def _say_which(heading: str, column: Column, remarks: Remarks) -> Message:
    sentence = say("If it is, head it `{name}`. If not, remove it. Or say what it holds[, as in {option}].")
    return sentence.given(name=column.name, option=remarks.option(f'--column "{heading}={column.name}"'))


def _say_how(heading: str, column: Column, remarks: Remarks) -> Message:
    sentence = say(
        "Make that plain in the file, or say how to read the column[ with {option}, where HOW is one of: {ways}]."
    )
    option = remarks.option(f'--column "{heading}={column.name}:HOW"')
    return sentence.given(option=option, ways=", ".join(column.units))


def _of_those_ignored(header: Header, understood: list[Understood], body: list[Line]) -> Iterator[Message]:
    # Cells to the right of the last heading are faults.
    ignored = [each for each in understood[: len(header.headings)] if not (each.field or each.doubt)]
    names = [
        shown(each.heading) if each.heading else say("number {number}, which has no heading", number=each.position + 1)
        for each in ignored
        if each.heading or any(line.cell(each.position) for line in body)
    ]
    if names:
        yield counted(
            len(names), "Ignored the column {names}.", "Ignored the columns {names}.", names=joined(names, ", ")
        )
    absent = [column for column in header.table_kind.columns if all(each.field != column.name for each in understood)]
    for each in ignored:
        cells = _cells(body[:_SAMPLED], each.position)
        for notice in filter(None, (column.passing_over(each.heading, cells) for column in absent)):
            yield joined([each.heading, notice], ": ")


def _sample(lines: list[Line], below: int) -> list[Line]:
    return list(islice((line for line in lines if line.number > below), _SAMPLED))


def _cells(lines: list[Line], at: int) -> list[str]:
    return [cell for line in lines if (cell := line.cell(at)) and not isinstance(cell, Struck)]
