"""Signing in and out, and where each role begins."""

from flask import Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from api.console import session
from api.console.blueprints import door, signed_in
from api.demo_mark import is_demo
from api.web.context import admit, reply, service
from register.application.access import duty_station
from register.kernel.errors import Forbidden, NotFound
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
        raise NotFound(say("Sign-in links work only on a demo's database. Sign in by pasting your token."))
    return render_template("console/sign_in.html", by_link=True)


@door.post("/console/sign-in")
def sign_in() -> Response:
    if session.CSRF_HEADER not in request.headers:  # which another site's page cannot add
        raise Forbidden("forbidden", say("Sign in from the console's own page, with JavaScript turned on."))
    admit(token := request.form.get("token", "").strip())
    staff = service().whoami(token)
    session.begin(response := reply({"go": session.home_of(staff)}), staff, token)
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
        return redirect(url_for(".audit" if staff.role == "supervisor" else ".inquiry"))
    if staff.role == "admin" or not staff.stations:
        return render_template("console/elsewhere.html")
    on_duty = service().read(session.token(), lambda draft, staff: duty_station(draft, staff, staff.stations))
    return redirect(url_for(".desk", code=on_duty or staff.stations[0]))
