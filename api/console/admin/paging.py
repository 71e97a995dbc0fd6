"""A long list, a page at a time."""

import re
from collections.abc import Sequence
from math import ceil
from typing import Any, NamedTuple

from flask import request, url_for

from register.kernel.errors import Invalid
from register.kernel.message import say

ROWS = 50


class Page(NamedTuple):
    rows: Sequence[Any]
    total: int
    number: int
    pages: int

    def link(self, number: int) -> str:
        """To another page of the same search."""
        asked: dict[str, Any] = {name: request.args.get(name) for name in ("q", "station", "role", "access", "show")}
        return url_for(request.endpoint or "", **asked, page=number)


def page_of(found: Sequence[Any]) -> Page:
    """The page that was asked for, or the last if the list has since become shorter."""
    if not re.fullmatch("[1-9][0-9]{0,8}", asked := request.args.get("page", "1")):
        raise Invalid("page", say("Not a valid integer."))
    pages = max(ceil(len(found) / ROWS), 1)
    number = min(int(asked), pages)
    return Page(found[(number - 1) * ROWS : number * ROWS], len(found), number, pages)


def searched() -> str:
    return request.args.get("q", "")[:200]
