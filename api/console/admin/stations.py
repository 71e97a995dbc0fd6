"""Stations and their running lines."""

from flask import Response, render_template

from api.console.admin import editing
from api.console.admin.editing import typed
from api.console.admin.paging import page_of, searched
from api.console.admin.routes import admin, lists
from api.schemas.bodies import StationChanges, load, parse
from api.service import Json, station_view
from api.web.context import service
from register.application.setup import NewStation


@admin.get("/stations")
def stations() -> str:
    return render_template("console/admin/stations.html", page=page_of(lists().stations_by_code.search(searched())))


@admin.get("/new-station")
def new_station() -> str:
    return render_template("console/admin/station.html", was={})


@admin.post("/new-station")
@editing.naming_the_field()
def add_station() -> Response:
    new = parse(NewStation, {"code": typed("code").upper(), **_body()})
    service().open_station(editing.caller(), new)
    return editing.saved(".station", code=new.code)


@admin.get("/stations/<code>")
def station(code: str) -> str:
    was = station_view(service().ledger.read(lambda draft: draft.station(code)))
    return render_template("console/admin/station.html", was=was)


@admin.post("/stations/<code>")
@editing.naming_the_field()
def amend_station(code: str) -> Response:
    service().amend_station(editing.caller(), code, load(StationChanges(), editing.altered(_body())))
    return editing.saved(".station", code=code)


def _body() -> Json:
    return {
        "name": typed("name"),
        "local_name": typed("local_name") or None,
        "lines": editing.names(typed("lines")),
        "on_paper": bool(typed("on_paper")),
    }
