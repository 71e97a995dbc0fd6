"""Stations: duty at them, their running lines, and their journals."""

from flask import Response

from api.rest import answers
from api.rest.paging import ListQuery, listing
from api.rest.routes import Routes, query_of
from api.rest.sections import StateQuery
from api.schemas.bodies import (
    MOST_IN_A_BATCH,
    StationChanges,
    load,
    parse,
    parse_batch,
    parse_duty,
    schema_for,
)
from api.schemas.journal import parse_journal
from api.service import station_view
from api.web.context import bearer, caller, json_body, reply, respond, service, token
from projections.station_state import station_state
from register.application.journal import MOST_ENTRIES
from register.application.setup import NewStation
from register.catalogue.commands import DUTY_ACTIONS, STATION_ACTIONS

routes = Routes("stations", "Stations: who is on duty at each, and what stands on its running lines")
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


@routes.route("PATCH", "/stations/<code>", 200, answers.STATION, body=StationChanges)
def amend_station(code: str) -> Response:
    """Change a station's names or running lines, or say that it keeps a paper register (administrator)"""
    return respond(service().amend_station(caller(), code, load(StationChanges(), json_body())))


_ACTION = {"oneOf": [*map(schema_for, STATION_ACTIONS.values())]}
_BATCH = {"type": "array", "items": _ACTION, "minItems": 1, "maxItems": MOST_IN_A_BATCH}


@routes.post("/stations/<code>/actions", answers.RECEIPT, body={"oneOf": [_ACTION, _BATCH]})
def act_at_station(code: str) -> Response:
    """Record an action on the running lines or the gear, or a batch (station master on duty, maintainer)"""
    bearer()
    body = json_body()
    batch = parse_batch(STATION_ACTIONS, body)
    who = caller(protective=all(action.protective for action in batch))
    return respond(service().act_at_station(who, code, batch, as_batch=isinstance(body, list)))


@routes.get("/stations/<code>/state", answers.STATION_STATE, StateQuery)
def read_station_state(code: str) -> Response:
    """Read the running lines, what stands on them, and the next steps on every section: now, or as they stood"""
    staff, station, sections, viewer = service().station_sight(token(), code)
    record, clock = service().record, service().ledger.clock()
    if at := query_of(StateQuery).get("at"):
        station, clock = record.station_at(code, at), min(at, clock)
        sections = tuple(record.section_at(each, at) for each in station.sections)
    return reply(station_state(station, sections, clock, viewer, staff.role == "maintainer"))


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
