"""The staff, their postings and their certificates."""

from collections.abc import Callable
from typing import get_args

from flask import Response, render_template, request

from api.console.admin import editing
from api.console.admin.editing import typed
from api.console.admin.paging import page_of, searched
from api.console.admin.routes import admin, lists
from api.schemas.bodies import StaffChanges, load, parse
from api.service import Json, staff_view
from api.web.context import service
from register.application.access import duty_station
from register.application.draft import Draft
from register.application.setup import NewStaff
from register.kernel.message import say
from register.kernel.vocabulary import Role
from register.staff import Staff
from register.store import credentials

ACCESS = {
    "password": say("Has a password"),
    "code": say("Has an unused slip"),
    "none": say("No password yet"),
    "revoked": say("Access revoked"),
}


def access_of() -> Callable[[Staff], str]:
    """Tells how each person now stands, as a key of ACCESS."""
    ledger = service().ledger
    passwords = credentials.with_passwords(ledger.archive.database)
    codes = credentials.with_codes(ledger.archive.database, ledger.clock())

    def access(person: Staff) -> str:
        if not person.token_digest:
            return "revoked"
        return "password" if person.id in passwords else "code" if person.id in codes else "none"

    return access


def people_asked_for() -> list[Staff]:
    """By the words, the station and the role in the page's address."""
    station, role = request.args.get("station", "").strip().upper(), request.args.get("role")
    found = lists().staff_by_name.search(searched())
    return [x for x in found if (not station or station in x.stations) and (not role or role == x.role)]


@admin.context_processor
def _choices() -> Json:
    return {"roles": get_args(Role), "accesses": ACCESS}


@admin.get("/staff")
def staff() -> str:
    access, wanted = access_of(), request.args.get("access")
    found = [person for person in people_asked_for() if not wanted or access(person) == wanted]
    return render_template("console/admin/staff.html", page=page_of(found), access=access)


@admin.get("/new-person")
def new_person() -> str:
    return render_template("console/admin/person.html", was={"stations": request.args.getlist("station")})


@admin.post("/new-person")
@editing.naming_the_field()
def add_person() -> Response:
    """Their token is shown to nobody. They sign in with a slip."""
    new = parse(NewStaff, {name: typed(name) for name in ("id", "name", "role")} | _body())
    service().enrol(editing.caller(), new)
    return editing.saved(".person", id=new.id)


@admin.get("/person")
def person() -> str:
    def work(draft: Draft) -> tuple[Staff, str | None]:
        return (found := draft.staff(request.args.get("id", ""))), duty_station(draft, found, found.stations)

    found, on_duty = service().ledger.read(work)
    shown = {"person": found, "on_duty": on_duty, "access": access_of()}
    return render_template("console/admin/person.html", was=staff_view(found), **shown)


@admin.post("/person")
@editing.naming_the_field()
def amend_person() -> Response:
    staff_id = request.args.get("id", "")
    if changes := load(StaffChanges(), editing.altered(_body())):
        service().amend_staff(editing.caller(), staff_id, changes)
    return editing.saved(".person", id=staff_id)


def _body() -> Json:
    stations = typed("stations").upper().replace(",", " ").split()
    return {"stations": stations, "competency_expires": typed("competency_expires") or None}
