"""The trends with their charts, and the monthly report."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any, cast

from flask import Response, render_template, request
from markupsafe import Markup

from api.console import searching, session, typed
from api.console.blueprints import signed_in
from api.console.registers import download
from api.web.context import service
from projections.findings.trends import Grouping, Trend
from projections.printing.charts import Chart, Frame
from projections.printing.drawings import svg
from projections.supervision import papers, words
from projections.supervision.comparison import Comparison, first_monday
from projections.supervision.monthly import month_of, monthly_report
from register.kernel.errors import Invalid, NotFound
from register.kernel.message import Words, joined

MOST_ROWS = 200  # more than a division has stations
MONTHS_OFFERED = 36
_WIDTHS = ((310, 11), (720, 13), (1200, 14))  # with the lettering's size; the style sheet shows the one that suits


@signed_in.get("/trends")
def trends() -> tuple[str, int]:
    session.auditor()
    shown: dict[str, Any] = {"asked": searching.asked(), "link": searching.link, "months": _months()}
    try:
        compared = _comparison()
        shown["asked"] |= {"from": compared.wanted.first, "to": compared.wanted.last}
        shown |= {"compared": compared, "whole": compared.whole, "chart": _chart, "most": MOST_ROWS}
    except (Invalid, NotFound) as error:
        fault, status = searching.fault_of(error)
        return render_template("console/trends.html", fault=fault, **shown), status
    return render_template("console/trends.html", papers=papers, words=words, behind=_behind, **shown), 200


@signed_in.get("/trends.<any(pdf, csv):format>")
def trends_file(format: str) -> Response:
    session.auditor()
    compared = _comparison()
    return download(papers.trends_document(service().record, compared.wanted, compared.by, False, format))


@signed_in.get("/monthly-report.pdf")
def monthly() -> Response:
    session.auditor()
    station = searching.asked().get("station")
    month = month_of(request.args.get("month", ""))
    return download(monthly_report(service().record, month, station and searching.station_code(station)))


def _today() -> date:
    return service().record.day_of(service().record.clock())


def _comparison() -> Comparison:
    """By default it is of stations, over whole weeks up to today."""
    asked = searching.asked()
    last = typed.day(asked["to"], "to") if "to" in asked else _today()
    wanted = searching.wanted(["compare"], "all", first_monday(last), last)
    return Comparison(service().record, wanted, cast(Grouping, asked.get("compare", "station")))


def _months() -> list[date]:
    """The latest first."""
    latest = _today().year * 12 + _today().month - 1
    return [date(each // 12, each % 12 + 1, 1) for each in range(latest, latest - MONTHS_OFFERED, -1)]


def _chart(title: Words, note: Words, chart_in: Callable[[Frame], Chart]) -> Markup:
    drawn = ((width, chart_in(Frame(0, 0, width - 2, size))) for width, size in _WIDTHS)
    name = str(joined([title, note], ". "))
    return Markup(b"".join(svg(name, width, x.height, x.shapes) for width, x in drawn).decode())  # it escapes its text


def _behind(compared: Comparison, row: Trend, by: Grouping) -> str | None:
    """The address of the findings that a row counts."""
    if row.key is None or not row.findings:
        return None
    wanted = compared.wanted
    first, last = cast(date, wanted.first), cast(date, wanted.last)
    fields: dict[str, Any] = {"status": "all", "compare": None, "station": None, "at_station": wanted.station}
    if by == "week":
        monday = date.fromisoformat(row.key)
        first, last = max(first, monday), min(last, monday + timedelta(days=6))
    else:
        fields[{"station": "at_station", "person": "by"}.get(by, by)] = row.key
    return searching.link("console.inbox", **fields, **{"from": first, "to": last})
