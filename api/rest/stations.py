"""Stations, and duty at them."""

from flask import Response
from marshmallow import Schema

from api.rest import answers
from api.rest.paging import ListQuery, listing
from api.rest.routes import Routes
from api.schemas.bodies import field_for, load, parse, parse_duty, schema_for
from api.schemas.journal import parse_journal
from api.service import station_view
from api.web.context import caller, json_body, reply, respond, service, token
from register.application.journal import MOST_ENTRIES
from register.application.setup import NewStation
from register.catalogue.commands import DUTY_ACTIONS

routes = Routes("stations", "Stations, and who is on duty at each")
blueprint = routes.blueprint


@routes.post("/stations", answers.STATION, body=schema_for(NewStation))
def create_station() -> Response:
    """Create a station (administrator)"""
    return respond(service().open_station(caller(), parse(NewStation, json_body())))


@routes.get("/stations", answers.page("stations", answers.STATION), ListQuery)
def list_stations() -> Response:
    """List the stations"""
    service().whoami(token())
    return listing("station", "stations", lambda draft, code: station_view(draft.station(code)))


@routes.get("/stations/<code>", answers.STATION)
def read_station(code: str) -> Response:
    """Read a station"""
    return reply(station_view(service().read(token(), lambda draft, staff: draft.station(code))))


@routes.post("/stations/<code>/duty", answers.RECEIPT, body={"oneOf": [*map(schema_for, DUTY_ACTIONS.values())]})
def change_duty(code: str) -> Response:
    """Sign on, hand over or take over (station master), or relieve (supervisor)"""
    return respond(service().change_duty(caller(), code, parse_duty(json_body())))


class StationChanges(Schema):
    on_paper = field_for(bool)


@routes.route("PATCH", "/stations/<code>", 200, answers.STATION, body=StationChanges)
def amend_station(code: str) -> Response:
    """Say whether a station keeps a paper register (administrator)"""
    return respond(service().amend_station(caller(), code, load(StationChanges(), json_body())))


_ENTRY = answers.record(
    "section", id={"type": ["string", "integer"]}, at=answers.TIME, type=answers.STRING, section=answers.STRING
)
_JOURNAL = answers.record(entries=answers.array(_ENTRY) | {"maxItems": MOST_ENTRIES})


@routes.post("/stations/<code>/journal", answers.JOURNAL, body=_JOURNAL)
def write_up(code: str) -> Response:
    """Send what was done out of touch, or is written up late (station master, maintainer)

    Each entry is any action or change of duty, with an `id` of your choosing, its `at`, and its `section` if it has
    one. The rules refuse nothing here. An `id` that you have sent before gets its first result, and records nothing.
    """
    who = caller()
    return respond(service().write_up(who, code, parse_journal(json_body())))
