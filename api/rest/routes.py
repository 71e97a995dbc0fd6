"""A flask-smorest blueprint whose decorators describe a route and leave its answer alone."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from functools import cache
from typing import Any

import flask_smorest
from flask import Response, request
from marshmallow import EXCLUDE, Schema

from api.schemas.bodies import load
from api.web.context import asked
from register.kernel.errors import Invalid
from register.kernel.message import listed, say

View = Callable[..., Response]
Decorator = Callable[[View], View]


class Routes:
    """Use as `@routes.get("/path", answer=SomeSchema, query=QuerySchema)`. The docstring is the summary.

    Every refusal's description is added by `openapi.install`, and so is the bearer token.
    """

    def __init__(self, name: str, description: str) -> None:
        self.blueprint = flask_smorest.Blueprint(name, __name__, url_prefix="/v1", description=description)

    def get(
        self, path: str, answer: Any = None, query: type[Schema] | None = None, media: Iterable[str] = ()
    ) -> Decorator:
        """`answer` is a marshmallow schema or a JSON Schema. `media` lists any types sent other than JSON."""
        return self.route("GET", path, 200, answer, query=query, media=media)

    def post(self, path: str, answer: Any, body: Any = None) -> Decorator:
        return self.route("POST", path, 201, answer, body=body)

    def route(
        self,
        method: str,
        path: str,
        status: int,
        answer: Any,
        *,
        body: Any = None,
        query: type[Schema] | None = None,
        media: Iterable[str] = (),
    ) -> Decorator:
        content = {kind: {"schema": {"type": "string", "format": "binary"}} for kind in media}
        if answer is not None:
            content["application/json"] = {"schema": answer}
        described: dict[str, Any] = {"responses": {status: {"description": "Done", "content": content}}}
        if body is not None:
            described["requestBody"] = {"required": True, "content": {"application/json": {"schema": body}}}
        if query is not None:
            described["parameters"] = [{"in": "query", "schema": query}]

        def decorate(view: View) -> View:
            self.blueprint.route(path, methods=[method])(self.blueprint.doc(**described)(view))
            return view

        return decorate


def query_of(schema: type[Schema]) -> dict[str, Any]:
    """The query string, loaded. Parameters that the schema does not know are ignored, as the first release did."""
    return load(_lenient(schema), asked().args.to_dict())


def strict_query_of(schema: type[Schema]) -> dict[str, Any]:
    """The same for a new route, which refuses by name a parameter that it does not know or that is given twice."""
    known = _parameters(schema)
    for name in unknown_parameters(schema):
        words = say("There is no such parameter.[ Did you mean `{meant}`?][ This route takes {known}.]")
        raise Invalid(name, words.given(meant=next(iter(get_close_matches(name, known)), None), known=listed(known)))
    for name in (name for name in request.args if request.args.getlist(name)[1:]):
        raise Invalid(name, say("Give it only once."))
    return query_of(schema)


def unknown_parameters(schema: type[Schema]) -> list[str]:
    known = _parameters(schema)
    return [name for name in request.args if name not in known]


@cache
def _lenient(schema: type[Schema]) -> Schema:
    return schema(unknown=EXCLUDE)


@cache
def _parameters(schema: type[Schema]) -> list[str]:
    return [field.data_key or name for name, field in _lenient(schema).fields.items()]
