"""The control office's feed."""

from flask import Response

from api.rest.answers import BOOLEAN, INTEGER, STRING, TIME, WHOSE_WORD, array, nullable, one_of, record
from api.rest.paging import FeedQuery
from api.rest.routes import Routes, strict_query_of
from api.web.context import auditor, reply, service, wait_for_news
from api.web.feed import WHOLE_RECORD
from projections.movements import TYPES, movements_page

routes = Routes("movements", "Every train's entries and arrivals, for a control office")
blueprint = routes.blueprint

_MOVEMENT = record(
    "complete",
    "irregular",
    "entries",
    "field",
    "value",
    id=INTEGER,
    type=one_of(*dict.fromkeys(TYPES.values())),
    section=STRING,
    entry=INTEGER,
    row=nullable(INTEGER),
    train=nullable(STRING),
    **{"from": nullable(STRING), "to": nullable(STRING)},
    at=STRING,
    recorded_at=TIME,
    **WHOSE_WORD,
    complete=BOOLEAN,
    irregular=BOOLEAN,
    entries=array(INTEGER),
    field=STRING,
    value=STRING,
)


@routes.get("/movements", record(movements=array(_MOVEMENT), next=INTEGER, latest=INTEGER), FeedQuery)
def read_movements() -> Response:
    """Follow every train's entries and arrivals, on all sections (supervisor, investigator)

    Ask again with `after` set to `next`. To begin from the present, use `latest` instead.
    """
    auditor()
    query = strict_query_of(FeedQuery)
    page = movements_page(service().record, query["after"], query["limit"])
    while query["wait"] and not page["movements"] and page["next"] < page["latest"]:  # it held only other corrections
        page = movements_page(service().record, page["next"], query["limit"])
    if not page["movements"]:
        wait_for_news({WHOLE_RECORD: page["next"]}, query["wait"])
    service().record.archive.database.confirm()  # or a failover could give these positions to other events
    return reply(page)
