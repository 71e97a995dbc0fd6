"""One station's Train Signal Register: the rows that were entered, and what is ruled between them."""

from collections import defaultdict
from datetime import date, timedelta

from projections.registers import rulings
from projections.registers.rows import Row
from projections.registers.scope import Scope
from projections.registers.stored import stored_rows
from register.section.decide import elapse


def register_rows(scope: Scope) -> list[Row]:
    """Each day's rows in the order that they were begun, then its red line, then its signatures."""
    period = scope.period
    written: dict[date, list[Row]] = defaultdict(list)
    endorsed: dict[date, list[Row]] = defaultdict(list)
    for row in stored_rows(scope):
        written[row.day].append(row)
    for row in rulings.endorsements(scope):
        endorsed[row.day].append(row)
    for row in rulings.blocked_lines(scope):
        _interleave(written[row.day], row)
    rows: list[Row] = []
    section = scope.before_midnight(period.first - timedelta(days=1))
    for day in period.days:
        if period.has_begun(day):
            rows += rulings.brought_forward(day, elapse(section, period.record.bounds(day)[0]), scope)
        rows += written[day]
        if period.has_ended(day):
            section = scope.before_midnight(day)
            rows.append(rulings.day_end(day, section, scope))
        rows += endorsed[day]
    return rows


def _interleave(rows: list[Row], row: Row) -> None:
    """After the last row that was begun by its time."""
    earlier = (n for n, each in enumerate(rows, 1) if each.filed_at and row.filed_at and each.filed_at <= row.filed_at)
    rows.insert(max(earlier, default=0), row)
