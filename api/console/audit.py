"""The audit: every section at a glance, and the day's findings."""

from typing import Any

from flask import Response, render_template, request

from api.console import session
from api.console.blueprints import signed_in
from api.console.registers import day_asked, download
from api.web.context import service
from projections.findings.listed import findings_csv
from projections.findings.overview import overview
from projections.findings.search import Page, Search, search
from projections.registers.documents import MEDIA_TYPES, Document

MOST_SECTIONS_SHOWN = 60


@signed_in.get("/audit")
def audit() -> str:
    session.auditor()
    return render_template("console/audit.html", report=_report(), **_glance())


@signed_in.get("/audit/live")
def audit_live() -> str:
    session.auditor()
    return render_template("console/overview.html", **_glance())


@signed_in.get("/audit/findings.csv")
def findings_file() -> Response:
    session.auditor()
    report = _report()
    body = findings_csv(report.findings, report.next)
    return download(Document(body, MEDIA_TYPES["csv"], f"findings-{day_asked()}.csv"))


def _station() -> str | None:
    return request.args.get("station", "").strip().upper() or None


def _glance() -> dict[str, Any]:
    sections = overview(service().ledger, _station())
    shown = sections[:MOST_SECTIONS_SHOWN]
    return {"sections": shown, "more": len(sections) - len(shown), "day": day_asked(), "station": _station()}


def _report() -> Page:
    return search(service().record, Search(day_asked(), day_asked(), _station()), request.args.get("after", ""))
