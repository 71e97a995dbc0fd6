"""Everything that the console records. Each answer is the API's own, with what the desk offers to do about it."""

from collections.abc import Sequence
from itertools import groupby

from flask import Response, request, url_for

from api.console import session, typed, undoing
from api.console.blueprints import signed_in
from api.console.corrections import with_full_value
from api.console.forms import Json
from api.console.inbox import ON_A_PAGE
from api.schemas.bodies import parse, parse_actions, parse_batch, parse_duty
from api.service import Answer, Caller, Sent
from api.web.context import admit, keyed, respond, service
from api.web.problems import problem
from projections.findings.search import one_finding
from register.application.reviewing import NewReview
from register.application.reviewing import admit as admit_reviewer
from register.application.signing import InspectionRemark, Signature
from register.application.stating import JournalEntry
from register.application.timing import Mistimed, out_of_range
from register.catalogue.commands import ACTIONS, DUTY_ACTIONS, STATION_ACTIONS, Action
from register.kernel.errors import Invalid, NotFound
from register.kernel.immutable import replace
from register.kernel.message import say
from register.station.commands import StationAction


def _caller(protective: bool = False) -> Caller:
    if not request.headers.get("Idempotency-Key"):
        raise Invalid("Idempotency-Key", say("Each confirmation must carry one, of at most 255 characters."))
    admit(session.token(), protective)
    return keyed(session.token())


def _typed(name: str) -> dict[str, str]:
    text = request.form.get(name, "").strip()
    return {name: text} if text else {}


@signed_in.post("/sections/<section_id>/actions")
def act(section_id: str) -> Response:
    """A step of the plan may name another `section`, as an entry of a journal does."""
    record = service().record
    plan = typed.filled_plan(request.form, ACTIONS, record.zone)
    places = [str(action.pop("section", section_id)) for action in plan]
    if not all(map(str.isprintable, places)):
        raise Invalid("plan", say("The page sent no action that is known. Reload it."))
    sights = {each: service().sight(session.token(), each) for each in places}  # before an entry is looked up
    batch = parse_actions([with_full_value(record, *each) for each in zip(places, plan, strict=True)])
    steps, code = list(zip(places, batch, strict=True)), sights[places[0]].viewer.station
    caller = _caller(all(action.protective for action in batch))
    if "late" in request.form:
        staff, section, _ = sights[places[0]]
        posted = max(section.layout.stations, key=lambda end: end in staff.stations)
        return respond(_write_up(caller, code or posted, steps))
    runs = [(place, [action for _, action in run]) for place, run in groupby(steps, lambda step: step[0])]
    status, body = service().act_across(caller, runs)
    if status == 201:
        made = list(zip(places, body["results"], strict=True))
        body = body | {"forms": _printable(code, made), "undo": undoing.retraction(made) if code else None}
    return respond(Answer(status, body))


def _printable(code: str | None, made: Sequence[tuple[str, Json]]) -> list[Json]:
    return [
        {"serial": x["ticket"], "url": url_for(".one_form", section_id=place, station=code, entry=x["entry"])}
        for place, x in made
        if code and x.get("ticket")
    ]


def _write_up(caller: Caller, code: str, steps: Sequence[tuple[str | None, Action | StationAction]]) -> Answer:
    """All at the one time that was typed."""
    if not (at := steps[-1][1].at):
        raise Invalid("at", say("Say when it happened."))
    entries = (JournalEntry(replace(action, at=at), place) for place, action in steps)
    return service().write_up(caller, code, [Sent(f"{caller.idempotency_key}/{n}", x) for n, x in enumerate(entries)])


@signed_in.errorhandler(Mistimed)
def _mistimed(error: Mistimed) -> Response:
    """In a station master's words. `late` says that the journal would take it."""
    record, words = service().record, str(error.fault)
    at = request.endpoint != "console.change_duty" and request.form.get("at", "").strip()
    is_late = bool(at and not out_of_range(typed.moment("at", at, record.zone), record.clock()))
    return problem(422, words, field="at", errors={"at": words}, late=is_late)


@signed_in.post("/stations/<code>/actions")
def act_at_station(code: str) -> Response:
    batch = parse_batch(STATION_ACTIONS, typed.filled_plan(request.form, STATION_ACTIONS, service().record.zone))
    caller = _caller(all(action.protective for action in batch))
    if "late" in request.form:
        return respond(_write_up(caller, code, [(None, action) for action in batch]))
    before = service().station_sight(session.token(), code).station
    status, body = service().act_at_station(caller, code, batch)
    if status == 201 and len(batch) == 1:
        body = body | {"undo": undoing.inverse(before, batch[0], body)}
    return respond(Answer(status, body))


@signed_in.post("/stations/<code>/duty")
def change_duty(code: str) -> Response:
    action = parse_duty(typed.filled_plan(request.form, DUTY_ACTIONS, service().record.zone)[0])
    return respond(service().change_duty(_caller(), code, action))


@signed_in.post("/sections/<section_id>/<station>/<day>/signatures")
def sign(section_id: str, station: str, day: str) -> Response:
    remark = parse(Signature, _typed("remark")).remark
    return respond(service().sign(_caller(), section_id, station, typed.day(day), remark))


@signed_in.post("/sections/<section_id>/<station>/<day>/remarks")
def remark(section_id: str, station: str, day: str) -> Response:
    text = parse(InspectionRemark, _typed("text")).text
    return respond(service().remark(_caller(), section_id, station, typed.day(day), text))


@signed_in.post("/reviews")
def review() -> Response:
    """The same review of each chosen finding. Each has a key of its own, so a repeat records only what is lacking."""
    caller, new = _caller(), parse(NewReview, _typed("status") | _typed("remark"))
    chosen = dict.fromkeys(request.form.getlist("finding"))
    if not 0 < len(chosen) <= ON_A_PAGE:
        raise Invalid("finding", say("Choose from 1 to {most} findings.", most=ON_A_PAGE))
    admit_reviewer(service().whoami(caller.token))
    try:  # before any is recorded
        for id in chosen:
            one_finding(service().record, id)
    except NotFound:
        raise NotFound(say("A finding that you chose has since gone from the record. Reload the page.")) from None
    answers = [service().review(Caller(caller.token, f"{caller.idempotency_key}/{id}"), id, new) for id in chosen]
    return respond(answers[-1])
