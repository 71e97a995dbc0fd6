"""Laying out a Train Signal Register's rows: a fresh page for each day, each instrument, and each of two lines."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from projections.printing.tables import Band, Cell, Column, Table, Text
from projections.registers.fold import ROUTINE_SIGNALS
from projections.registers.paperwork import cell, correction_note, initials, section_heading, struck_out
from projections.registers.rows import Passage, Row
from projections.registers.scope import Period, Scope
from projections.wording.choices import choice
from projections.wording.times import clock
from register.kernel.message import Message, capital, joined, say
from register.section.model.layout import Layout

TITLE = say("Train Signal Register")
_LINES = {"up": say("Up line"), "down": say("Down line"), None: say("Single line")}
_SIZE = 7.4
_WITHHELD = "••••"
# Remarks longer than this many lines of their column run across the page instead, beneath the row.
_MOST_LINES = 4
_PAGE_WIDTH, _LEAST_FOR_REMARKS, _LETTER_WIDTH = 776, 125, 3.8

Columns = dict[str, Column]


class _Spell(NamedTuple):
    """A day, or as much of it as was worked on one instrument. Its scope has that day, and those settings."""

    scope: Scope
    rows: list[Row]


def _signal(code: str, name: Message) -> Columns:
    return {code: Column(say("Sent"), 30, group=name), f"{code} answer": Column(say("Ack."), 30, group=name)}


_COLUMNS: Columns = {
    "row": Column(say("No."), 28),
    "train": Column(say("Train"), 64, "left"),
    "way": Column(say("To or from"), 48, "left"),
    **_signal("call_attention", say("Call attention")),
    "asked": Column(say("Asked"), 33, group=say("Line Clear")),
    "line_clear": Column(say("Given"), 33, group=say("Line Clear")),
    "pn": Column(say("PN"), 30, group=say("Line Clear")),
    "obtained": Column(say("On the instrument"), 44, group=say("Line Clear")),
    **_signal("is_line_clear", say("Is line clear")),
    "authority": Column(say("Token or ticket"), 33),
    "entered": Column(say("Entered section"), 35),
    **_signal("train_entering", say("Train entering")),
    "arrived": Column(say("Arrived"), 35),
    **_signal("train_out", say("Train out")),
    "closed": Column(say("Line closed"), 35),
}


def register_tables(scope: Scope, rows: Sequence[Row]) -> Iterator[Table]:
    by_day: dict[date, list[Row]] = defaultdict(list)
    for row in rows:
        by_day[row.day].append(row)
    spells = [spell for day in scope.period.days for spell in _spells(scope, day, by_day[day])]
    columns: dict[str, Columns] = {}  # by instrument
    for spell, following in zip(spells, [*spells[1:], None], strict=True):
        own, layout = spell.scope, spell.scope.layout
        if layout.instrument not in columns:
            alike = (each for each in spells if each.scope.layout.instrument == layout.instrument)
            columns[layout.instrument] = _columns(layout, [row for each in alike for row in each.rows])
        heading, ruled = section_heading(TITLE, own, [layout]), columns[layout.instrument]
        runs_on = following is not None and following.scope.period is own.period
        for line in ("up", "down") if layout.double_line else (None,):
            on_page = [row for row in spell.rows if line is None or row.line in (line, None)]
            bands = _bands(on_page, own, ruled, runs_on)
            yield Table(heading._replace(under_corner=_LINES[line]), list(ruled.values()), bands, _SIZE)


def _spells(scope: Scope, day: date, rows: list[Row]) -> list[_Spell]:
    period, spells = Period(scope.period.record, day, day), list[_Spell]()
    layout = next((row.layout for row in rows if row.layout), None) or scope.before_midnight(day).layout
    for row in rows:
        layout = row.layout or layout
        if not spells or spells[-1].scope.layout.instrument != layout.instrument:
            spells.append(_Spell(Scope(period, layout, scope.station, scope.viewer), []))
        spells[-1].rows.append(row)
    return spells or [_Spell(Scope(period, layout, scope.station, scope.viewer), [])]


def _columns(layout: Layout, rows: Sequence[Row]) -> Columns:
    """A bell signal that no train was worked with, as on a panel, gives its room to the prose."""
    passages = [row for row in rows if isinstance(row, Passage)]
    rung = {signal.code for row in passages for signal in row.signals} if passages else set(ROUTINE_SIGNALS)
    spare = {*ROUTINE_SIGNALS} - rung | ({"obtained"} if "is_line_clear" in rung else set())
    columns = {name: column for name, column in _COLUMNS.items() if name.split()[0] not in spare}
    room = _PAGE_WIDTH - sum(column.width for column in columns.values())
    share = max(room - _LEAST_FOR_REMARKS, 0) * 0.6
    columns["train"] = columns["train"]._replace(width=columns["train"].width + share)
    if not layout.token_class:
        columns["authority"] = columns["authority"]._replace(heading=say("Ticket"))
    return columns | {"remarks": Column(say("Remarks"), room - share, "left")}


def _bands(rows: list[Row], scope: Scope, columns: Columns, runs_on: bool) -> Iterator[Band]:
    closing = [row for row in rows if row.kind in ("day_end", "signature", "inspection")]
    for row in rows[: len(rows) - len(closing)]:
        yield _passage(row, scope, columns) if isinstance(row, Passage) else _ruling(row, columns)
    if not any(row.kind == "train" for row in rows):
        yield Band(across=[Text(say("No train entered on this page."))])
    if runs_on:
        yield Band(across=[Text(say("The instruments were then replaced. The day goes on, on a fresh page."))])
        return
    if not scope.period.has_ended(scope.period.first):
        yield Band(across=[Text(say("The day had not ended when this was printed."))])
    yield from (_ruling(row, columns) for row in closing)
    if not any(row.kind == "signature" for row in closing):
        yield Band(across=[Text(say("Not yet checked and signed."))])


def _ruling(row: Row, columns: Columns) -> Band:
    right, wrong = _remarks(row)
    across = [*([Text("; ".join(right), bold=row.kind == "duty")] if right else []), *wrong, *_notes(row)]
    if row.kind == "retracted" and row.details["row"]:
        train = Text(row.details["train"].value or "", struck=True)
        cells = {"row": [Text(str(row.details["row"]))], "train": [train], "remarks": [Text(say("Struck through"))]}
        return Band([cells.get(name, ()) for name in columns], across)
    return Band((), across, row.red, "double" if row.kind == "duty" else "heavy" if row.kind == "day_end" else "thin")


def _remarks(row: Row) -> tuple[list[str], list[Text]]:
    """The remarks as they stand, and what was struck from them."""
    right, wrong = [], []
    for remark in row.remarks:
        corrected = [value for value in (remark.time, remark.said) if value and value.struck]
        right.append(
            remark.text(row.day, marked=True) + (f" ({initials(corrected[-1].struck[-1].name)})" if corrected else "")
        )
        wrong += [text for value in corrected for text in struck_out(value, row.day)]
    return right, wrong


def _notes(row: Row) -> list[Text]:
    notes = [correction_note(strike, row.day) for strike in row.corrections]
    for _, struck in groupby(row.retracted, lambda each: each.version):
        entries = list(struck)
        notes += [Text(f"{clock(each.time, row.day)} {each.text}", struck=True) for each in entries]
        first, words = entries[0], say("Struck through by {name} ({by}) at {time}. Reason: {reason}")
        notes.append(
            Text(words.given(name=first.name, by=first.by, time=clock(first.at, row.day), reason=first.reason))
        )
    return notes


def _passage(row: Passage, scope: Scope, columns: Columns) -> Band:
    day, (right, wrong) = row.day, _remarks(row)
    description, remarks, beneath = cell(row.description, day), [*map(Text, right), *wrong], []
    if not _fits(description, columns["train"]):
        description, beneath = [], [Text(say("Description: {text}", text=description[0].text)), *description[1:]]
    if not _fits(remarks, columns["remarks"]):
        remarks, beneath = [Text(say("See below"))], [*beneath, Text("; ".join(right)), *wrong]
    outcome = [] if row.outcome == "completed" else [Text(capital(choice(row.outcome)), bold=True)]
    way = Text(
        say("To {station}", station=row.receiver)
        if row.sender == scope.station
        else say("From {station}", station=row.sender)
    )
    category = (
        capital(choice(row.category)) if row.category else say("No authority") if row.basis == "irregular" else None
    )
    kind = Text(joined([category, *(text.text for text in description[:1])], ", "))
    cells: dict[str, Cell] = {
        "row": [Text(str(row.id))],
        "train": [*cell(row.train, day, bold=True), kind, *description[1:]],
        "way": [way, Text(choice(row.line))] if row.line and not scope.layout.double_line else [way],
        "pn": cell(row.number and (row.number.pn or _WITHHELD), day, bold=True),
        "authority": [
            Text(str(each)) for each in (row.token, row.ticket and say("No. {serial}", serial=row.ticket)) if each
        ],
        "remarks": outcome + remarks,
        **{name: cell(time, day) for name, time in row.times.items()},
        **_signal_cells(row),
    }
    return Band([cells.get(name, ()) for name in columns], beneath + _notes(row), row.red)


def _fits(texts: Cell, column: Column) -> bool:
    return sum(1 + len(text.text) * _LETTER_WIDTH // column.width for text in texts) <= _MOST_LINES


def _signal_cells(row: Row) -> dict[str, list[Text]]:
    """Each sending, level with its answer."""
    cells: dict[str, list[Text]] = defaultdict(list)
    for signal in row.signals:
        sent, answered = cells[signal.code], cells[f"{signal.code} answer"]
        answered += [Text("")] * (len(sent) - len(answered))
        sent += [Text("")] * (len(answered) - len(sent))
        sent += cell(signal.sent, row.day)
        answered += cell(signal.acknowledged, row.day) or [Text(say("void") if signal.lapsed else "–")]
    return cells
