"""Every error as RFC 9457 problem details."""

import json
import logging
from http import HTTPStatus
from typing import Any

from flask import Flask, Response, request
from marshmallow import ValidationError
from werkzeug.exceptions import BadRequest, HTTPException, RequestEntityTooLarge

from api.schemas.bodies import faults
from api.web import context
from api.web.monitoring import request_id
from register.kernel import errors
from register.kernel.message import ENGLISH, Message, say, speaking

RETRY_AFTER_SECONDS = 2
logger = logging.getLogger(__name__)

_STATUS: dict[type[errors.RegisterError], int] = {
    errors.Unauthenticated: 401,
    errors.Forbidden: 403,
    errors.NotFound: 404,
    errors.Conflict: 409,
    errors.Invalid: 422,
    errors.Unavailable: 503,
}


def problem(status: int, detail: str | Message, **more: Any) -> Response:
    kind = context.problem_type("invalid" if "field" in more else more.get("code"))
    body = {"type": kind, "status": status, "title": HTTPStatus(status).phrase, "detail": str(detail), **more}
    response = Response(json.dumps(body), status, content_type=context.PROBLEM)
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    elif status == 503:
        response.headers["Retry-After"] = str(RETRY_AFTER_SECONDS)
    return response


def _register_error(error: errors.RegisterError) -> Response:
    status = next((status for kind, status in _STATUS.items() if isinstance(error, kind)), 500)
    if isinstance(error, errors.Invalid):
        where = {} if error.index is None else {"index": error.index}
        return _stranger() or problem(422, f"{error.field}: {error}", field=error.field, errors=error.errors, **where)
    if isinstance(error, errors.Forbidden | errors.Conflict):
        return problem(status, str(error), code=error.code)
    if status >= 500:
        with speaking(ENGLISH):
            logger.error(str(error), extra={"fields": {"request_id": request_id()}})
    return problem(status, str(error))


def _stranger() -> Response | None:
    """A body is parsed before its token is looked up, but a bad token is the first thing to be told."""
    try:
        if request.path.startswith("/v1/"):
            context.service().whoami(context.bearer())
    except errors.RegisterError as error:
        return _register_error(error)
    return None


def _http_error(error: HTTPException) -> Response:
    if isinstance(error, RequestEntityTooLarge):
        return problem(413, say("The body may be at most {most} bytes.", most=request.max_content_length))
    if isinstance(error, BadRequest) and (stranger := _stranger()):
        return stranger
    if messages := getattr(error, "data", {}).get("messages"):  # from a route that flask-smorest parses
        every = {field: why for place in messages.values() for field, why in faults(ValidationError(place)).items()}
        field = next(iter(every))
        return _stranger() or problem(422, f"{field}: {every[field]}", field=field, errors=every)
    response = problem(error.code or 500, error.description or error.name)
    response.headers.extend((name, value) for name, value in error.get_headers() if name != "Content-Type")
    return response


def _fault(error: Exception) -> Response:
    logger.error("The request failed", exc_info=error, extra={"fields": {"request_id": request_id()}})
    return problem(500, say("The server failed. Its log has the cause under request id {id}.", id=request_id()))


def _refuse_nul() -> None:
    """Nothing stored has one in its name, and PostgreSQL cannot even look for it."""
    if "\x00" in request.path:
        raise errors.NotFound(say("Nothing has a NUL in its name."))
    if request.query_string:
        for name, value in request.args.items(multi=True):
            if "\x00" in value:
                raise errors.Invalid(name, say("It must hold no NUL."))


def install(app: Flask) -> None:
    app.before_request(_refuse_nul)
    app.register_error_handler(errors.RegisterError, _register_error)
    app.register_error_handler(HTTPException, _http_error)
    app.register_error_handler(Exception, _fault)
