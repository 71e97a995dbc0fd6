"""The registers, forms, train graph and journeys, in each format; and signing a day."""

import datetime
from collections.abc import Callable, Iterable
from functools import partial, update_wrapper
from typing import TypeVar

from flask import Response, request
from marshmallow import Schema

from api.rest import answers
from api.rest.answers import BOOLEAN, DATE, INTEGER, OBJECT, STRING, Shape, array, nullable, record
from api.rest.routes import Routes, query_of
from api.schemas import checks
from api.schemas.bodies import field_for, load, parse, schema_for
from api.schemas.fields import Date
from api.schemas.fields import Text as TextField
from api.web.context import bearer, caller, json_body, respond, service, token
from projections.registers.documents import MEDIA_TYPES, Document, graph_document, journey_document, register_document
from projections.registers.graph import MOST_SECTIONS, line_of
from projections.registers.pn_sheet import require_reader
from projections.registers.scope import MOST_DAYS
from projections.registers.views import TIMES
from register.application import access
from register.application.access import Viewer
from register.application.signing import InspectionRemark, Signature
from register.kernel.errors import Invalid
from register.kernel.message import say
from register.kernel.vocabulary import TrainNumber
from register.section.model.layout import Layout

routes = Routes("registers", "Registers, forms and the train graph")
blueprint = routes.blueprint

_View = TypeVar("_View", bound=Callable[..., Document])
_FORMATS = ("json", "csv", "pdf")
_COMMON: Shape = {"date": DATE, "red": BOOLEAN, "corrections": array(OBJECT), "events": array(INTEGER)}
_OF_A_TRAIN: Shape = {
    **dict.fromkeys(("direction", "outcome", "from", "to"), STRING),
    **dict.fromkeys(("train", "category", "basis", "description", "form", "running_line"), nullable(STRING)),
    **dict.fromkeys(("pn", "token", "ticket"), nullable(INTEGER)),
    **dict.fromkeys(TIMES, nullable(answers.TIME)),
    "entries": answers.mapping(nullable(INTEGER)),
    "private_numbers": array(OBJECT),
}
_ROW = record(
    *_OF_A_TRAIN,
    unconfirmed=BOOLEAN,
    retracted=array(OBJECT),
    kind=STRING,
    remarks=STRING,
    flags=array(STRING),
    marks=answers.mapping(array(STRING)),
    signals=array(OBJECT),
    **_COMMON,
    **_OF_A_TRAIN,
)
REGISTER = record(section=STRING, station=STRING, rows=array(_ROW), **{"from": DATE, "to": DATE})
LISTING = record(rows=array(record(**_COMMON)))
GRAPH = record(date=DATE, unit=STRING, stations=array(OBJECT), sections=array(STRING), rows=array(OBJECT))


class RangeQuery(Schema):
    to = Date(metadata={"description": f"The last day of a range of at most {MOST_DAYS}"})


class FormsQuery(RangeQuery):
    id = TextField(validate=checks.length(1, 40), metadata={"description": "One form, by its `id` in the list"})


class LineQuery(Schema):
    stations = TextField(metadata={"description": "Station codes in line order, with commas between"})
    sections = TextField(metadata={"description": f"Instead, up to {MOST_SECTIONS} section ids in line order"})


class _Path(Schema):
    date = Date()
    train = field_for(TrainNumber)


def _day(text: str) -> datetime.date:
    if (ending := text.partition(".")[2]).isalpha():
        advice = say("Give it as in 2025-11-12. There is no .{ending}: add .csv or .pdf, or nothing for JSON.")
        raise Invalid("date", advice.given(ending=ending))
    day: datetime.date = load(_Path(), {"date": text})["date"]
    return day


def _download(view: Callable[..., Document], format: str, **path: str) -> Response:
    return download(view(format, **path))


def download(document: Document) -> Response:
    format = document.file_name.rpartition(".")[2]
    response = Response(document.body, content_type=document.media_type, headers={"Cache-Control": "no-store"})
    if format != "json":
        response.headers.set(
            "Content-Disposition", "attachment" if format == "csv" else "inline", filename=document.file_name
        )
    return response


def _documents(
    path: str, answer: Shape, query: type[Schema] | None = RangeQuery, formats: Iterable[str] = _FORMATS
) -> Callable[[_View], _View]:
    """A route for JSON at the path, and one for each other format with its ending added."""

    def register(view: _View) -> _View:
        for format in formats:
            route = update_wrapper(partial(_download, view, format), view)
            vars(route).update(__name__=f"{view.__name__}_{format}")
            if format == "json":
                routes.get(path, answer, query)(route)
            else:
                routes.get(f"{path}.{format}", None, query, [MEDIA_TYPES[format].partition(";")[0]])(route)
        return view

    return register


def _of_section(name: str, format: str, section_id: str, station: str, date: str) -> Document:
    viewer = service().sight(token(), section_id).viewer
    query = query_of(FormsQuery if name == "forms" else RangeQuery)
    return register_document(
        service().record,
        name,
        format,
        section=section_id,
        station=station,
        viewer=viewer,
        only=query.get("id"),
        first=_day(date),
        last=query.get("to"),
    )


@_documents("/sections/<section_id>/registers/<station>/<date>", REGISTER)
def read_register(format: str, **path: str) -> Document:
    """Read a station's Train Signal Register"""
    return _of_section("tsr", format, **path)


@_documents("/sections/<section_id>/counters/<station>/<date>", LISTING)
def read_counters(format: str, **path: str) -> Document:
    """Read a station's counter register"""
    return _of_section("counters", format, **path)


@_documents("/sections/<section_id>/tokens/<station>/<date>", LISTING)
def read_tokens(format: str, **path: str) -> Document:
    """Read a station's token account"""
    return _of_section("tokens", format, **path)


@_documents("/sections/<section_id>/failures/<station>/<date>", LISTING)
def read_failures(format: str, **path: str) -> Document:
    """Read a station's failure register"""
    return _of_section("failures", format, **path)


@_documents("/sections/<section_id>/cautions/<station>/<date>", LISTING)
def read_cautions(format: str, **path: str) -> Document:
    """Read a station's caution order register"""
    return _of_section("cautions", format, **path)


@_documents("/sections/<section_id>/forms/<station>/<date>", LISTING, FormsQuery)
def read_forms(format: str, **path: str) -> Document:
    """List or print the forms that a station made out"""
    return _of_section("forms", format, **path)


@_documents("/stations/<code>/private-numbers/<date>", LISTING)
def read_private_numbers(format: str, code: str, date: str) -> Document:
    """Read the used part of a station's PN sheet (its station masters, supervisor, investigator)"""
    viewer = require_reader(service().record, service().whoami(token()), code)
    first, last = _day(date), query_of(RangeQuery).get("to")
    return register_document(
        service().record, "private_numbers", format, station=code, first=first, last=last, viewer=viewer
    )


@_documents("/stations/<code>/diary/<date>", LISTING)
def read_diary(format: str, code: str, date: str) -> Document:
    """Read a station's diary"""
    viewer = service().station_sight(token(), code).viewer
    first, last = _day(date), query_of(RangeQuery).get("to")
    return register_document(service().record, "diary", format, station=code, first=first, last=last, viewer=viewer)


@_documents("/graph/<date>", GRAPH, LineQuery, (*_FORMATS, "svg"))
def read_graph(format: str, date: str) -> Document:
    """Draw the train graph of a line, all of whose sections you may read"""
    access.require_role(service().whoami(token()), "station_master", "maintainer", *access.AUDITORS)
    named = {field: [each.strip() for each in text.split(",")] for field, text in query_of(LineQuery).items()}
    day, layouts = _day(date), line_of(service().record, **named)
    for layout in layouts:
        service().sight(bearer(), layout.id)
    return graph_document(service().record, layouts, day, format)


@_documents("/trains/<path:train>/journey/<date>", LISTING, None)
def read_journey(format: str, train: str, date: str) -> Document:
    """Follow a train across the sections that you may read"""
    staff = service().whoami(token())
    access.require_role(staff, "station_master", "maintainer", *access.AUDITORS)

    def viewer_of(layout: Layout) -> Viewer | None:
        return service().sight(bearer(), layout.id).viewer if access.may_read(staff, layout) else None

    path = load(_Path(), {"date": date, "train": train})
    return journey_document(service().record, path["train"], path["date"], format, viewer_of)


@routes.post("/sections/<section_id>/registers/<station>/<date>/signatures", answers.RECEIPT, schema_for(Signature))
def sign(section_id: str, station: str, date: str) -> Response:
    """Sign a day's register (the station's own staff, supervisor, investigator)"""
    who = caller()
    signature = parse(Signature, json_body() if request.get_data() else {})
    return respond(service().sign(who, section_id, station, _day(date), signature.remark))


@routes.post("/sections/<section_id>/registers/<station>/<date>/remarks", answers.RECEIPT, schema_for(InspectionRemark))
def remark(section_id: str, station: str, date: str) -> Response:
    """Make an inspection remark on a day's register (maintainer, supervisor, investigator)"""
    who = caller()
    return respond(service().remark(who, section_id, station, _day(date), parse(InspectionRemark, json_body()).text))
