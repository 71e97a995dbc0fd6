"""The way in: any register, in any format, as bytes. It masks Private Numbers, and leaves permission to its caller."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import NamedTuple

import msgspec

from projections.printing.pages import LANDSCAPE, PORTRAIT, Heading
from projections.printing.spreadsheets import spreadsheet
from projections.printing.tables import Table, print_tables
from projections.reading.record import Record
from projections.registers import form_pages, graph_drawing, paperwork, register_pages
from projections.registers.cautions import caution_register
from projections.registers.counters import counter_register
from projections.registers.diary import DIARY_LEGEND, diary
from projections.registers.failures import failure_register
from projections.registers.flat import REGISTER_COLUMNS, RUN_COLUMNS, flat, listing_columns
from projections.registers.forms import form_list, forms_of
from projections.registers.graph import graph_view, train_graph
from projections.registers.journey import ViewerOf, journey
from projections.registers.listing import Listing
from projections.registers.notices import notices_of
from projections.registers.pn_sheet import pn_sheet
from projections.registers.register import register_rows
from projections.registers.scope import Period, Scope
from projections.registers.tokens import token_account
from projections.registers.views import Json, row_view
from register.application.access import Viewer
from register.kernel.errors import Invalid, NotFound
from register.kernel.message import Message, Words, joined, say
from register.section.model.layout import Layout
from register.section.model.state import section_stream
from register.station.state import station_stream

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv; charset=utf-8",
    "pdf": "application/pdf",
    "svg": "image/svg+xml",
}
_LISTINGS: dict[str, tuple[Message, Callable[[Scope], Listing]]] = {
    "counters": (say("Counter register"), counter_register),
    "tokens": (say("Token account"), token_account),
    "cautions": (say("Caution order register"), caution_register),
    "failures": (say("Failure register"), failure_register),
}


class Document(NamedTuple):
    body: bytes
    media_type: str
    file_name: str


class _Register(NamedTuple):
    """A register that has been read from the record, and can be written out in any format."""

    json: Callable[[], Json]
    columns: Sequence[str]
    pdf: Callable[[], bytes]
    svg: Callable[[], bytes] | None = None


def register_document(
    record: Record,
    name: str,
    format: str,
    *,
    station: str,
    first: date,
    last: date | None = None,
    section: str | None = None,
    viewer: Viewer,
    only: str | None = None,
) -> Document:
    """`name` is tsr, counters, tokens, failures, cautions or forms, with a `section`.

    Without one, it is private_numbers or diary. `only` picks one of the forms by its id.
    """
    period = Period(record, first, last or first)
    register = _open(name, period, section, station, viewer, only)
    days = dict.fromkeys(day.isoformat() for day in (period.first, period.last))
    return _written(register, format, [name.replace("_", "-"), section, station, only or "-to-".join(days)])


def register_json(
    record: Record,
    name: str,
    *,
    station: str,
    first: date,
    last: date | None = None,
    section: str | None = None,
    viewer: Viewer,
    only: str | None = None,
) -> Json:
    return _open(name, Period(record, first, last or first), section, station, viewer, only).json()


def graph_document(record: Record, layouts: Sequence[Layout], day: date, format: str) -> Document:
    graph = train_graph(Period(record, day, day), layouts)

    def pdf() -> bytes:
        streams = [section_stream(layout.id) for layout in layouts]
        return graph_drawing.graph_pdf(
            graph, paperwork.stationery(graph.period, say("Train graph"), streams, graph_drawing.LEGEND)
        )

    register = _Register(lambda: graph_view(graph), RUN_COLUMNS, pdf, lambda: graph_drawing.graph_svg(graph))
    return _written(register, format, ["graph", graph.stations[0].code, graph.stations[-1].code, day.isoformat()])


def journey_document(record: Record, train: str, day: date, format: str, viewer_of: ViewerOf) -> Document:
    """`viewer_of` gives None for a section that the reader may not see, which is then left out."""
    period = Period(record, day, day)
    listing = journey(period, train, viewer_of)
    heading = Heading(
        say("Journey"),
        say("Train {train}", train=train),
        say("Its row in each block section’s register"),
        paperwork.dates(period),
    )
    streams = [section_stream(item.values["section"]) for item in listing.items]
    register = _listed(listing, period, heading, streams, {"train": train, "date": day.isoformat()})
    return _written(register, format, ["journey", train, day.isoformat()])


def _open(name: str, period: Period, section: str | None, station: str, viewer: Viewer, only: str | None) -> _Register:
    about: Json = {"station": station, "from": period.first.isoformat(), "to": period.last.isoformat()}
    if name == "private_numbers":
        detail, subject = say("The numbers used. Keep it locked away."), paperwork.station_heading(period, station)
        heading = Heading(say("Private Number sheet"), subject, detail, paperwork.dates(period))
        return _listed(pn_sheet(period, station, viewer), period, heading, [station_stream(station)], about)
    if name == "diary" and section is None:  # to read a section is not to read its other station
        detail, subject = say("Running lines, gear, duty and settings"), paperwork.station_heading(period, station)
        heading = Heading(say("Station diary"), subject, detail, paperwork.dates(period))
        listing = diary(period, station, viewer)
        streams = [station_stream(station), *map(section_stream, period.record.station(station).sections)]
        return _listed(listing, period, heading, streams, about, DIARY_LEGEND)
    if section is None or name not in ("tsr", "forms", *_LISTINGS):
        raise NotFound(say("There is no register called {name}.", name=name))
    scope = Scope(period, period.record.archive.section(section, 1).layout, station, viewer)
    about, streams = {"section": section} | about, [section_stream(section)]
    if name == "forms":
        return _forms(scope, about, only)
    if name in _LISTINGS:
        title, fold = _LISTINGS[name]
        return _listed(fold(scope), period, paperwork.section_heading(title, scope), streams, about)
    rows = register_rows(scope)
    streams += [station_stream(station)] if any(row.kind == "running_line" for row in rows) else []
    return _Register(
        lambda: about | {"rows": [row_view(row, station) for row in rows]},
        REGISTER_COLUMNS,
        lambda: _printed(period, register_pages.TITLE, streams, register_pages.register_tables(scope, rows)),
    )


def _forms(scope: Scope, about: Json, only: str | None) -> _Register:
    forms = [form for form in forms_of(scope) if only in (None, form.id)]
    notices = [notice for notice in notices_of(scope.period, scope.station) if only in (None, notice.id)]
    if only is not None and not (forms or notices):
        missing = say("{station} made out no form {id} in that time. Take its `id` from the list.")
        raise NotFound(missing.given(station=scope.station, id=only))
    listing = form_list(forms, [notice.item() for notice in notices])
    streams = [section_stream(scope.layout.id), *([station_stream(scope.station)] if notices else [])]
    return _Register(
        lambda: about | {"rows": listing.rows()},
        listing_columns(listing),
        lambda: _printed(
            scope.period,
            say("Forms"),
            streams,
            form_pages.form_tables(scope, forms, notices),
            form_pages.LEGEND,
            PORTRAIT,
        ),
    )


def _listed(
    listing: Listing,
    period: Period,
    heading: Heading,
    streams: list[str],
    about: Json,
    legend: Message = paperwork.LEGEND,
) -> _Register:
    return _Register(
        lambda: about | listing.summary | {"rows": listing.rows()},
        listing_columns(listing),
        lambda: _printed(period, heading.title, streams, [paperwork.listing_table(listing, heading)], legend),
    )


def _printed(
    period: Period,
    title: Words,
    streams: list[str],
    tables: Iterable[Table],
    legend: Message = paperwork.LEGEND,
    size: tuple[float, float] = LANDSCAPE,
) -> bytes:
    return print_tables(
        paperwork.stationery(period, joined([title, paperwork.dates(period)], ", "), streams, legend, size), tables
    )


def _written(register: _Register, format: str, name: list[str | None]) -> Document:
    writers = {
        "json": lambda: msgspec.json.encode(register.json()),
        "csv": lambda: spreadsheet(register.columns, map(flat, register.json()["rows"])),
        "pdf": register.pdf,
        "svg": register.svg,
    }
    if not (write := writers.get(format)):
        raise Invalid(
            "format",
            say("It must be one of: {choices}.", choices=joined((each for each in writers if writers[each]), ", ")),
        )
    return Document(write(), MEDIA_TYPES[format], re.sub("[/ ]", "_", f"{'-'.join(filter(None, name))}.{format}"))
