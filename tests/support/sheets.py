"""One table, saved in each format that an office uses."""

import csv
import io
import json
import re
from dataclasses import dataclass
from datetime import date, timedelta
from xml.sax.saxutils import escape
from zipfile import ZipFile

import xlwt
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

WORKBOOKS = ("xlsx", "xls", "ods")
FORMATS = ("csv", "json", *WORKBOOKS)
_SPACES = {"office": "office", "table": "table", "text": "text", "style": "style", "number": "datastyle"}
ODS_BODY = (
    "<office:document-content "
    + " ".join(f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for prefix, name in _SPACES.items())
    + "><office:automatic-styles>{styles}</office:automatic-styles>"
    "<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>"
)


@dataclass(frozen=True)
class Styled:
    value: object
    shown_as: str = "General"
    font: str = "Arial"
    struck: bool = False
    was: str = ""  # struck through, before the value


def saved(form, rows, title="Sheet1", hidden=(), hidden_columns=(), merged=()):
    """Rows count from 1 and columns from 0. Each of `merged` is a column, a first row and a last row."""
    if form == "csv":
        csv.writer(text := io.StringIO()).writerows(rows)
        return text.getvalue().encode()
    if form == "json":
        return json.dumps(rows, default=str).encode()
    styled = [[cell if isinstance(cell, Styled) else Styled(cell) for cell in row] for row in rows]
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[form](file := io.BytesIO(), styled, title, hidden, hidden_columns, merged)
    return file.getvalue()


def _xlsx(file, rows, title, hidden, hidden_columns, merged):
    sheet = (book := Workbook()).active
    sheet.title = title
    for number, row in enumerate(rows, 1):
        sheet.row_dimensions[number].hidden = number in hidden
        for at, each in enumerate(row, 1):
            value = CellRichText(TextBlock(InlineFont(strike=True), each.was), each.value) if each.was else each.value
            cell = sheet.cell(number, at, value)
            cell.font, cell.number_format = Font(name=each.font, strike=each.struck), each.shown_as
    for at in hidden_columns:
        sheet.column_dimensions[get_column_letter(at + 1)].hidden = True
    for at, first, last in merged:
        sheet.merge_cells(None, first, at + 1, last, at + 1)
    book.save(file)


def _xls(file, rows, title, hidden, hidden_columns, merged):
    sheet = (book := xlwt.Workbook()).add_sheet(title, cell_overwrite_ok=True)
    for at, first, last in merged:
        sheet.merge(first - 1, last - 1, at, at)
    for number, row in enumerate(rows):
        sheet.row(number).hidden = number + 1 in hidden
        for at, each in enumerate(row):
            style = xlwt.XFStyle()
            style.font.name, style.font.struck_out, style.num_format_str = each.font, each.struck, each.shown_as
            if each.was:
                runs = [(each.was, xlwt.easyfont("struck_out on")), (each.value, style.font)]
                sheet.write_rich_text(number, at, runs, style)
            else:
                sheet.write(
                    number, at, each.value / timedelta(1) if isinstance(each.value, timedelta) else each.value, style
                )
    for at in hidden_columns:
        sheet.col(at).hidden = True
    book.save(file)


def _ods(file, rows, title, hidden, hidden_columns, merged):
    looks = {each: f"c{at}" for at, each in enumerate(dict.fromkeys(each for row in rows for each in row))}
    spans = {(at, first): last - first + 1 for at, first, last in merged}
    table = "".join(
        f"<table:table-column{_visibility(at in hidden_columns)}/>" for at in range(max(map(len, rows), default=0))
    )
    for number, row in enumerate(rows, 1):
        cells = (_ods_cell(each, looks[each], spans.get((at, number), 1)) for at, each in enumerate(row))
        table += f"<table:table-row{_visibility(number in hidden)}>{''.join(cells)}</table:table-row>"
    styles = "".join(_ods_style(each, name) for each, name in {**looks, Styled("was", struck=True): "was"}.items())
    with ZipFile(file, "w") as archive:
        tables = f'<table:table table:name="{title}">{table}</table:table>'
        archive.writestr("content.xml", ODS_BODY.format(styles=styles, tables=tables))


def _visibility(hidden):
    return ' table:visibility="collapse"' if hidden else ""


def _ods_cell(cell, style, span):
    value, text = cell.value, ""
    if isinstance(value, str):
        kind, text = (
            '"string"',
            f'<text:p><text:span text:style-name="was">{cell.was}</text:span>{escape(value)}</text:p>',
        )
    elif isinstance(value, date):
        kind = f'"date" office:date-value="{value}"'
    elif isinstance(value, timedelta):
        kind = f'"time" office:time-value="PT{value.total_seconds()}S"'
    elif value is None:
        return "<table:table-cell/>"
    else:
        kind = f'"float" office:value="{value}"'
    attributes = f'table:style-name="{style}" table:number-rows-spanned="{span}" office:value-type={kind}'
    return f"<table:table-cell {attributes}>{text}</table:table-cell>"


def _ods_style(cell, name):
    parts = ""
    for piece in re.findall(r'0+|dd|mm|yyyy|"[^"]*"|[-/]', cell.shown_as):
        if piece[0] == "0":
            parts += f'<number:number number:min-integer-digits="{len(piece)}"/>'
        elif element := {"dd": "day", "mm": "month", "yyyy": "year"}.get(piece):
            parts += f"<number:{element}/>"
        else:
            parts += "<number:text>" + piece.strip('"') + "</number:text>"
    kind = "date" if isinstance(cell.value, date) else "number"
    line = "solid" if cell.struck else "none"
    return (
        f'<number:{kind}-style style:name="n{name}">{parts}</number:{kind}-style>'
        f'<style:style style:name="{name}" style:data-style-name="n{name}">'
        f'<style:text-properties style:font-name="{cell.font}" style:text-line-through-style="{line}"/></style:style>'
    )
