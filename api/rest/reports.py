"""For supervisors and investigators: the trends as files, and the monthly report."""

from flask import Response
from marshmallow import Schema

from api.rest.findings import TrendsQuery, trends_asked
from api.rest.registers import download
from api.rest.routes import Routes, strict_query_of
from api.schemas.bodies import field_for
from api.web.context import auditor, service
from projections.supervision.monthly import month_of, monthly_report
from projections.supervision.papers import trends_document
from register.kernel.vocabulary import StationCode

routes = Routes("reports", "The trends as files, and the monthly report, for supervisors and investigators")
blueprint = routes.blueprint


class MonthlyQuery(Schema):
    station = field_for(StationCode, metadata={"description": "Only this station's findings, against its own trains"})


def _trends(format: str) -> Response:
    auditor()
    wanted, query = trends_asked()
    return download(trends_document(service().record, wanted, query["by"], query["weekly"], format))


@routes.get("/trends.csv", query=TrendsQuery, media=["text/csv"])
def read_trends_csv() -> Response:
    """Download the trends"""
    return _trends("csv")


@routes.get("/trends.pdf", query=TrendsQuery, media=["application/pdf"])
def read_trends_pdf() -> Response:
    """Print the trends, with charts"""
    return _trends("pdf")


@routes.get("/reports/monthly/<month>.pdf", query=MonthlyQuery, media=["application/pdf"])
def read_monthly_report(month: str) -> Response:
    """Print the report on a month, which is written as in 2025-11"""
    auditor()
    station = strict_query_of(MonthlyQuery).get("station")
    return download(monthly_report(service().record, month_of(month), station))
