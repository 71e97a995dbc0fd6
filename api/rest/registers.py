"""Registers."""

from flask import Response
from marshmallow import Schema

from api.rest import answers
from api.rest.context import reply, service, token
from api.rest.fields import Day
from api.rest.routes import Routes, query_of
from api.rest.schemas import load
from projections.registers.documents import register_json

routes = Routes("registers", "Registers")
blueprint = routes.blueprint


class RangeQuery(Schema):
    to = Day()


class DayPath(Schema):
    date = Day()


@routes.get("/sections/<section_id>/registers/<station>/<date>", answers.OBJECT, RangeQuery)
def read_register(section_id: str, station: str, date: str) -> Response:
    """Read a station's Train Signal Register"""
    viewer = service().sight(token(), section_id).viewer
    first, last = load(DayPath(), {"date": date})["date"], query_of(RangeQuery).get("to")
    record = service().record
    return reply(
        register_json(record, "tsr", section=section_id, station=station, first=first, last=last, viewer=viewer)
    )
