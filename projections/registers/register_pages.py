"""Laying out a Train Signal Register's rows: a fresh page for each day and, on double line, for each line."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from projections.printing.tables import Band, Cell, Column, Table, Text
from projections.registers.entries import Written
from projections.registers.fold import ROUTINE_SIGNALS
from projections.registers.paperwork import cell, correction_note, initials, long_date, section_heading, struck_out
from projections.registers.rows import Passage, Row
from projections.registers.scope import Scope
from projections.registers.wording import plain

TITLE = "Train Signal Register"
_SIGNAL_GROUPS = dict(
    zip(ROUTINE_SIGNALS, ("Call attention", "Is line clear", "Train entering", "Train out"), strict=True)
)
_LONGEST_IN_COLUMN = 130  # characters of remarks; more run across the page, beneath the row


def _signal_columns(code: str) -> list[Column]:
    return [Column(heading, 30, group=_SIGNAL_GROUPS[code]) for heading in ("Sent", "Ack.")]


COLUMNS = (
    Column("No.", 26),
    Column("Train", 66, "left"),
    Column("To or from", 48, "left"),
    *_signal_columns("call_attention"),
    *(Column(heading, 33, group="Line Clear") for heading in ("Asked", "Given", "PN")),
    *_signal_columns("is_line_clear"),
    Column("Token or ticket", 33),
    Column("Entered section", 34),
    *_signal_columns("train_entering"),
    Column("Arrived", 34),
    *_signal_columns("train_out"),
    Column("Line closed", 33),
    Column("Remarks", 140, "left"),
)


def register_tables(scope: Scope, rows: Iterable[Row]) -> Iterator[Table]:
    by_day: dict[date, list[Row]] = defaultdict(list)
    for row in rows:
        by_day[row.day].append(row)
    heading = section_heading(TITLE, scope)
    for day in scope.period.days:
        for line in ("up", "down") if scope.layout.double_line else (None,):
            page = heading._replace(corner=long_date(day), under_corner=f"{(line or 'single').title()} line")
            own = [row for row in by_day[day] if line is None or row.line in (line, None)]
            yield Table(page, COLUMNS, _bands(own, scope, day), 7.2)


def _bands(rows: list[Row], scope: Scope, day: date) -> Iterator[Band]:
    nil = not any(row.kind == "train" for row in rows)
    for row in rows:
        if nil and row.kind in ("day_end", "signature", "inspection"):
            nil = False
            yield Band(across=[Text("No train was entered.")])
        yield _passage(row, scope) if isinstance(row, Passage) else _ruling(row)
    if nil:
        yield Band(across=[Text("No train has been entered.")])
    if not scope.period.has_ended(day):
        yield Band(across=[Text("The day had not ended when this was printed.")])
    if not any(row.kind == "signature" for row in rows):
        yield Band(across=[Text("Not yet checked and signed.")])


def _ruling(row: Row) -> Band:
    across = [*_remarks(row), *_notes(row)]
    if row.kind == "duty":
        return Band(across=[across[0]._replace(bold=True), *across[1:]], red=row.red, rule="double")
    return Band(across=across, red=row.red, rule="heavy" if row.kind == "day_end" else "thin")


def _remarks(row: Row) -> list[Text]:
    """The remarks as they stand, and under them what was struck from them."""
    if not row.struck:
        return [Text(row.text)] if row.remarks else []
    right, wrong = [], []
    for remark in row.remarks:
        values: list[Written[object]] = [value for value in (remark.time, remark.said) if value and value.struck]
        right.append(remark.text(row.day) + (f" ({initials(values[-1].struck[-1].name)})" if values else ""))
        wrong += [text for value in values for text in struck_out(value, row.day)]
    return [Text("; ".join(right)), *wrong] if right else []


def _notes(row: Row) -> list[Text]:
    marks = {"late": "† Recorded over a minute late."} if not isinstance(row, Passage) else {}
    late = [Text(words) for flag, words in marks.items() if flag in row.flags]
    return [*late, *(correction_note(strike, row.day) for strike in row.corrections)]


def _passage(row: Passage, scope: Scope) -> Band:
    day, times, outgoing = row.day, row.times, row.sender == scope.station
    kind = [Text(plain(row.category or "no authority").capitalize())]
    description, remarks, beneath = cell(row.description, day), _remarks(row), []
    if sum(len(text.text) for text in description) > _LONGEST_IN_COLUMN // 2:
        description, beneath = [], [Text(f"Description: {description[0].text}"), *description[1:]]
    if sum(len(text.text) for text in remarks) > _LONGEST_IN_COLUMN:
        remarks, beneath = [Text("See below")], beneath + remarks
    outcome = [] if row.outcome == "completed" else [Text(plain(row.outcome).capitalize(), bold=True)]
    way = [Text(f"To {row.receiver}" if outgoing else f"From {row.sender}")]
    authority = [row.token, row.ticket and f"No. {row.ticket}"]
    cells: list[Cell] = [
        [Text(str(row.id))],
        [*cell(row.train, day, bold=True), *kind, *description],
        way + ([Text(row.line.title())] if row.line and not scope.layout.double_line else []),
        *_signal_cells(row, "call_attention"),
        cell(times.get("asked"), day),
        cell(times.get("line_clear"), day),
        cell(row.number and (row.number.pn or "••••"), day, bold=True),
        *_signal_cells(row, "is_line_clear"),
        [Text(str(each)) for each in authority if each],
        cell(times.get("entered"), day),
        *_signal_cells(row, "train_entering"),
        cell(times.get("arrived"), day),
        *_signal_cells(row, "train_out"),
        cell(times.get("closed"), day),
        outcome + remarks,
    ]
    return Band(cells, beneath + _notes(row), row.red)


def _signal_cells(row: Row, code: str) -> tuple[Cell, Cell]:
    sent: list[Text] = []
    answered: list[Text] = []
    for signal in row.signals:
        if signal.code == code:
            answered += [Text("")] * (len(sent) - len(answered))
            sent += [Text("")] * (len(answered) - len(sent))
            sent += cell(signal.sent, row.day)
            answered += cell(signal.acknowledged, row.day) or [Text("void" if signal.lapsed else "–")]
    return sent, answered
