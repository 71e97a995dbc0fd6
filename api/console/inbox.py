"""The inbox: the whole railway's findings, ranked and searched, and one finding with its reviews."""

from flask import Response, render_template, request

from api.console import searching, session
from api.console.blueprints import signed_in
from api.console.registers import download
from api.web.context import service
from projections.findings.listed import findings_csv
from projections.findings.search import one_finding, search
from projections.registers.documents import MEDIA_TYPES, Document
from register.kernel.errors import Invalid, NotFound

ON_A_PAGE = 50
MOST_IN_A_FILE = 20_000
_FIELDS = ("status", "train", "person", "by", "at_station", "section", "after")


@signed_in.get("/inbox")
def inbox() -> tuple[str, int]:
    session.auditor()
    shown = {"asked": searching.asked(), "link": searching.link}
    try:
        wanted = searching.wanted(_FIELDS, "open")
        page = search(service().record, wanted, searching.asked().get("after", ""), ON_A_PAGE)
    except (Invalid, NotFound) as error:
        fault, status = searching.fault_of(error)
        return render_template("console/inbox.html", fault=fault, narrowed={}, **shown), status
    return render_template("console/inbox.html", page=page, narrowed=searching.narrowed(wanted), **shown), 200


@signed_in.get("/inbox.csv")
def findings_file() -> Response:
    session.auditor()
    page = search(service().record, searching.wanted(_FIELDS, "open"), request.args.get("after", ""), MOST_IN_A_FILE)
    return download(Document(findings_csv(page.findings, page.next), MEDIA_TYPES["csv"], "findings.csv"))


@signed_in.get("/findings/<id>")
def finding(id: str) -> str:
    session.auditor()
    found = one_finding(service().record, id)
    station = found.station and f"{found.station} {service().record.station(found.station).name}"
    return render_template("console/finding.html", finding=found, station=station)
