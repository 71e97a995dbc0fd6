"""The console's two groups of routes, and what every answer from them carries."""

from typing import Any

from flask import Blueprint, Response, g, render_template, request, send_from_directory

from api.web.context import PROBLEM
from projections.printing import faces

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; "
    "connect-src 'self'; manifest-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

door = Blueprint("door", __name__, static_folder="static", static_url_path="/console/static")
# Each person has a path of their own, and their cookie goes only there. So one browser can hold several desks.
signed_in = Blueprint("console", __name__, url_prefix="/console/as/<who>", template_folder="templates")


@door.get("/console/fonts/<name>.ttf")
def font(name: str) -> Response:
    """The printed registers' own fonts, for Hindi and for names in India's scripts."""
    return send_from_directory(faces.FOLDER, f"{name}.ttf", mimetype="font/ttf", max_age=30 * 86400)


@signed_in.url_value_preprocessor
def _take_person(endpoint: str | None, values: dict[str, Any] | None) -> None:
    g.who = (values or {}).pop("who")


@signed_in.url_defaults
def _keep_person(endpoint: str, values: dict[str, Any]) -> None:
    values.setdefault("who", g.get("who"))


@door.after_request
@signed_in.after_request
def _finish(response: Response) -> Response:
    """An error is a problem document to the console's script, and a page to someone following a link."""
    if response.mimetype == PROBLEM and "text/html" in request.headers.get("Accept", ""):
        page = "console/sign_in.html" if response.status_code == 401 else "console/error.html"
        response.set_data(render_template(page, problem=response.json))
        response.content_type = "text/html; charset=utf-8"
    if response.mimetype == "text/html":
        response.headers["Content-Security-Policy"] = POLICY
    response.headers["Referrer-Policy"] = "same-origin"
    return response
