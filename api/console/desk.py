"""The block desk: a station's instruments as they stand, kept live, with today's register."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from flask import render_template, request

from api.console import forms, session, typed
from api.console.blueprints import signed_in
from api.console.corrections import correction_form, events_of, in_words, retraction_form
from api.console.forms import Json
from api.console.offers import Offer, audible, awaited, departures, offers, passable, touches
from api.console.registers import page_of
from api.demo_mark import is_demo
from api.service import Sight
from api.web.context import feed, service
from projections.state import state_view
from register.application import access
from register.application.draft import Draft
from register.catalogue.commands import DUTY_ACTIONS, Confirm, Correct, Retract
from register.kernel.errors import NotFound
from register.kernel.message import Message, Words, say
from register.section.bells.rules import REPEAT_AFTER
from register.section.decide import elapse
from register.section.entries.retraction import RETRACT_WITHIN
from register.section.heard.rules import awaiting
from register.section.model.state import Section
from register.section.taking import is_heard_of
from register.staff import Staff
from register.station.state import Station

MOST_WAIT_SECONDS = 15
# An offer of handover moves no section, so whoever is waiting to take over looks more often.
OFF_DUTY_WAIT_SECONDS = 2


@dataclass(frozen=True)
class Post:
    """One station, as one person sees it at one moment."""

    staff: Staff
    station: Station
    sights: list[Sight]
    names: dict[str, str]  # of the stations, by code
    people: dict[str, str]  # the names of those on duty or about to be, by id
    now: datetime

    @property
    def on_duty(self) -> bool:
        return self.station.on_duty == self.staff.id


@dataclass
class Card:
    """One instrument on the desk."""

    state: Json
    other: str
    passable: list[str]
    menu: dict[Message, list[str]] = field(default_factory=dict)
    offers: list[Offer] = field(default_factory=list)
    departures: list[tuple[Words, Json]] = field(default_factory=list)
    touches: list[Json] = field(default_factory=list)
    awaited: list[str] = field(default_factory=list)
    is_heard_of: bool = False
    audible: list[tuple[Words, Json]] = field(default_factory=list)
    written_for: list[tuple[Json, dict[int, Message]]] = field(default_factory=list)  # each confirmation's entries


def post_at(code: str) -> Post:
    def work(draft: Draft, staff: Staff) -> Post:
        access.require_role(staff, "station_master", "maintainer")
        station = draft.station(code)
        access.require_posting(staff, code)
        sections = [draft.section(each) for each in station.sections]
        sights = [Sight(staff, section, access.viewer(draft, staff, section.layout)) for section in sections]
        names = {end: draft.station(end).name for section in sections for end in section.layout.stations}
        ids = filter(None, (station.on_duty, station.handover.to if station.handover else None))
        return Post(staff, station, sights, names, {each: draft.staff(each).name for each in ids}, draft.now)

    return service().read(session.token(), work)


@signed_in.get("/desk/<code>")
def desk(code: str) -> str:
    session.reader()
    return render_template("console/desk.html", **_drawn(post_at(code)))


@signed_in.get("/desk/<code>/live")
def desk_live(code: str) -> str:
    """The desk again, once one of its sections is past the versions `seen`, or after `wait` seconds."""
    session.reader()
    post, seen = post_at(code), typed.versions(request.args.get("seen", ""))
    wait = min(request.args.get("wait", 0.0, float), MOST_WAIT_SECONDS if post.on_duty else OFF_DUTY_WAIT_SECONDS)
    if wait > 0 and seen == [sight.section.version for sight in post.sights]:
        feed().wait({sight.section.id: sight.section.version for sight in post.sights}, wait)
        post = post_at(code)  # the token or the duty may have changed too
    return render_template("console/desk_live.html", **_drawn(post))


@signed_in.get("/desk/<code>/register")
def desk_register(code: str) -> str:
    """Apart from the instruments, so that a long day's page never holds up a bell.

    The page of a section that the browser has `kept` is not read again.
    """
    session.reader()
    post, record = post_at(code), service().record
    today, kept = record.day_of(post.now), request.args.get("kept", "").split(",")
    pages = {
        section.id: page_of(section.layout, code, today, viewer)
        for _, section, viewer in post.sights
        if section.id not in kept
    }
    recent = (post.now - RETRACT_WITHIN).astimezone(record.zone).isoformat()
    return render_template("console/desk_register.html", post=post, pages=pages, day=today, recent=recent)


@signed_in.get("/desk/<code>/forms/<section_id>")
def action_form(code: str, section_id: str) -> str:
    staff, wanted = session.reader(), request.args.get("type", "")
    sight = next((each for each in post_at(code).sights if each.section.id == section_id), None)
    if sight is None or not any(wanted in group for group in forms.menu(sight.section, code, staff.role).values()):
        raise NotFound(say("There is no such action for you on this instrument."))
    if wanted in (Correct.TYPE, Retract.TYPE):
        among = typed.versions(request.args.get("events", ""))
        build = correction_form if wanted == Correct.TYPE else retraction_form
        form = build(service().record, sight.section, sight.viewer, among)
    else:
        form = forms.action_form(
            elapse(sight.section, service().record.clock()), code, staff.role, wanted, request.args
        )
    return render_template("console/form.html", form=form, section_id=section_id)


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
        "to": _choice_of_relief(station) if "to" in forms.schema_fields(kind) else None,
        "occupied_by": {"hint": stay} if trains else None,
        "sections": {"choices": forms.as_they_are(sections), "hint": say("With a failed test, none ticked means all.")},
    }
    return render_template("console/form.html", form=forms.form_of(kind, changes, {}), code=code, readings=states)


def _choice_of_relief(station: Station) -> Json:
    record = service().record
    today = record.day_of(record.clock())
    able, expired = say("{name} ({id})"), say("{name} ({id}), certificate expired")
    choices = tuple(
        (each.id, (able if each.is_competent(today) else expired).given(name=each.name, id=each.id))
        for each in record.posted_at(station.code)
        if each.role == "station_master" and each.token_digest and each.id != station.on_duty
    )
    hint = say("No other station master is posted at {station}. An administrator posts them.", station=station.code)
    return {"label": say("Relief"), "choices": choices, "hint": "" if choices else hint}


def _drawn(post: Post) -> dict[str, Any]:
    record = service().record
    midnight = record.bounds(record.day_of(post.now))[1]
    moments = (moment for sight in post.sights for moment in _changes_by_itself(sight.section) if moment >= post.now)
    return {
        "post": post,
        "cards": [_card(post, sight) for sight in post.sights],
        "wake": min([midnight, *moments]),
        "today": record.day_of(post.now),
        "demo": is_demo(service()),
    }


def _card(post: Post, sight: Sight) -> Card:
    code, now, section = post.station.code, post.now, elapse(sight.section, post.now)
    card = Card(state_view(section, now, sight.viewer), section.layout.other(code), passable(section, now))
    if post.staff.role == "maintainer":
        card.menu = forms.menu(section, code, post.staff.role)
        card.departures = departures(section, None, now)
    elif post.on_duty:
        card.menu = forms.menu(section, code, post.staff.role)
        card.departures = departures(section, code, now)
        card.touches = touches(section, code, now)
        card.offers, card.awaited = offers(section, code, now), awaited(section, code, now)
        card.is_heard_of, card.audible = is_heard_of(section, card.other), audible(section, code, now, card.offers)
        confirmations = (step for step in card.state["next"] if step["type"] == Confirm.TYPE)
        card.written_for = [(step, _written_for(sight, code, step.get("train"))) for step in confirmations]
    return card


def _written_for(sight: Sight, code: str, train: str | None) -> dict[int, Message]:
    record, section = service().record, sight.section
    events = events_of(record, section.id, (step.entry for step in awaiting(section, code, train)))
    return {event.originator_version: in_words(record, section, sight.viewer, event) for event in events}


def _changes_by_itself(section: Section) -> Iterator[datetime]:
    """The moments at which the desk must be drawn again, although no event is stored then."""
    for movement in section.movements:
        overdue = movement.entered_at and movement.entered_at + section.layout.overdue_after(movement.category)
        yield from filter(None, (movement.release_ends_at, movement.cooperation_until, overdue))
    yield from filter(None, (fault.cooperation_until for fault in section.faults))
    yield from (bell.sent_at + REPEAT_AFTER for bell in section.bells)
