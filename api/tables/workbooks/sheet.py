"""Gathering a sheet's rows, within the file's limits."""

from bisect import bisect_left, bisect_right

from api.tables.grid import Grid, Line, Place, Remarks, shown
from api.tables.limits import MOST_COLUMNS, Budget, too_wide
from register.kernel.message import Message, say


def sheet_named(file: str, name: str) -> Message:
    return say("{file}, sheet {name}", file=file, name=shown(name)[1:-1])


def notice_hidden(file: str, name: str, remarks: Remarks) -> None:
    remarks.notice(sheet_named(file, name), say("It is hidden, and was left out."))


class Sheet:
    def __init__(self, name: str, budget: Budget) -> None:
        budget.spend(sheets=1)
        self.name, self.source = name, sheet_named(budget.source, name)
        self._budget = budget
        self._lines: list[Line] = []
        self._hidden_columns: set[int] = set()
        self._merges: list[tuple[int, int, int]] = []

    def put(self, cells: list[str], at: int, cell: str, row: int) -> None:
        """Into a row that is being gathered. Columns count from 0, and rows from 1."""
        if not cell or cell.isspace():
            return
        if at >= MOST_COLUMNS:
            raise too_wide(Place(self.source, row))
        if at >= len(cells):
            cells += [""] * (at - len(cells))
            cells.append(cell)
        else:
            cells[at] = cell

    def add(self, row: int, cells: list[str], hidden: bool) -> None:
        if cells and (line := self._budget.line(Place(self.source, row), cells, hidden)):
            self._lines.append(line)

    def hide_columns(self, first: int, count: int) -> None:
        self._hidden_columns.update(range(max(first, 0), min(first + count, MOST_COLUMNS)))

    def merge(self, column: int, first_row: int, last_row: int) -> None:
        if last_row > first_row and column < MOST_COLUMNS:
            self._budget.spend(cells=1)
            self._merges.append((column, first_row, last_row))

    def grid(self) -> Grid:
        """A cell that is merged down several rows speaks for each of those that have anything else in them."""
        lines = sorted(self._lines, key=lambda line: line.number)
        numbers, reached = [line.number for line in lines], (-1, 0)
        for column, first_row, last_row in sorted(self._merges):
            top = bisect_left(numbers, first_row)
            if (column, first_row) > reached and numbers[top : top + 1] == [first_row]:
                reached = column, last_row
                for line in lines[top + 1 : bisect_right(numbers, last_row)]:
                    self._budget.spend(cells=max(column + 1 - len(line.cells), 0))
                    self.put(line.cells, column, lines[top].cell(column), line.number)
        return Grid(self.source, lines, self.name, frozenset(self._hidden_columns))
