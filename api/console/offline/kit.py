"""What a device is given, so that it can work without the server. None of it holds a Private Number or a secret."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from flask import Response, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from api.console import forms, session
from api.console.blueprints import door, signed_in
from api.console.filters import local
from api.console.forms import ActionForm, Json
from api.console.offers import Offer
from api.console.offline.script import ANY_TRAIN, Course, from_line_closed, in_hand
from api.console.post import Post, post_at
from api.console.station_forms import choice_of_relief, form_at_station
from api.web.context import reply, service
from projections.printing import faces
from projections.state import state_view
from register.application.access import require_role
from register.catalogue import commands as do
from register.catalogue.commands import ACTIONS, STATION_ACTIONS
from register.kernel.message import say
from register.section.model.commands import GivingAction
from register.section.model.state import Section
from register.station.listing import what_stands

STATIC = Path(__file__).parents[1] / "static"
_OF_THE_REGISTER = (do.Correct.TYPE, do.Retract.TYPE)  # each names an entry, which only the server can number
_SERIALS = ("block", "caution", "restriction")  # typed, since the list to choose from would be out of date


@door.get("/console/manifest.json")
def manifest() -> Response:
    icon = {"src": url_for("door.static", filename="icon.svg"), "sizes": "any", "type": "image/svg+xml"}
    app = {"name": str(say("Train Signal Register")), "icons": [icon], "display": "standalone"}
    return reply(app | {"start_url": url_for(".last_desk"), "scope": "/", "theme_color": "#24527a"})


@door.get("/console/worker.js")
def worker() -> Response:
    response = door.send_static_file("worker.js")
    response.headers["Service-Worker-Allowed"] = "/"
    return response


@door.get("/console/desk")
def last_desk() -> ResponseReturnValue:
    """The service worker answers for it, on a device that has had a desk open."""
    return redirect(url_for(".sign_in_page"))


@signed_in.get("/desk/<code>/offline")
def offline_page(code: str) -> str:
    post = _post(code)
    files = [url_for("door.static", filename=file.name) for file in sorted(STATIC.iterdir())]
    files += [url_for("door.font", name=name) for name in _fonts(post)]
    menus = {each.id: _menu(each, code) for each in post.sections}
    return render_template(
        "console/offline.html",
        staff=None,  # for the page outlasts this person's shift
        csrf=None,
        post=post,
        files=files,
        edition=_edition(),
        menus=menus,
        section_forms={each.id: list(_section_forms(each, code, menus[each.id])) for each in post.sections},
        station_forms=list(_station_forms(post)),
        duty_forms=_duty_forms(post),
    )


@signed_in.get("/desk/<code>/script")
def offline_script(code: str) -> Response:
    post, offers = _post(code), dict[str, Offer]()
    sections = {
        section.id: {
            "in_hand": [_as_json(each, offers) for each in in_hand(section, code, post.now)],
            "fresh": [_as_json(each, offers) for each in from_line_closed(section, code)],
        }
        for section in post.sections
    }
    station = post.station
    states = [state_view(replace(each, loose_tokens=()), post.now, post.viewer) for each in post.sections]
    masters = [each for each in service().record.posted_at(code) if each.role == "station_master"]
    parts = {"offers": offers.values(), "states": states, "stands": what_stands(station), "post": post}
    return reply(
        {
            "station": code,
            "person": post.staff.id,
            "on_duty": station.on_duty,
            "handed_to": station.handover and station.handover.to,
            "people": {
                each.id: {"name": each.name, "desk": url_for(".desk", who=session.path_name(each.id), code=code)}
                for each in masters
            },
            "offset": local(post.now, "%z"),
            "any_train": ANY_TRAIN,
            "giving": [name for name, kind in ACTIONS.items() if issubclass(kind, GivingAction)],
            "sections": sections,
            "html": render_template("console/offline_script.html", **parts),
        }
    )


def _post(code: str) -> Post:
    require_role(session.reader(), "station_master")
    return post_at(code)


def _fonts(post: Post) -> list[str]:
    """Those for Hindi, and for the names that the desk shows."""
    people = (each.name for each in service().record.posted_at(post.station.code))
    letters = set("".join([post.station.local_name or "", *post.names.values(), *people]))
    families = {*map(faces.family_of, letters), faces.DEVANAGARI} - {faces.LATIN}
    return [f"{faces.DEVANAGARI}-Bold", *(f"{family}-Regular" for family in sorted(families))]


@cache
def _edition() -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(STATIC.iterdir()))).hexdigest()[:16]


def _as_json(course: Course, offers: dict[str, Offer]) -> Json:
    offers |= {offer.id: offer for place in course.places for offer in place.offers}
    places = [vars(place) | {"offers": [offer.id for offer in place.offers]} for place in course.places]
    return vars(course) | {"places": places}


def _menu(section: Section, code: str) -> dict[object, list[str]]:
    groups = forms.menu(section, code, "station_master").items()
    return {heading: left for heading, names in groups if (left := [x for x in names if x not in _OF_THE_REGISTER])}


def _section_forms(section: Section, code: str, menu: dict[object, list[str]]) -> Iterator[ActionForm]:
    idle = replace(section, movements=())
    for name in (name for names in menu.values() for name in names):
        form = _with_typed_serials(forms.action_form(idle, code, "station_master", name, {}))
        book = forms.FROM_THE_BOOK if issubclass(ACTIONS[name], GivingAction) else {}
        yield replace(form, fields=[replace(x, **book) if x.name == "pn" else x for x in form.fields])


def _station_forms(post: Post) -> Iterator[ActionForm]:
    for kind in STATION_ACTIONS.values():
        if "station_master" in kind.ROLES and (post.station.lines or "line" not in forms.schema_fields(kind)):
            yield _with_typed_serials(form_at_station(post.station, kind, {}))


def _duty_forms(post: Post) -> list[ActionForm]:
    hint = say("Any train whose entries are not complete, with commas between.")
    sections = {
        "choices": forms.as_they_are(post.station.sections),
        "hint": say("With a failed test, none ticked means all."),
    }
    return [
        forms.form_of(do.HandOver, {"to": choice_of_relief(post.station, None), "occupied_by": {"hint": hint}}, {}),
        forms.form_of(do.TakeOver, {"sections": sections}, {}),
        forms.form_of(do.SignOn, {}, {}),
    ]


def _with_typed_serials(form: ActionForm) -> ActionForm:
    fields = [replace(x, choices=(), required=False) if x.name in _SERIALS else x for x in form.fields]
    return replace(form, fields=fields)
