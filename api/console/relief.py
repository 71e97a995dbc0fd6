"""The relief signs in on the outgoing station master's desk, and takes over in the same step."""

from flask import Response, render_template, request, url_for

from api.console import devices, forms, session, typed
from api.console.blueprints import signed_in
from api.console.post import Post, post_at
from api.passwords import entering
from api.schemas.bodies import parse_duty
from api.service import Caller
from api.web.context import reply, respond, service
from projections.state import state_view
from register.catalogue.commands import TakeOver
from register.kernel.errors import Forbidden, Invalid
from register.kernel.message import say
from register.station.listing import what_stands


def _handing_over(code: str) -> tuple[Post, str]:
    """The desk, and the id of the relief to whom it has been offered."""
    session.reader()
    post = post_at(code)
    if not (post.on_duty and post.station.handover):
        raise Forbidden("forbidden", say("You are not handing over {station}.", station=code))
    return post, post.station.handover.to


@signed_in.get("/stations/<code>/relief")
def relief_form(code: str) -> str:
    post, relief = _handing_over(code)
    hint = say("With a failed test, none ticked means all.")
    sections = {"choices": forms.as_they_are(post.station.sections), "hint": hint}
    return render_template(
        "console/relief_form.html",
        post=post,
        code=code,
        relief=relief,
        form=forms.form_of(TakeOver, {"sections": sections, "at": None}, {}),
        readings=[state_view(section, post.now, post.viewer) for section in post.sections],
        stands=what_stands(post.station),
    )


@signed_in.post("/stations/<code>/relief")
def relieve(code: str) -> Response:
    (post, relief), ledger = _handing_over(code), service().ledger
    if request.form.get("staff_id", "").strip() != relief:
        words = say("The station is handed to {name} ({id}).", name=post.people[relief], id=relief)
        raise Invalid("staff_id", words)
    action = parse_duty(typed.filled_plan(request.form, {TakeOver.TYPE: TakeOver}, ledger.zone)[0])
    who = session.path_name(relief)
    begun = entering.sign_in(ledger, relief, request.form.get("password", ""), devices.source(who, desk=code))
    answer = service().change_duty(Caller(begun.secret), code, action)
    if answer.status != 201:
        return respond(answer)  # and the new session's secret is given to nobody
    response = reply({"go": url_for(".desk", who=who, code=code)})
    session.end(response)
    session.begin_by_password(response, begun)
    return response
