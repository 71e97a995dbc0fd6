"""For supervisors and investigators: findings, their reviews and their trends."""

from dataclasses import fields as dataclass_fields
from datetime import date, timedelta
from typing import Any
from urllib.parse import quote

from flask import Response
from marshmallow import Schema, fields

from api.rest.answers import BOOLEAN, DATE, INTEGER, STRING, TIME, array, mapping, nullable, one_of, record
from api.rest.routes import Routes, query_of, strict_query_of, unknown_parameters
from api.schemas import checks
from api.schemas.bodies import field_for, parse, schema_for
from api.schemas.fields import Date, Text
from api.web.context import auditor, caller, json_body, reply, respond, service
from projections.findings.by_section import MOST_SECTIONS, section_page
from projections.findings.finding import KINDS, SEVERITIES, STATUSES
from projections.findings.listed import findings_csv
from projections.findings.search import AFTER_A_FINDING, MOST_DAYS, Page, Search, one_finding, search
from projections.findings.trends import GROUPINGS, trends
from register.application.reviewing import NewReview
from register.kernel.errors import Invalid
from register.kernel.message import say
from register.kernel.vocabulary import SectionId, StaffId, StationCode, TrainNumber

routes = Routes("findings", "Findings, their reviews and their trends, for supervisors and investigators")
blueprint = routes.blueprint

USUAL_PAGE, MOST_ON_A_PAGE = 2000, 5000
USUAL_TREND = timedelta(weeks=13)
_MAYBE, _STATUS = nullable(STRING), one_of(*STATUSES)
_DAYS = {"from": DATE, "to": DATE}
_FINDING = record(
    id=STRING,
    severity=one_of(*SEVERITIES),
    code=STRING,
    section=_MAYBE,
    station=_MAYBE,
    train=_MAYBE,
    at=TIME,
    day=DATE,
    message=STRING,
    rule=STRING,
    by=_MAYBE,
    by_name=_MAYBE,
    events=array(INTEGER),
    status=_STATUS,
    withdrawn=BOOLEAN,
    changed=BOOLEAN,
    reviews=array(record(status=_STATUS, remark=_MAYBE, by=STRING, by_name=STRING, at=TIME)),
)
_REPORT = record(
    date=DATE, **_DAYS, findings=array(_FINDING), sections=INTEGER, total=INTEGER, next=_MAYBE, ignored=array(STRING)
)
_TREND = record(
    key=_MAYBE,
    name=_MAYBE,
    week=nullable(DATE),
    findings=INTEGER,
    trains=INTEGER,
    per_hundred_trains=nullable({"type": "number"}),
    severities=mapping(INTEGER),
    statuses=mapping(INTEGER),
)


def _about(description: str) -> dict[str, Any]:
    return {"metadata": {"description": description}}


class _Kinds(Schema):
    severity = Text(load_default="low", validate=checks.one_of(SEVERITIES), **_about("The least serious to show"))
    code = Text(validate=checks.one_of(KINDS))


class FindingsQuery(_Kinds):
    date = Date(**_about("By default, today in the register's time zone"))


class _ReleasedQuery(FindingsQuery):
    station = field_for(StationCode, **_about("Only this station and its sections"))
    after = Text(load_default="", **_about("The `next` of the page before"))
    limit = fields.Integer(
        validate=checks.between(1, MOST_SECTIONS),
        **_about("Pages by section, so many at a time, each page ranked by itself. Quiet sections do not count"),
    )


class _Range(Schema):
    first = Date(data_key="from", **_about("The first day, of at most 366"))
    last = Date(data_key="to", **_about("The last day. By default, today"))
    section = field_for(SectionId)
    status = Text(validate=checks.one_of([*STATUSES, "changed"]))


class ReportQuery(_ReleasedQuery, _Range):
    train = field_for(TrainNumber, **_about("Any of the trains concerned, as logged or as corrected"))
    by = field_for(StaffId, **_about("The staff id of the author of its first entry"))
    size = fields.Integer(
        validate=checks.between(1, MOST_ON_A_PAGE), **_about(f"Findings on a page. By default, {USUAL_PAGE}")
    )


class TrendsQuery(_Kinds, _Range):
    by = Text(load_default="station", validate=checks.one_of(GROUPINGS))
    station = field_for(StationCode, **_about("Only this station's findings, against its own trains"))
    weekly = fields.Boolean(load_default=False, **_about("Divides each row by week"))


def _today() -> date:
    return service().record.day_of(service().record.clock())


def _search(query: dict[str, Any], first: date, last: date, **more: Any) -> Search:
    plain = {each.name: query[each.name] for each in dataclass_fields(Search) if each.name in query}
    status = (query["status"],) if "status" in query else ()
    plain.update({"first": first, "last": last, "status": status, "by": ()}, **more)
    return Search(**plain)


@routes.get(
    "/sections/<section_id>/findings", record(section=STRING, date=DATE, findings=array(_FINDING)), FindingsQuery
)
def read_findings(section_id: str) -> Response:
    """Read a section's findings for a day, most serious first"""
    auditor()
    query = query_of(FindingsQuery)
    service().ledger.read(lambda draft: draft.section(section_id))  # any name at all gets its 404 here
    day = query.get("date") or _today()
    page = search(service().record, _search(query, day, day, section=section_id))
    return reply({"section": section_id, "date": day, "findings": page.findings})


def _report() -> tuple[Search, Page, list[str]]:
    """A request that the first release could have been sent is never refused for an unknown parameter, but told."""
    auditor()
    ignored = unknown_parameters(ReportQuery)
    is_released = unknown_parameters(_ReleasedQuery) == ignored
    query = (query_of if is_released else strict_query_of)(ReportQuery)
    if "date" in query and query.keys() & {"first", "last"}:
        raise Invalid("date", say("Give either `date`, or `from` and `to`."))
    last = query.get("date") or query.get("last") or max(_today(), query.get("first", date.min))
    is_a_search = query.keys() & {"status", "train", "by"} and not query.keys() & {"date", "last"}
    first = query.get("first") or (last - timedelta(days=MOST_DAYS - 1) if is_a_search else last)
    wanted = _search(query, first, last, by=(query["by"],) if "by" in query else ())
    after, stored = query["after"], service().record
    if "limit" in query or (after and not after.startswith(AFTER_A_FINDING)):
        if after.startswith(AFTER_A_FINDING):
            raise Invalid("after", say("Give the `next` of the page before."))
        if "size" in query:
            raise Invalid("size", say("It cannot be used when paging by section, with `limit`."))
        return wanted, section_page(stored, wanted, after, query.get("limit", MOST_SECTIONS)), ignored
    return wanted, search(stored, wanted, after, query.get("size", USUAL_PAGE)), ignored


@routes.get("/findings", _REPORT, ReportQuery)
def read_report() -> Response:
    """Search the findings of the whole railway, most serious first

    By default they are today's or, given `status`, `train` or `by`, those of the last 366 days.
    While `next` is not null, there are more.
    """
    wanted, page, ignored = _report()
    shown = {"findings": page.findings, "sections": page.sections, "total": page.total, "next": page.next}
    return reply({"date": wanted.last, "from": wanted.first, "to": wanted.last, **shown, "ignored": ignored})


@routes.get("/findings.csv", query=ReportQuery, media=["text/csv"])
def read_report_csv() -> Response:
    """Download the findings"""
    wanted, page, ignored = _report()
    days = "-to-".join(map(str, dict.fromkeys([wanted.first, wanted.last])))
    headers = {"Content-Disposition": f'attachment; filename="findings-{days}.csv"'}
    if ignored:
        headers["Ignored-Parameters"] = ", ".join(quote(name[:40], errors="replace") for name in ignored[:20])
    return Response(findings_csv(page.findings, page.next), headers=headers, mimetype="text/csv")


@routes.get("/findings/<finding_id>", _FINDING)
def read_finding(finding_id: str) -> Response:
    """Read one finding, with its reviews"""
    auditor()
    strict_query_of(Schema)
    return reply(one_finding(service().record, finding_id))


@routes.post(
    "/findings/<finding_id>/reviews",
    record(id=STRING, status=_STATUS, entry=INTEGER, version=INTEGER, at=TIME, recorded_at=TIME),
    schema_for(NewReview),
)
def review_finding(finding_id: str) -> Response:
    """Acknowledge a finding, close it or open it again (supervisor)"""
    who = caller()
    strict_query_of(Schema)
    return respond(service().review(who, finding_id, parse(NewReview, json_body())))


def trends_asked() -> tuple[Search, dict[str, Any]]:
    """What a request for trends wants, in any format. By default that is the last thirteen weeks."""
    query = strict_query_of(TrendsQuery)
    last = query.get("last") or max(_today(), query.get("first", date.min))
    return _search(query, query.get("first") or last - USUAL_TREND + timedelta(days=1), last), query


@routes.get("/trends", record(**_DAYS, by=one_of(*GROUPINGS), rows=array(_TREND)), TrendsQuery)
def read_trends() -> Response:
    """Count findings, and findings for each hundred trains"""
    auditor()
    wanted, query = trends_asked()
    rows = trends(service().record, wanted, query["by"], query["weekly"])
    return reply({"from": wanted.first, "to": wanted.last, "by": query["by"], "rows": rows})
