"""For supervisors and investigators: findings, the overview and replays."""

from datetime import date
from typing import Any

from flask import Response
from marshmallow import Schema, fields

from api.rest.answers import (
    BOOLEAN,
    DATE,
    INTEGER,
    STATE,
    STRING,
    TIME,
    WHOSE_WORD,
    Shape,
    array,
    mapping,
    nullable,
    one_of,
    record,
)
from api.rest.paging import MOST_ON_A_PAGE, limit_field
from api.rest.routes import Routes, query_of
from api.schemas import checks
from api.schemas.bodies import field_for
from api.schemas.fields import Date, Text, Time
from api.web.context import auditor, reply, service
from projections.findings.finding import KINDS, SEVERITIES, Finding
from projections.findings.overview import overview
from projections.findings.report import SECTIONS_ON_A_PAGE, Report, daily_report, findings_csv, section_findings
from projections.replay.timeline import Subject, replay_page, window_of
from register.kernel.vocabulary import StationCode

routes = Routes("audit", "Findings and replays, for supervisors and investigators")
blueprint = routes.blueprint

_WHO = nullable(STRING)
_FINDINGS = array(
    record(
        severity=one_of(*SEVERITIES),
        code=STRING,
        section=_WHO,
        station=_WHO,
        train=_WHO,
        at=TIME,
        message=STRING,
        rule=STRING,
        by=_WHO,
        events=array(INTEGER),
    )
)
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


class FindingsQuery(Schema):
    date = Date(**_about("By default, today in the register's time zone"))
    severity = Text(load_default="low", validate=checks.one_of(SEVERITIES), **_about("The least serious to show"))
    code = Text(validate=checks.one_of(KINDS))


class ReportQuery(FindingsQuery):
    station = field_for(StationCode, **_about("Only this station's sections"))
    after = Text(load_default="", **_about("The `next` of the page before"))
    limit = fields.Integer(
        load_default=SECTIONS_ON_A_PAGE,
        validate=checks.between(1, SECTIONS_ON_A_PAGE),
        **_about("How many sections to read. Those with nothing that day are passed over, and do not count"),
    )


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


def _asked(schema: type[Schema]) -> tuple[dict[str, Any], date]:
    auditor()
    query, record = query_of(schema), service().record
    return query, query.get("date") or record.day_of(record.clock())


def _wanted(findings: list[Finding], query: dict[str, Any]) -> list[Finding]:
    severities = SEVERITIES[: SEVERITIES.index(query["severity"]) + 1]
    return [each for each in findings if each.severity in severities and query.get("code", each.code) == each.code]


@routes.get("/sections/<section_id>/findings", record(section=STRING, date=DATE, findings=_FINDINGS), FindingsQuery)
def read_findings(section_id: str) -> Response:
    """Read a section's findings for a day, most serious first"""
    query, day = _asked(FindingsQuery)
    service().ledger.read(lambda draft: draft.section(section_id))  # any name at all gets its 404 here
    findings = section_findings(service().record, section_id, day)
    return reply({"section": section_id, "date": day, "findings": _wanted(findings, query)})


def _report() -> tuple[date, Report]:
    query, day = _asked(ReportQuery)
    paging = query.get("station"), query["after"], query["limit"]
    report = daily_report(service().ledger, service().record, day, *paging)
    return day, report._replace(findings=_wanted(report.findings, query))


@routes.get("/findings", record(date=DATE, findings=_FINDINGS, sections=INTEGER, next=nullable(STRING)), ReportQuery)
def read_report() -> Response:
    """Read the daily exception report across sections, most serious first

    A page covers a run of sections, and is ranked by itself. While `next` is not null, there are more.
    """
    day, report = _report()
    return reply({"date": day, **report._asdict()})


@routes.get("/findings.csv", query=ReportQuery, media=["text/csv"])
def read_report_csv() -> Response:
    """Download the daily exception report"""
    day, report = _report()
    headers = {"Content-Disposition": f'attachment; filename="findings-{day}.csv"'}
    return Response(findings_csv(report.findings, report.next), headers=headers, mimetype="text/csv")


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
