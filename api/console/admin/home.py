"""The administrator's first page: how far the setting up has come, and what needs attention."""

from collections import Counter

from flask import Response, g, render_template

from api.console import devices, session
from api.console.admin.certificates import SOON, wanting_attention
from api.console.admin.routes import admin, lists
from api.console.admin.staff import access_of
from api.console.signing_in import new_password, welcome
from api.passwords import administering, entering, hashing
from api.web.context import service
from register.kernel.errors import Forbidden
from register.kernel.message import say
from register.store import credentials


@admin.get("/")
def home() -> str:
    known, access = lists(), access_of()
    return render_template(
        "console/admin/home.html",
        known=known,
        access=Counter(access(person) for person in known.staff.values() if person.id != g.staff.id),
        certificates=wanting_attention(known.staff.values()),
        days=SOON.days,
        has_password=access(g.staff) == "password",
        shortest=hashing.SHORTEST,
    )


@admin.post("/password")
def choose_password() -> Response:
    """For one who came in by a token, as after `tsr init`. They issue themselves a code, and use it at once."""
    ledger, staff_id = service().ledger, g.staff.id
    if credentials.password_of(ledger.archive.database, staff_id):
        raise Forbidden("forbidden", say("You already have a password. To change it, press Password under your name."))
    hashing.require_fit(new := new_password(), staff_id)
    [issued] = administering.issue_codes(service(), session.token(), [staff_id])
    return welcome(entering.enrol(ledger, staff_id, issued["code"], new, devices.source(g.who)))
