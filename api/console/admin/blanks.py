"""Blank templates to fill in, with the import's own headings."""

from io import BytesIO
from typing import TYPE_CHECKING, get_args

from flask import Response

from api.console.admin.routes import admin
from api.console.registers import download
from api.importing.runs import TIMETABLE
from api.importing.table_kinds import TABLE_KINDS
from api.tables.columns import TableKind
from projections.printing.spreadsheets import spreadsheet
from projections.registers.documents import MEDIA_TYPES, Document
from register.kernel.message import capital, joined, say
from register.kernel.vocabulary import Role, TokenClass
from register.section.instruments import INSTRUMENTS

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_KINDS = {kind.name: kind for kind in (*TABLE_KINDS, TIMETABLE)}
_CHOICES = {
    "role": get_args(Role),
    "instrument": tuple(INSTRUMENTS),
    "token_class": get_args(TokenClass),
    **dict.fromkeys(("on_paper", "controlled", "closed"), ("yes", "no")),
}
_EXAMPLES = {
    "running_lines": "1, 2, Up Loop",
    "stations": "XKP, XSG",
    "gates": "12 at XKP, 14 at XSG",
    "tokens_from": "1 to 18",
    "tokens_to": "19 to 36",
    "competency_expires": "31 Mar 2030",
    "arrival": "17:05",
    "departure": "17:07",
}


@admin.get("/templates/<any(stations, sections, staff, timetable):name>.csv")
def blank_csv(name: str) -> Response:
    return download(Document(spreadsheet(_KINDS[name].template, []), MEDIA_TYPES["csv"], f"{name}.csv"))


@admin.get("/templates/<any(lists, timetable):name>.xlsx")
def blank_workbook(name: str) -> Response:
    from openpyxl import Workbook  # which is slow to import

    book = Workbook()
    book.remove(book.worksheets[0])
    for kind in TABLE_KINDS if name == "lists" else (TIMETABLE,):
        _rule(book.create_sheet(kind.name.capitalize()), kind)
    book.save(body := BytesIO())
    return download(Document(body.getvalue(), XLSX, f"{name}.xlsx"))


def _rule(sheet: "Worksheet", kind: TableKind) -> None:
    """Cells are text, so that an id keeps its zeros. A date is shown with its month's name, so that a slip is seen."""
    from openpyxl.styles import Font
    from openpyxl.worksheet.datavalidation import DataValidation

    sheet.append(kind.template)
    sheet.freeze_panes = "A2"
    titles = {column.name: capital(column.title) for column in kind.columns}
    for cell, name in zip(sheet[1], kind.template, strict=True):
        cell.font, letter = Font(bold=True), cell.coordinate.removesuffix("1")
        sheet.column_dimensions[letter].width = 30 if "name" in name else max(len(name) + 4, 14)
        sheet.column_dimensions[letter].number_format = "d mmm yyyy" if name == "competency_expires" else "@"
        need = say("It is needed.") if name in kind.needs[0] else say("It may be left blank.")
        example = say("For example: {example}", example=_EXAMPLES[name]) if name in _EXAMPLES else None
        hint = DataValidation(showInputMessage=True, allow_blank=True)
        hint.prompt = str(joined([titles[name], need, example], "\n"))
        if name in _CHOICES:
            hint.type, hint.formula1 = "list", f'"{",".join(_CHOICES[name])}"'
        hint.add(f"{letter}1:{letter}1048576")
        sheet.add_data_validation(hint)
