"""What every request passes through: its deadline, its language, the headers of its answer, and the log.

It is one piece of WSGI middleware, since Flask's hooks and contexts take longer than the rules for an action do.
For the same reason, it calls the views of `direct` routes itself. Flask still answers their errors.
"""

import re
from collections.abc import Callable, Iterable
from contextvars import copy_context
from functools import partial
from inspect import unwrap
from threading import Event
from time import monotonic
from typing import Any, NamedTuple, cast

from flask import Flask, Response
from werkzeug.routing import Rule
from werkzeug.wsgi import ClosingIterator

from api.web import bodies, context, language
from api.web.monitoring import Watch, request_id
from api.web.waiting import VISIT, Visit, Waiting
from register.kernel.message import speak

Headers = list[tuple[str, str]]
_DIRECT: set[Callable[..., Response]] = set()


def direct(view: Callable[..., Response]) -> Callable[..., Response]:
    """Marks the view of a busy route. It may use `context`, but not Flask's `request`, `g` or `current_app`."""
    _DIRECT.add(view)
    return view


class _Direct(NamedTuple):
    rule: Rule
    path: re.Pattern[str]
    view: Callable[..., Response]


class Gateway:
    """Make it once the application has all its routes."""

    def __init__(self, app: Flask, watch: Watch) -> None:
        self._app, self._flask, self._watch = app, app.wsgi_app, watch
        self._parts = context.parts_of(app)
        self._errands = self._parts.service.ledger.archive.database.errands
        views = ((rule, unwrap(app.view_functions[rule.endpoint])) for rule in app.url_map.iter_rules())
        self._direct: dict[str, list[_Direct]] = {}
        for rule, view in (each for each in views if each[1] in _DIRECT):
            path = re.compile(re.sub(r"<(\w+)>", r"(?P<\1>[A-Za-z0-9_-]+)", rule.rule))
            for method in (rule.methods or set()) - {"HEAD", "OPTIONS"}:
                self._direct.setdefault(method, []).append(_Direct(rule, path, view))

    def __call__(self, environ: dict[str, Any], start_response: Callable[..., Any]) -> Iterable[bytes]:
        visit = environ.get(VISIT) or environ.setdefault(VISIT, Visit())
        while True:
            try:
                return copy_context().run(self._try, visit, environ, start_response)
            except Waiting as waiting:
                if visit.can_be_put_aside:
                    raise
                waiting.then((woken := Event()).set)
                woken.wait()

    def _try(self, visit: Visit, environ: dict[str, Any], start_response: Callable[..., Any]) -> Iterable[bytes]:
        def start(status: str, headers: Headers, exc_info: Any = None) -> Any:
            self._watch.answered(request, int(status[:3]), monotonic() - visit.arrived)
            return start_response(status, _completed(headers, request), exc_info)

        context.serve(self._parts, request := bodies.Request(environ, populate_request=False))
        speak(language.as_asked(environ))
        self._errands.begin_request(visit.woken or visit.arrived)
        try:
            body = self._answer(request, start)
        finally:
            self._errands.end_request()
        if request.has_unread_body():
            return ClosingIterator(body, partial(bodies.discard, request.input_stream))
        return body

    def _answer(self, request: bodies.Request, start: Callable[..., Any]) -> Iterable[bytes]:
        for rule, path, view in self._direct.get(request.method, ()):
            if (found := path.fullmatch(request.path)) and b"%" not in request.query_string:
                request.url_rule = rule
                try:
                    response = view(**found.groupdict())
                except Exception as error:
                    with self._app.request_context(request.environ):
                        response = self._app.make_response(self._app.handle_user_exception(error))
                start(response.status, list(response.headers))
                return cast(list[bytes], response.response)  # granian sends a list in one piece
        return self._flask(request.environ, start)


def _completed(headers: Headers, request: bodies.Request) -> Headers:
    given = {name.lower() for name, _ in headers}
    headers = [*headers, ("X-Request-Id", request_id()), ("X-Content-Type-Options", "nosniff")]
    if "cache-control" not in given:
        headers.append(("Cache-Control", "no-store"))
    if request.has_unread_body():  # the server cannot find the next request behind it, so the client must send none
        headers.append(("Connection", "close"))
    return language.labelled(headers, request)
