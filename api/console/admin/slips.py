"""Enrolment codes, as slips to print and cut out. A code is in this one answer, and is kept nowhere."""

from flask import g, render_template, request

from api.console import session
from api.console.admin.routes import admin, lists
from api.console.admin.staff import access_of, people_asked_for
from api.passwords import administering, codes
from api.web.context import service
from register.kernel.errors import Invalid
from register.kernel.message import say
from register.staff import Staff

MOST_AT_ONCE = 400  # fifty sheets


@admin.get("/slips")
def slips() -> str:
    """Who has no password, station by station. The form names each, so a second tap cannot go on to others."""
    access, wanted = access_of(), ("none", "code") if request.args.get("again") else ("none",)
    waiting = sorted((x for x in people_asked_for() if access(x) in wanted and x.id != g.staff.id), key=_place)
    if last := lists().staff.get(request.args.get("after", "")):
        waiting = [person for person in waiting if _place(person) > _place(last)]
    shown = {"people": waiting[:MOST_AT_ONCE], "total": len(waiting), "hours": codes.HOURS}
    return render_template("console/admin/waiting.html", access=access, **shown)


@admin.post("/slips")
def issue_slips() -> str:
    if not 1 <= len(staff_ids := request.form.getlist("id")) <= MOST_AT_ONCE:
        raise Invalid("id", say("It must hold from {min} to {max}.", min=1, max=MOST_AT_ONCE))
    people = lists().staff  # first, so that no failure comes between issuing a code and showing it
    issued = administering.issue_codes(service(), session.token(), staff_ids)
    return render_template("console/admin/slips.html", issued=issued, people=people)


def _place(person: Staff) -> tuple[tuple[str, ...], str, str]:
    return person.stations[:1], person.name.casefold(), person.id
