"""Registers the routes, and serves their OpenAPI description with a page that works offline."""

from functools import cache
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from flask import Blueprint, Flask, Response, send_from_directory
from flask_smorest import Api

from api.rest import (
    answers,
    audit,
    evidence,
    findings,
    movements,
    registers,
    reports,
    sections,
    staff,
    stations,
    timetable,
)
from api.web.context import PROBLEM, reply

_MODULES = (stations, timetable, sections, staff, registers, findings, reports, audit, movements, evidence)
_PROBLEMS = {
    "401": "The token is missing, unknown or revoked",
    "403": "Not for this person: `code` is forbidden, not_on_duty or competency_expired",
    "404": "There is no such thing",
    "422": "A field is wrong: `field` names it",
    "429": "This token has sent too many requests",
    "503": "The database is unavailable. Retry with the same Idempotency-Key",
}
_PROBLEMS_OF_WRITES = {
    "400": "The body is not JSON",
    "409": "The rules refuse it: `violations` lists each one broken. Or it already exists",
    "413": "The body is too large",
}
_IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "A repeat with the same key gets the first answer, and records nothing. It may be quoted",
    "schema": {"type": "string", "pattern": "^[!-~]([ -~]{0,253}[!-~])?$"},
}
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Train Signal Register API</title>
<link rel="icon" href="docs/favicon-32x32.png"><link rel="stylesheet" href="docs/swagger-ui.css">
<div id="api"></div><script src="docs/swagger-ui-bundle.js"></script><script src="docs/start.js"></script></html>"""
_START = """SwaggerUIBundle({url: "openapi.json", dom_id: "#api", validatorUrl: null, defaultModelsExpandDepth: 0});"""
_POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"


class _Api(Api):  # type: ignore[misc]
    DEFAULT_ERROR_RESPONSE_NAME = None  # ours are problem details


def install(app: Flask) -> None:
    for module in _MODULES:
        app.register_blueprint(module.blueprint)
    app.register_blueprint(_pages())


@cache
def _describe() -> dict[str, Any]:
    """Made when it is first asked for, since it takes longer than all the rest of an application's start."""
    description = "It records and checks. It is not an interlocking, and drives no signal."
    app = Flask(__name__)
    app.config.update(API_TITLE="Train Signal Register", API_VERSION=version("train-signal-register"))
    app.config.update(OPENAPI_VERSION="3.1.0")
    api = _Api(app, spec_kwargs={"info": {"description": description}, "security": [{"bearer": []}]})
    api.spec.components.security_scheme("bearer", {"type": "http", "scheme": "bearer"})
    api.spec.components.schema("Problem", answers.PROBLEM)
    for module in _MODULES:
        api.register_blueprint(module.blueprint)
    document: dict[str, Any] = api.spec.to_dict()
    content = {PROBLEM: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    for path in document["paths"].values():
        for method in path.keys() - {"parameters"}:
            problems = _PROBLEMS if method == "get" else _PROBLEMS | _PROBLEMS_OF_WRITES
            responses = path[method].setdefault("responses", {})
            responses |= {status: {"description": why, "content": content} for status, why in sorted(problems.items())}
            if method != "get":
                path[method].setdefault("parameters", []).append(_IDEMPOTENCY_KEY)
    return document


def _pages() -> Blueprint:
    pages = Blueprint("docs", __name__)

    @pages.get("/openapi.json")
    def description() -> Response:
        return reply(_describe())

    @pages.get("/docs")
    def page() -> Response:
        return Response(_PAGE, headers={"Content-Security-Policy": _POLICY})

    @pages.get("/docs/start.js")
    def start() -> Response:
        return Response(_START, mimetype="text/javascript")

    @pages.get("/docs/<any('swagger-ui.css', 'swagger-ui-bundle.js', 'favicon-32x32.png'):name>")
    def asset(name: str) -> Response:
        return send_from_directory(str(files("flask_swagger_ui") / "dist"), name)

    return pages
