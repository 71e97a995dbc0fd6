"""Block sections and their instruments. An administrator sees their settings, and nothing of their working."""

import re
from collections.abc import Sequence
from typing import get_args

from flask import Response, render_template, request

from api.console.admin import editing
from api.console.admin.editing import typed
from api.console.admin.paging import page_of, searched
from api.console.admin.routes import admin, lists
from api.console.typed import numbers
from api.schemas.bodies import SectionChanges, load, parse
from api.service import Json
from api.web.context import service
from register.application import setup
from register.application.draft import Draft
from register.kernel.errors import Invalid
from register.kernel.message import Message, say
from register.kernel.vocabulary import TokenClass
from register.section.instruments import INSTRUMENTS
from register.section.model.state import Section

_CHOICES = {"instruments": INSTRUMENTS, "token_classes": get_args(TokenClass)}
_OF_THE_INSTRUMENT = ("time_release_seconds", "evaluator")  # a new instrument resets these unless they are given


@admin.get("/sections")
def sections() -> str:
    known = lists()
    page = page_of(known.sections_by_id.search(searched()))
    return render_template("console/admin/sections.html", page=page, stations=known.stations)


@admin.get("/new-section")
def new_section() -> str:
    was = {"running_minutes": setup.NewSection.running_minutes}
    return render_template("console/admin/section.html", was=was, **_CHOICES)


@admin.post("/new-section")
@editing.naming_the_field()
def add_section() -> Response:
    ends = [code.strip().upper() for code in request.form.getlist("stations")]
    if len(ends) != 2:
        raise Invalid("stations", say("A section lies between two different stations."))
    new = parse(setup.NewSection, {"stations": ends, "id": typed("id") or None, **_body(ends)})
    return editing.saved(".section", section_id=service().open_section(editing.caller(), new).body["id"])


@admin.get("/sections/<section_id>")
def section(section_id: str) -> str:
    def work(draft: Draft) -> tuple[Section, list[Message]]:
        return (found := draft.section(section_id)), setup.warnings(draft, found)

    found, warnings = service().ledger.read(work)
    return render_template("console/admin/section.html", was=_was(found), warnings=warnings, **_CHOICES)


@admin.post("/sections/<section_id>")
@editing.naming_the_field()
def amend_section(section_id: str) -> Response:
    ends = service().ledger.read(lambda draft: draft.section(section_id)).layout.stations
    changes = editing.altered(body := _body(ends) | {"closed": bool(typed("closed"))})
    if "instrument" in changes:
        changes |= {name: body[name] for name in _OF_THE_INSTRUMENT if name in body}
    service().amend_section(editing.caller(), section_id, load(SectionChanges(), changes))
    return editing.saved(".section", section_id=section_id)


def _was(section: Section) -> Json:
    """Its settings, in the shape that `_body` gives. Tokens move with the trains, so these are the ones installed."""
    layout = section.layout
    return vars(layout) | {
        "time_release_seconds": layout.time_release_seconds or None,
        "gates": [vars(gate) for code in layout.stations for gate in layout.gates if gate.station == code],
        "tokens": dict(zip(layout.stations, section.tokens_installed, strict=True)) if layout.token_class else None,
        "closed": section.closed,
    }


def _body(ends: Sequence[str]) -> Json:
    """The form names a station by its end, 0 or 1, and sends no fitting that the chosen instrument lacks."""
    form, named = request.form, dict(zip("01", ends, strict=True))
    body: Json = {name: _number(typed(name)) for name in ("running_minutes", "time_release_seconds", "length_km")}
    body |= {"instrument": typed("instrument"), "controlled": bool(typed("controlled"))}
    gates = zip(ends, map(editing.names, form.getlist("gates")), strict=False)
    body["gates"] = [{"gate": gate, "station": code} for code, some in gates for gate in some]
    for name in form.keys() & {"slip_sidings", "catch_sidings"}:
        body[name] = sorted(named[end] for end in form.getlist(name) if end in named)
    if "evaluator" in form:
        body["evaluator"] = named.get(typed("evaluator"))
    if "token_class" in form:
        body["token_class"] = typed("token_class")
    if any(tokens := [text.strip() for text in form.getlist("tokens")]):
        if not all(tokens):
            raise Invalid("tokens", say("Give the tokens at both ends, or at neither. Type 0 for none."))
        body["tokens"] = {code: list(map(_number, numbers(text))) for code, text in zip(ends, tokens, strict=False)}
    return body


def _number(text: str) -> object:
    """Text that is no number is passed on, for the schema to refuse."""
    if re.fullmatch(r"\d{1,15}", text):
        return int(text)
    return float(text) if re.fullmatch(r"\d{0,15}\.\d{1,15}", text) else text or None
