"""Competency certificates that have expired, expire soon, or have no date."""

from collections.abc import Iterable
from datetime import date, timedelta

from flask import render_template, request

from api.console.admin.paging import page_of
from api.console.admin.routes import admin, today
from api.console.admin.staff import people_asked_for
from register.kernel.errors import Invalid
from register.kernel.message import say
from register.staff import Staff

SOON = timedelta(days=90)
NEED_ONE = ("station_master", "maintainer")


def wanting_attention(people: Iterable[Staff]) -> dict[str, list[Staff]]:
    """Earliest date first, and without anyone whose access is revoked."""
    groups: dict[str, list[Staff]] = {"expired": [], "soon": [], "undated": []}
    now = today()
    for person in sorted((x for x in people if x.token_digest), key=lambda x: x.competency_expires or date.max):
        if not person.is_competent(now):
            groups["expired"].append(person)
        elif not person.is_competent(now + SOON + timedelta(days=1)):
            groups["soon"].append(person)
        elif not person.competency_expires and person.role in NEED_ONE:
            groups["undated"].append(person)
    return groups


@admin.get("/certificates")
def certificates() -> str:
    groups = wanting_attention(people_asked_for())
    show = request.args.get("show") or next((name for name, people in groups.items() if people), "expired")
    if show not in groups:
        raise Invalid("show", say("It must be one of: {choices}.", choices=", ".join(groups)))
    shown = {"page": page_of(groups[show]), "groups": groups, "show": show, "days": SOON.days}
    return render_template("console/admin/certificates.html", **shown)
