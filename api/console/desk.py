"""The station master's desk: the station, its trains and its instruments, kept live, with today's register."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from flask import current_app, render_template, request
from werkzeug.exceptions import ServiceUnavailable

from api.console import forms, session, typed
from api.console.blueprints import signed_in
from api.console.booked import bookings, expecting, still_due
from api.console.cards import Card, card_for
from api.console.corrections import amendable, correction_form, retraction_form
from api.console.post import Post, post_at
from api.console.registers import page_of
from api.console.trains import trains_of
from api.demo_mark import is_demo
from api.web.context import service, wait_for_news
from projections.station_state import station_state
from register.catalogue.commands import Correct, Retract
from register.kernel.errors import NotFound
from register.kernel.immutable import replace
from register.kernel.message import say
from register.section.bells.rules import REPEAT_AFTER
from register.section.decide import elapse
from register.section.model.state import Section, section_stream
from register.station.state import station_stream

MOST_WAIT_SECONDS = 15


@signed_in.get("/desk/<code>")
def desk(code: str) -> str:
    session.reader()
    return render_template("console/desk.html", **_drawn(post_at(code)))


@signed_in.get("/desk/<code>/live")
def desk_live(code: str) -> str:
    """The desk again, once the station or one of its sections is past the versions `seen`, or after `wait` seconds."""
    session.reader()
    post, seen = post_at(code), typed.versions(request.args.get("seen", ""))
    if seen == post.versions:
        sections = {section_stream(section.id): section.version for section in post.sections}
        wait = min(request.args.get("wait", 0.0, float), MOST_WAIT_SECONDS)
        wait_for_news(sections | {station_stream(code): post.station.version}, wait)
        if current_app.config.get("STOPPING"):  # there is no time to draw thousands of desks, and each will ask again
            raise ServiceUnavailable(str(say("The server is stopping.")))
    return render_template("console/desk_live.html", **_drawn(post))


@signed_in.get("/desk/<code>/register")
def desk_register(code: str) -> str:
    """Apart from the instruments, so that a long day's page never holds up a bell.

    The page of a section that the browser has `kept` is not read again.
    """
    session.reader()
    post, record = post_at(code), service().record
    today, kept = record.day_of(post.now), request.args.get("kept", "").split(",")
    pages = {each.id: page_of(each, code, today, post.viewer) for each in post.sections if each.id not in kept}
    sections = (each for each in post.sections if each.id in pages and post.on_duty)
    own = {each.id: amendable(record, each, post.viewer, pages[each.id]) for each in sections}
    return render_template("console/desk_register.html", post=post, pages=pages, day=today, own=own)


@signed_in.get("/desk/<code>/forms/<section_id>")
def action_form(code: str, section_id: str) -> str:
    role, wanted, post = session.reader().role, request.args.get("type", ""), post_at(code)
    section = next((each for each in post.sections if each.id == section_id), None)
    if section is None or not any(wanted in group for group in forms.menu(section, code, role).values()):
        raise NotFound(say("There is no such action for you on this instrument."))
    if wanted in (Correct.TYPE, Retract.TYPE):
        among = typed.versions(request.args.get("events", ""))
        build = correction_form if wanted == Correct.TYPE else retraction_form
        form = build(service().record, section, post.viewer, among)
    else:
        form = forms.action_form(elapse(section, post.now), code, role, wanted, request.args)
    return render_template("console/form.html", form=form, section_id=section_id)


def _drawn(post: Post) -> dict[str, Any]:
    record, code = service().record, post.station.code
    midnight = record.bounds(record.day_of(post.now))[1]
    moments = (moment for section in post.sections for moment in _changes_by_itself(section) if moment >= post.now)
    booked = bookings(record, post)
    due = still_due(post, booked)
    cards = [card_for(post, expecting(section, code, due)) for section in post.sections]
    bare = [replace(section, surroundings=()) for section in post.sections]
    station = station_state(post.station, bare, post.now, post.viewer, post.maintains)
    return {
        "post": post,
        "station": station,
        "cards": cards,
        "sides": _sides(cards, code),
        "trains": trains_of(station, cards, booked, due, post.now),
        "booked": booked,
        "wake": min([midnight, *moments]),
        "today": record.day_of(post.now),
        "demo": is_demo(service()),
    }


def _sides(cards: list[Card], code: str) -> tuple[list[Card], list[Card]]:
    """The neighbours to draw on the left and on the right, so that Up trains run to the right where they can."""
    left, right = ([card for card in cards if card.state["stations"][end] == code] for end in (1, 0))
    return (left, right) if (left and right) or len(cards) < 2 else (cards[::2], cards[1::2])


def _changes_by_itself(section: Section) -> Iterator[datetime]:
    """The moments at which the desk must be drawn again, although no event is stored then."""
    for movement in section.movements:
        overdue = movement.entered_at and movement.entered_at + section.layout.overdue_after(movement.category)
        yield from filter(None, (movement.release_ends_at, movement.cooperation_until, overdue))
    yield from filter(None, (fault.cooperation_until for fault in section.faults))
    yield from (bell.sent_at + REPEAT_AFTER for bell in section.bells)
