"""Lists and feeds, a page at a time."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from flask import Response
from marshmallow import Schema, fields

from api.rest.routes import query_of
from api.schemas import checks
from api.schemas.fields import Text
from api.web.context import reply, service
from register.application.draft import Draft

MOST_ON_A_PAGE = 1000
MOST_WAIT_SECONDS = 30


def limit_field() -> fields.Integer:
    return fields.Integer(load_default=100, validate=checks.between(1, MOST_ON_A_PAGE))


class ListQuery(Schema):
    after = Text(load_default="", metadata={"description": "The `next` of the page before"})
    limit = limit_field()


class FeedQuery(Schema):
    after = fields.Integer(load_default=0, validate=checks.between(0, 2**53))
    limit = limit_field()
    wait = fields.Integer(
        load_default=0,
        validate=checks.between(0, MOST_WAIT_SECONDS),
        metadata={"description": "Seconds to wait, if there is nothing after `after`"},
    )


def listing(kind: str, key: str, view: Callable[[Draft, str], Any], among: Iterable[str] | None = None) -> Response:
    """A page of every `kind` or, given `among`, of those ids alone."""
    query, ledger = query_of(ListQuery), service().ledger
    after, limit = query["after"], query["limit"]
    ids = ledger.archive.names(kind, after) if among is None else (each for each in sorted(among) if each > after)
    found = list(islice(ids, limit + 1))
    shown = ledger.read(lambda draft: [view(draft, each) for each in found[:limit]])
    return reply({key: shown, "next": found[limit - 1] if len(found) > limit else None})
