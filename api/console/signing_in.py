"""Signing in and out, and where each role begins."""

from flask import Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from api.console import devices, session
from api.console.blueprints import door, signed_in
from api.demo_mark import is_demo
from api.passwords import entering, hashing
from api.passwords.guessing import Source
from api.web.context import admit, reply, service
from register.application.access import duty_station
from register.kernel.errors import Forbidden, Invalid, NotFound
from register.kernel.message import say


@door.get("/")
def front() -> ResponseReturnValue:
    return redirect(url_for(".sign_in_page"))


@door.get("/console/")
def sign_in_page() -> str:
    return render_template("console/sign_in.html")


@door.get("/console/demo")
def demo_link() -> str:
    if not is_demo(service()):
        raise NotFound(say("Sign-in links work only on a demo's database. Sign in with your staff id and password."))
    return render_template("console/sign_in.html", by_link=True)


@door.before_request
def _refuse_forgery() -> None:
    if request.method == "POST" and session.CSRF_HEADER not in request.headers:  # which another site cannot add
        raise Forbidden("forbidden", say("Sign in from the console's own page, with JavaScript turned on."))


@door.post("/console/sign-in")
def sign_in() -> Response:
    if "token" not in request.form:
        staff_id, source = _claimant()
        return welcome(entering.sign_in(service().ledger, staff_id, request.form.get("password", ""), source))
    admit(token := request.form["token"].strip())
    staff = service().whoami(token)
    session.begin(response := reply({"go": session.home_of(staff)}), staff, token)
    return response


@door.get("/console/enrol")
def enrolment_page() -> str:
    return render_template("console/password.html", by_code=True, shortest=hashing.SHORTEST)


@door.post("/console/enrol")
def enrol() -> Response:
    (staff_id, source), code = _claimant(), request.form.get("code", "")
    return welcome(entering.enrol(service().ledger, staff_id, code, new_password(), source))


@door.get("/console/password")
def password_page() -> str:
    return render_template("console/password.html", by_code=False, shortest=hashing.SHORTEST)


@door.post("/console/password")
def change_password() -> Response:
    (staff_id, source), old = _claimant(), request.form.get("password", "")
    return welcome(entering.change_password(service().ledger, staff_id, old, new_password(), source))


def _claimant() -> tuple[str, Source]:
    staff_id = request.form.get("staff_id", "").strip()
    if not staff_id or "\x00" in staff_id:
        raise Invalid("staff_id", say("Type your staff id."))
    return staff_id, devices.source(session.path_name(staff_id))


def new_password() -> str:
    if (new := request.form.get("new", "")) != request.form.get("again"):
        raise Invalid("again", say("The two passwords differ."))
    return new


def welcome(begun: entering.Session) -> Response:
    session.begin_by_password(response := reply({"go": session.home_of(begun.staff)}), begun)
    return response


@door.get("/console/<path:unknown>")
def nowhere(unknown: str) -> str:
    raise NotFound(say("The console has no such page."))


@signed_in.post("/sign-out")
def sign_out() -> Response:
    session.end(response := reply({"go": url_for("door.sign_in_page")}))
    return response


@signed_in.get("/")
def home() -> ResponseReturnValue:
    staff = session.reader()
    if staff.role in ("supervisor", "investigator"):
        return redirect(url_for(".inbox" if staff.role == "supervisor" else ".inquiry"))
    if staff.role == "admin":
        return redirect(url_for(".admin.home"))
    if not staff.stations:
        return render_template("console/unposted.html")
    on_duty = service().read(session.token(), lambda draft, staff: duty_station(draft, staff, staff.stations))
    return redirect(url_for(".desk", code=on_duty or staff.stations[0]))
