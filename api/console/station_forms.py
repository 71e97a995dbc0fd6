"""The forms that belong to a station and to no section: its duty, its running lines and its gear."""

from collections.abc import Mapping

from flask import render_template, request

from api.console import forms, session
from api.console.blueprints import signed_in
from api.console.forms import Json
from api.console.post import post_at
from api.web.context import service
from projections.state import state_view
from register.application import access
from register.catalogue import commands as do
from register.catalogue.commands import DUTY_ACTIONS, STATION_ACTIONS
from register.kernel.command import Command
from register.kernel.errors import NotFound
from register.kernel.message import say
from register.station.listing import restriction_in_words, what_stands
from register.station.state import Station


@signed_in.get("/desk/<code>/form")
def station_form(code: str) -> str:
    staff, kind = session.reader(), STATION_ACTIONS.get(request.args.get("type", ""))
    station = post_at(code).station
    if kind is None or staff.role not in kind.ROLES:
        raise NotFound(say("There is no such action for you at this station."))
    form = form_at_station(station, kind, request.args)
    return render_template("console/form.html", form=form, code=code, route="console.act_at_station")


def form_at_station(station: Station, kind: type[Command], given: Mapping[str, str]) -> forms.ActionForm:
    form = forms.form_of(kind, _particulars(station, kind, given), given)
    if "lines" in forms.schema_fields(kind):
        form.plan[0].setdefault("lines", [])
    return form


def _particulars(station: Station, kind: type[Command], given: Mapping[str, str]) -> dict[str, Json | None]:
    lines = forms.as_they_are(station.lines)
    meant = [x for x in station.restrictions if given.get("restriction") in (None, str(x.serial))]
    return {
        "line": {"choices": lines},
        "lines": {"choices": lines, "hint": say("Tick each line that this gear serves.")} if lines else None,
        "restriction": {"choices": tuple((str(x.serial), restriction_in_words(x)) for x in meant), "required": True},
        "category": {"required": kind is do.PlaceTrain},
    }


@signed_in.get("/stations/<code>/duty-form")
def duty_form(code: str) -> str:
    staff, kind = session.reader(), DUTY_ACTIONS.get(request.args.get("type", ""))
    if kind is None:
        raise NotFound(say("There is no such change of duty."))
    access.require_role(staff, *kind.ROLES)
    station = service().record.station(code)
    if staff.role == "station_master":
        access.require_posting(staff, code)
    sections = station.sections
    now, sights = service().record.clock(), [service().sight(session.token(), each) for each in sections]
    states = [state_view(sight.section, now, sight.viewer) for sight in sights]
    trains = [train for state in states for line in state["directions"].values() for train in line["trains"]]
    stay = say(
        "Stay until their entries are complete, or name them, with commas between: {trains}.", trains=", ".join(trains)
    )
    changes: dict[str, Json | None] = {
        "to": choice_of_relief(station, station.on_duty) if "to" in forms.schema_fields(kind) else None,
        "occupied_by": {"hint": stay} if trains else None,
        "sections": {"choices": forms.as_they_are(sections), "hint": say("With a failed test, none ticked means all.")},
    }
    shown = {"form": forms.form_of(kind, changes, {}), "readings": states, "stands": what_stands(station)}
    return render_template("console/form.html", code=code, route="console.change_duty", **shown)


def choice_of_relief(station: Station, outgoing: str | None) -> Json:
    record = service().record
    today = record.day_of(record.clock())
    able, expired = say("{name} ({id})"), say("{name} ({id}), certificate expired")
    choices = tuple(
        (each.id, (able if each.is_competent(today) else expired).given(name=each.name, id=each.id))
        for each in record.posted_at(station.code)
        if each.role == "station_master" and each.token_digest and each.id != outgoing
    )
    hint = say("No other station master is posted at {station}. An administrator posts them.", station=station.code)
    return {"label": say("Relief"), "choices": choices, "hint": "" if choices else hint}
