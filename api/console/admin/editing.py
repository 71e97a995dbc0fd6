"""From a form to the request that the API would have been sent, held to the API's own schemas."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flask import Response, request, url_for

from api.console import session
from api.service import Caller, Json
from api.web.context import reply
from register.kernel.errors import Invalid
from register.kernel.message import say


def caller() -> Caller:
    if not re.fullmatch("[0-9a-f]{32}", key := request.form.get("key", "")):
        raise stale()
    return Caller(session.token(), key)


def typed(name: str) -> str:
    return request.form.get(name, "").strip()


def names(text: str) -> list[str]:
    """Of a list with commas between them."""
    return [each.strip() for each in re.split("[,;]", text) if each.strip()]


def altered(body: Json) -> Json:
    """Only what differs from the form as it was opened, so that saving undoes nobody else's change."""
    try:
        was = dict(json.loads(request.form.get("was", "")))
    except (ValueError, TypeError, RecursionError):
        raise stale() from None
    return {name: value for name, value in body.items() if value != was.get(name)}


@contextmanager
def naming_the_field() -> Iterator[None]:
    """A schema names a list's member, as in `lines.2`, where the form has one field for the whole list."""
    try:
        yield
    except Invalid as error:
        raise Invalid(error.field.partition(".")[0], error.faults[error.field]) from error


def saved(endpoint: str, **which: Any) -> Response:
    return reply({"go": url_for(endpoint, **which, saved=1)})


def stale() -> Invalid:
    return Invalid("form", say("The page is out of date. Reload it and try again."))
