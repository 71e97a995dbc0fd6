"""For supervisors and investigators: the overview and replays."""

from typing import Any

from flask import Response
from marshmallow import Schema, fields

from api.rest.answers import (
    BOOLEAN,
    INTEGER,
    STATE,
    STRING,
    TIME,
    WHOSE_WORD,
    Shape,
    array,
    mapping,
    nullable,
    record,
)
from api.rest.paging import MOST_ON_A_PAGE, limit_field
from api.rest.routes import Routes, query_of
from api.schemas import checks
from api.schemas.bodies import field_for
from api.schemas.fields import Text, Time
from api.web.context import auditor, reply, service
from projections.findings.overview import overview
from projections.replay.timeline import Subject, replay_page, window_of
from register.kernel.vocabulary import StationCode

routes = Routes("audit", "The overview and replays, for supervisors and investigators")
blueprint = routes.blueprint

_WHO = nullable(STRING)
_GLANCE = record(
    id=STRING,
    stations=array(STRING),
    instrument=STRING,
    condition=STRING,
    summary=STRING,
    directions=mapping(record(state=STRING, trains=array(STRING))),
    overdue=array(record(train=STRING, entered_at=TIME, seconds=INTEGER, **{"from": STRING})),
    in_two_sections=array(STRING),
    obstructed=BOOLEAN,
    suspended=BOOLEAN,
    on_duty=mapping(_WHO),
)
_STEP = record(
    "state",
    at=STRING,  # a mistimed entry's is kept as stated, whatever its year
    recorded_at=TIME,
    late=BOOLEAN,
    mistimed=BOOLEAN,
    altered=BOOLEAN,
    **WHOSE_WORD,
    retracted_by=nullable(INTEGER),
    section=_WHO,
    station=_WHO,
    by=_WHO,
    by_name=_WHO,
    type=STRING,
    train=_WHO,
    events=array(INTEGER),
    text=STRING,
    violations=array(record(code=STRING, rule=STRING, message=STRING)),
    notes=array(STRING),
    corrected_by=array(INTEGER),
    summary=STRING,
    state=nullable(STATE),
)


def _replay_shape(subject: Subject) -> Shape:
    return record(**{subject: STRING, "from": STRING, "to": STRING}, steps=array(_STEP), next=nullable(STRING))


def _about(description: str) -> dict[str, Any]:
    return {"metadata": {"description": description}}


class OverviewQuery(Schema):
    station = field_for(StationCode, **_about("Only this station's sections"))
    offset = fields.Integer(load_default=0, validate=checks.between(0, 10**6))
    limit = fields.Integer(load_default=MOST_ON_A_PAGE, validate=checks.between(1, MOST_ON_A_PAGE))


class ReplayQuery(Schema):
    start = Time(data_key="from", **_about("By default, a day before `to`"))
    end = Time(data_key="to", **_about("Included. By default a day after `from`, or else now"))
    after = Text(load_default="", **_about("The `next` of the page before; give its `from` and `to` too"))
    limit = limit_field()
    state = fields.Boolean(load_default=False, **_about("Adds the section's whole state after each step"))


@routes.get("/overview", record(total=INTEGER, sections=array(_GLANCE)), OverviewQuery)
def read_overview() -> Response:
    """See every section at a glance, with overdue trains on top"""
    auditor()
    query = query_of(OverviewQuery)
    glances = overview(service().ledger, query.get("station"))
    return reply({"total": len(glances), "sections": glances[query["offset"] :][: query["limit"]]})


@routes.get("/sections/<section_id>/replay", _replay_shape("section"), ReplayQuery)
def replay_section(section_id: str) -> Response:
    """Replay a section in plain words, with the state after each step"""
    return _replay("section", section_id)


@routes.get("/stations/<code>/replay", _replay_shape("station"), ReplayQuery)
def replay_station(code: str) -> Response:
    """Replay a station: its sections, its duty and its Private Numbers"""
    return _replay("station", code)


@routes.get("/trains/<path:train>/replay", _replay_shape("train"), ReplayQuery)
def replay_train(train: str) -> Response:
    """Replay a train across sections"""
    return _replay("train", train)


def _replay(subject: Subject, name: str) -> Response:
    auditor()
    query, record = query_of(ReplayQuery), service().record
    window = window_of(record, query.get("start"), query.get("end"))
    return reply(replay_page(record, subject, name, window, query["after"], query["limit"], query["state"]))
