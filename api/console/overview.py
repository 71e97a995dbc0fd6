"""Every section at a glance, as it stands now."""

from typing import Any

from flask import render_template, request

from api.console import session
from api.console.blueprints import signed_in
from api.web.context import service
from projections.findings.overview import CONDITIONS, overview

MOST_SECTIONS_SHOWN = 60
PRESSING = CONDITIONS[: CONDITIONS.index("blocked")]


@signed_in.get("/overview")
def sections() -> str:
    return render_template("console/sections.html", **_glance())


@signed_in.get("/overview/live")
def sections_live() -> str:
    return render_template("console/overview.html", **_glance())


@signed_in.get("/overview/pressing")
def pressing() -> str:
    session.auditor()
    glances = [each for each in overview(service().ledger) if each["condition"] in PRESSING]
    return render_template("console/pressing.html", pressing=glances)


def _glance() -> dict[str, Any]:
    session.auditor()
    station = request.args.get("station", "").strip().upper() or None
    glances = overview(service().ledger, station)
    shown = glances[:MOST_SECTIONS_SHOWN]
    return {"sections": shown, "more": len(glances) - len(shown), "station": station}
