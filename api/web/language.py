"""The language in which a request is answered."""

from typing import Any

from flask import Request
from werkzeug.http import parse_accept_header

from register.kernel.message import ENGLISH, LANGUAGES, language


def as_asked(environ: dict[str, Any]) -> str:
    """The most wanted language that is on offer, whatever its region."""
    if not (header := environ.get("HTTP_ACCEPT_LANGUAGE")):
        return ENGLISH
    wanted = sorted(parse_accept_header(header), key=lambda each: -each[1])
    codes = (tag.lower().partition("-")[0].replace("*", ENGLISH) for tag, quality in wanted if quality)
    return next((code for code in codes if code in LANGUAGES), ENGLISH)


def labelled(headers: list[tuple[str, str]], request: Request) -> list[tuple[str, str]]:
    """An answer's headers, saying which language it is in unless it is the same in all."""
    endpoint = request.endpoint or ""
    if endpoint in ("door.static", "door.font") or endpoint.startswith("docs."):
        return headers
    said = [] if any(name == "Content-Language" for name, _ in headers) else [("Content-Language", language())]
    return [*headers, *said, ("Vary", "Accept-Language")]
