"""A day's registers, the train graph and the downloads, for anyone who may read the section."""

from datetime import date

from flask import Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from api.console import session, typed
from api.console.blueprints import signed_in
from api.console.corrections import events_of
from api.demo_mark import demo_day
from api.web.context import service
from projections.findings.search import section_findings
from projections.registers.documents import Document, graph_document, register_document
from projections.registers.forms import forms_of
from projections.registers.graph import line_of
from projections.registers.pn_sheet import require_reader
from projections.registers.register import register_rows
from projections.registers.rows import Passage
from projections.registers.scope import Period, Scope
from projections.registers.views import Json, row_view
from register.application.access import Viewer, duty_station, may_read
from register.application.draft import Draft
from register.kernel.errors import NotFound
from register.kernel.message import say
from register.section.model.layout import Layout
from register.section.model.state import Section
from register.staff import Staff

MOST_ON_A_GRAPH = 20  # unless the reader names the line


def day_asked() -> date:
    """By default today, or in a demo the day that it worked."""
    if text := request.args.get("date"):
        return typed.day(text)
    return demo_day(service()) or service().record.day_of(service().record.clock())


def page_of(section: Section, code: str, day: date, viewer: Viewer) -> Json:
    """The number of a token that is out is shown only at the end that drew it. The other must read it."""
    rows, out = [], section.token_out
    for row in register_rows(Scope(Period(service().record, day, day), section.layout, code, viewer)):
        rows.append(view := row_view(row, code))
        if out and isinstance(row, Passage) and row.id == out.row and row.token:
            view["token"] = row.token if viewer.sees_all or viewer.station == row.sender else say("out")
    return {"station": code, "rows": rows}


def download(document: Document) -> Response:
    response = Response(document.body, content_type=document.media_type)
    shown = "inline" if document.media_type == "application/pdf" else "attachment"
    response.headers.set("Content-Disposition", shown, filename=document.file_name)
    return response


@signed_in.get("/sections/<section_id>")
def registers(section_id: str) -> str:
    session.reader()
    record, day = service().record, day_asked()
    _, section, viewer = service().sight(session.token(), section_id)
    pages = [(record.station(code), page_of(section, code, day, viewer)) for code in section.layout.stations]
    return render_template(
        "console/registers.html",
        layout=section.layout,
        day=day,
        pages=pages,
        findings=section_findings(record, section_id, day) if viewer.sees_all else None,
        neighbours=_neighbours(),
        marked=typed.versions(request.args.get("events", "")),
    )


@signed_in.get("/sections/<section_id>/<station>/<day>/<name>.<any(pdf, csv):format>")
def register_file(section_id: str, station: str, day: str, name: str, format: str) -> Response:
    staff, record = session.reader(), service().record
    viewer = service().sight(session.token(), section_id).viewer
    if name == "private_numbers":
        viewer = require_reader(record, staff, station)
    section = None if name == "private_numbers" else section_id
    first, only = typed.day(day), request.args.get("id")
    return download(
        register_document(record, name, format, station=station, first=first, section=section, viewer=viewer, only=only)
    )


@signed_in.get("/stations/<code>/diary/<day>.<any(pdf, csv):format>")
def diary(code: str, day: str, format: str) -> Response:
    session.reader()
    record, viewer = service().record, service().station_sight(session.token(), code).viewer
    return download(register_document(record, "diary", format, station=code, first=typed.day(day), viewer=viewer))


@signed_in.get("/sections/<section_id>/<station>/forms/<int(min=1, max=2147483647):entry>.pdf")
def one_form(section_id: str, station: str, entry: int) -> ResponseReturnValue:
    """The ticket, authority or order that this entry made out, and no other."""
    session.reader()
    record, (_, section, viewer) = service().record, service().sight(session.token(), section_id)
    for day in (record.day_of(event.filed_at) for event in events_of(record, section_id, [entry])):
        for form in forms_of(Scope(Period(record, day, day), section.layout, station, viewer)):
            if entry in (form.written.version, form.written.event.follows):
                file: Json = {"section_id": section_id, "station": station, "name": "forms", "format": "pdf"}
                return redirect(url_for(".register_file", **file, day=day, id=form.id))
    raise NotFound(say("{station} made out no form at entry {entry}.", station=station, entry=entry))


@signed_in.get("/sections/<section_id>/graph")
@signed_in.get("/sections/<section_id>/graph.<any(pdf, csv):format>")
def graph(section_id: str, format: str | None = None) -> Response | str:
    staff, record, day = session.reader(), service().record, day_asked()
    layout = service().sight(session.token(), section_id).section.layout
    named = request.args.get("stations", "").upper().replace(",", " ").split()
    line = line_of(record, stations=named) if named else _line_through(layout, staff)
    for each in line:
        service().sight(session.token(), each.id)
    document = graph_document(record, line, day, format or "svg")
    if format:
        return download(document)
    drawing = Markup(document.body.decode())  # the drawing escapes its own text
    shown = {"layout": layout, "day": day, "stations": " ".join(named), "neighbours": _neighbours()}
    return render_template("console/graph.html", drawing=drawing, **shown)


def _neighbours() -> dict[str, str]:
    """The far end of each section at which the reader is on duty."""

    def work(draft: Draft, staff: Staff) -> dict[str, str]:
        code = duty_station(draft, staff, staff.stations)
        return {each: draft.section(each).layout.other(code) for each in draft.station(code).sections} if code else {}

    return service().read(session.token(), work)


def _line_through(layout: Layout, staff: Staff) -> list[Layout]:
    """The section and its neighbours each way, as far as a junction or the end of what this person may read."""
    line, met = [layout], set(layout.stations)
    for code in layout.stations:
        line.reverse()
        while len(line) < MOST_ON_A_GRAPH and (onward := _onward(code, line[-1])):
            code = onward.other(code)
            if code in met or not may_read(staff, onward):
                break
            line.append(onward)
            met.add(code)
    return line


def _onward(code: str, behind: Layout) -> Layout | None:
    record = service().record
    others = [each for each in record.station(code).sections if each != behind.id]
    return record.archive.section(others[0], 1).layout if len(others) == 1 else None
