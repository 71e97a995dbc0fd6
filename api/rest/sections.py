"""Block sections: their actions, their state and their events."""

from itertools import islice

from flask import Response
from marshmallow import Schema

from api.rest import answers
from api.rest.paging import FeedQuery, ListQuery, listing
from api.rest.routes import Routes, query_of
from api.schemas.bodies import MOST_IN_A_BATCH, SectionChanges, load, parse, parse_actions, schema_for
from api.schemas.fields import Time
from api.web.context import bearer, caller, has_just_arrived, json_body, reply, respond, service, token, wait_for_news
from api.web.gateway import direct
from projections.reading.secrecy import event_view
from projections.state import settings_view, state_view
from register.application.access import AUDITORS
from register.application.draft import Draft
from register.application.setup import NewSection
from register.catalogue.commands import ACTIONS
from register.kernel.errors import Invalid
from register.section.model.state import section_stream
from register.staff import Staff

routes = Routes("sections", "Working a block section")
blueprint = routes.blueprint

_ACTION = {"oneOf": [*map(schema_for, ACTIONS.values())]}
_BATCH = {"type": "array", "items": _ACTION, "minItems": 1, "maxItems": MOST_IN_A_BATCH}


class StateQuery(Schema):
    at = Time(metadata={"description": "A past time, with its offset. Entries at that very time are included."})


@routes.post("/sections", answers.LAYOUT, body=schema_for(NewSection))
def create_section() -> Response:
    """Create a block section (administrator)"""
    return respond(service().open_section(caller(), parse(NewSection, json_body())))


@routes.route("PATCH", "/sections/<section_id>", 200, answers.LAYOUT, body=SectionChanges)
def amend_section(section_id: str) -> Response:
    """Change a section's settings, or close it (administrator)

    The instrument, the tokens and the sidings change only at Line Closed. Past days keep the settings that they had.
    """
    return respond(service().amend_section(caller(), section_id, load(SectionChanges(), json_body())))


@routes.get("/sections", answers.page("sections", answers.LAYOUT), ListQuery)
def list_sections() -> Response:
    """List the sections: for station staff, those of their own stations"""

    def own(draft: Draft, staff: Staff) -> set[str] | None:
        if staff.role in ("admin", *AUDITORS):
            return None
        return {section for code in staff.stations for section in draft.station(code).sections}

    among = service().read(token(), own)
    return listing("section", "sections", lambda draft, each: settings_view(draft.section(each)), among)


@routes.post("/sections/<section_id>/actions", answers.RECEIPT, body={"oneOf": [_ACTION, _BATCH]})
@direct
def act(section_id: str) -> Response:
    """Record an action, or a batch, all or none (station master on duty, maintainer)"""
    bearer()
    body = json_body()
    batch = parse_actions(body)
    who = caller(protective=all(action.protective for action in batch))
    return respond(service().act(who, section_id, batch, as_batch=isinstance(body, list)))


@routes.get("/sections/<section_id>", answers.STATE, StateQuery)
def read_state(section_id: str) -> Response:
    """Read the state now, or as it stood"""
    _, section, viewer = service().sight(token(), section_id)
    clock = service().ledger.clock()
    if at := query_of(StateQuery).get("at"):
        section, clock = service().record.section_at(section_id, at), min(at, clock)
    return reply(state_view(section, clock, viewer))


@routes.get("/sections/<section_id>/events", answers.page("events", answers.EVENT, answers.INTEGER), FeedQuery)
@direct
def read_events(section_id: str) -> Response:
    """Read the events, or with `wait` follow them live

    To follow a section, ask again with `after` set to the last version that you have.
    """
    reader = token()
    try:
        query = query_of(FeedQuery)
    except Invalid:
        service().glance(reader, section_id)  # a 403 or a 404 is the first thing to be told
        raise
    after, limit, wait = query["after"], query["limit"], query["wait"]
    if wait and has_just_arrived() and (seen := service().seems_current(reader, section_id, after)):
        wait_for_news(seen, wait)  # the feed's next poll finds whatever another server has recorded
    version, viewer = service().glance(reader, section_id)
    if after >= version:
        wait_for_news({section_stream(section_id): after}, wait)
    stored = service().ledger.archive.stream(section_stream(section_id), after, page=limit + 1)
    events = list(islice(stored, limit + 1)) if version > after else []
    shown = [event_view(event, viewer) for event in events[:limit]]
    return reply({"events": shown, "next": shown[-1]["version"] if len(events) > limit else None})
