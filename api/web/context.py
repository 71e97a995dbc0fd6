"""What a route needs from the request in hand."""

import json
import re
from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from time import monotonic
from typing import Any, cast

import msgspec
from flask import Flask, Request, Response, request
from werkzeug.exceptions import BadRequest

from api.service import Answer, Caller, Service
from api.settings import Settings
from api.web.bodies import has_body
from api.web.feed import Feed
from api.web.rate_limit import RateLimit
from api.web.waiting import VISIT, Waiting
from register.application.access import AUDITORS, require_role
from register.kernel.errors import Invalid, Unauthenticated
from register.kernel.message import say
from register.staff import Staff

MOST_NESTING = 8
PROBLEM = "application/problem+json"
_KEY = re.compile(r"[\x20-\x7e]{1,255}")
_QUOTED_KEY = re.compile(r'"((?:[ !#-\[\]-~]|\\["\\]){1,255})"')  # a String of RFC 8941


@dataclass(frozen=True)
class Parts:
    service: Service
    settings: Settings
    feed: Feed
    rate_limit: RateLimit


def parts_of(app: Flask) -> Parts:
    return cast(Parts, app.extensions["tsr"])


_serving: ContextVar[tuple[Parts, Request]] = ContextVar("serving")


def serve(parts: Parts, asked: Request) -> None:
    """Call it in a `contextvars` context that ends with the request."""
    _serving.set((parts, asked))


def asked() -> Request:
    """The request in hand. Unlike Flask's `request`, it is there in the view of a direct route too."""
    return served[1] if (served := _serving.get(None)) else request


def service() -> Service:
    return _serving.get()[0].service


def settings() -> Settings:
    return _serving.get()[0].settings


def admit(token: str, protective: bool = False) -> None:
    """Counts a request against its token's rate, once. Protecting the line has an allowance of its own."""
    if not asked().environ[VISIT].woken:
        _serving.get()[0].rate_limit.admit((token, protective))


def has_just_arrived() -> bool:
    """Whether it has neither waited nor queued, and so has all its deadline left."""
    visit = asked().environ[VISIT]
    return not visit.woken and monotonic() < visit.arrived + 1


def wait_for_news(seen: Mapping[str, int], seconds: float) -> None:
    """Has the request answered afresh when a stream is past these versions, or its seconds are up.

    It returns only if they are up already, too many are waiting or the server is stopping.
    """
    feed, visit = _serving.get()[0].feed, asked().environ[VISIT]
    if monotonic() < visit.arrived + seconds and feed.has_room:
        if not visit.woken and has_body(asked().environ):
            asked().get_data()  # now, or one of the few threads for long polls would wait for it
        raise Waiting(feed, visit, seen, seconds)


def bearer() -> str:
    scheme, _, value = asked().environ.get("HTTP_AUTHORIZATION", "").partition(" ")
    if scheme.lower() != "bearer" or not value.strip():
        raise Unauthenticated(say("Send your token in the header `Authorization: Bearer TOKEN`."))
    return str(value.strip())


def token(protective: bool = False) -> str:
    """The caller's token, not yet checked. Call it once in a request, since it counts against the rate."""
    admit(value := bearer(), protective)
    return value


def caller(protective: bool = False) -> Caller:
    return keyed(token(protective))


def keyed(token: str) -> Caller:
    """With the request's Idempotency-Key, which is the same key whether it is quoted or bare."""
    key = asked().environ.get("HTTP_IDEMPOTENCY_KEY")
    if key is None:
        return Caller(token)
    if quoted := _QUOTED_KEY.fullmatch(key):
        # The first release took the quotes as part of the key, and its answers may still be asked for.
        return Caller(token, key if service().first_answers(token, [key]) else re.sub(r"\\(.)", r"\1", quoted[1]))
    if not _KEY.fullmatch(key):
        raise Invalid("Idempotency-Key", say("It must be 1 to 255 printable ASCII characters."))
    return Caller(token, key)


def auditor() -> Staff:
    """The caller, who must be a supervisor or an investigator."""
    staff = service().whoami(token())
    require_role(staff, *AUDITORS)
    return staff


def json_body() -> Any:
    """The body as JSON, whatever its Content-Type says, so that `curl -d` is enough."""
    raw = asked().get_data(cache=False)
    try:
        body = json.loads(raw)
    except RecursionError:
        body = None
    except ValueError as error:
        raise BadRequest(str(say("The body is not JSON: {cause}.", cause=str(error)))) from None
    else:
        if raw.count(b"[") + raw.count(b"{") <= MOST_NESTING or not _deeper_than(body, MOST_NESTING):
            return body
    raise Invalid("body", say("It is nested more than {most} deep.", most=MOST_NESTING))


def _deeper_than(value: Any, levels: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    members = value.values() if isinstance(value, dict) else value
    return levels == 0 or any(_deeper_than(member, levels - 1) for member in members)


def reply(body: Any, status: int = 200) -> Response:
    """JSON. Dates, times, tuples and dataclasses need no converting."""
    return Response(msgspec.json.encode(body), status, content_type="application/json")


def respond(answer: Answer) -> Response:
    if answer.status < 400:
        return reply(answer.body, answer.status)
    body = {"type": problem_type("refused"), **answer.body}
    return Response(msgspec.json.encode(body), answer.status, content_type=PROBLEM)


def problem_type(kind: str | None) -> str:
    """A problem of no kind means only what its status does."""
    return f"/docs#{kind}" if kind else "about:blank"
