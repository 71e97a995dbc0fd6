"""A flask-smorest blueprint whose decorators describe a route and leave its answer alone."""

from collections.abc import Callable, Iterable
from typing import Any

import flask_smorest
from flask import Response, request
from marshmallow import EXCLUDE, Schema

from api.schemas.bodies import load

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
    """The query string, loaded. Parameters that the schema does not know are ignored."""
    return load(schema(unknown=EXCLUDE), request.args.to_dict())
