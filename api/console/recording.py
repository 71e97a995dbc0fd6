"""Everything that the console records. Each answer is the API's own."""

from flask import Response, request

from api.console import session, typed
from api.console.blueprints import signed_in
from api.console.corrections import with_full_value
from api.schemas.bodies import parse, parse_actions, parse_duty
from api.service import Caller
from api.web.context import admit, respond, service
from register.application.signing import InspectionRemark, Signature
from register.catalogue.commands import ACTIONS, DUTY_ACTIONS
from register.kernel.errors import Invalid
from register.kernel.message import say


def _caller(protective: bool = False) -> Caller:
    key = request.headers.get("Idempotency-Key", "")
    if not 0 < len(key) <= 255:
        raise Invalid("Idempotency-Key", say("Each confirmation must carry one, of at most 255 characters."))
    admit(session.token(), protective)
    return Caller(session.token(), key)


def _typed(name: str) -> dict[str, str]:
    text = request.form.get(name, "").strip()
    return {name: text} if text else {}


@signed_in.post("/sections/<section_id>/actions")
def act(section_id: str) -> Response:
    record = service().record
    plan = typed.filled_plan(request.form, ACTIONS, record.zone)
    service().sight(session.token(), section_id)  # before a correction's entry is looked up
    batch = parse_actions([with_full_value(record, section_id, action) for action in plan])
    return respond(service().act(_caller(all(action.protective for action in batch)), section_id, batch))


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
