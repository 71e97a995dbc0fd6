"""The inquiry: a section's entries step by step, with both instruments as they then stood; and the evidence."""

from datetime import timedelta
from itertools import islice

from flask import Response, render_template, request, send_file

from api.console import session, typed
from api.console.blueprints import signed_in
from api.console.registers import day_asked, download
from api.web.context import service
from projections.evidence import inquiry as evidence
from projections.registers.documents import Document
from projections.replay.moments import Window
from projections.replay.timeline import replay_page, window_of
from projections.state import state_view
from register.application.access import AUDITOR
from register.kernel.errors import Invalid
from register.kernel.message import say

STEPS_ON_A_PAGE = 500
MOST_SUGGESTED = 1000
BEFORE_A_FINDING, AFTER_A_FINDING = timedelta(minutes=15), timedelta(minutes=60)


@signed_in.get("/inquiry")
def inquiry() -> str:
    session.auditor()
    record, window = service().record, _window()
    known = list(islice(record.archive.names("section"), MOST_SUGGESTED))
    section_id = request.args.get("section", "").strip() or next(iter(known), None)
    after = request.args.get("after", "")
    return render_template(
        "console/inquiry.html",
        known=known,
        all_known=len(known) < MOST_SUGGESTED,
        section_id=section_id,
        window=window,
        days=[record.day_of(end) for end in window],
        replay=section_id and replay_page(record, "section", section_id, window, after, STEPS_ON_A_PAGE, True),
        marked=typed.versions(request.args.get("events", "")),
    )


def _window() -> Window:
    """From `from` to `to`; or `around` a finding's time; or the whole of a day."""
    record = service().record
    start, end, around = (
        typed.moment(name, text, record.zone) if (text := request.args.get(name)) else None
        for name in ("from", "to", "around")
    )
    if around:
        around = around.replace(microsecond=0)
        return Window(around - BEFORE_A_FINDING, around + AFTER_A_FINDING)
    if start or end:
        return window_of(record, start, end)
    start, end = record.bounds(day_asked())
    return Window(start, end - timedelta(seconds=1))


@signed_in.get("/inquiry/<section_id>/frame")
def frame(section_id: str) -> str:
    """Both instruments after one step, which is named by the section's version and clock then."""
    session.auditor()
    record, versions = service().record, typed.versions(request.args.get("version", ""))
    if not any(versions[:1]):
        raise Invalid("version", say("It must be the version of one of the section's events."))
    clock = typed.moment("at", request.args.get("at", ""), record.zone)
    state = state_view(record.section_after(section_id, versions[0]), clock, AUDITOR)
    return render_template(
        "console/frame.html", state=state, names={c: record.station(c).name for c in state["stations"]}
    )


@signed_in.post("/inquiry/<section_id>/verification")
def verify(section_id: str) -> str:
    session.auditor()
    report = evidence.check_section(service().record, section_id, request.form.get("checkpoint", "").strip() or None)
    return render_template("console/verification.html", report=report)


@signed_in.get("/inquiry/<section_id>/checkpoint")
def checkpoint(section_id: str) -> Response:
    session.auditor()
    body = evidence.section_checkpoint(service().record, section_id).as_file()
    return download(Document(body, "text/plain; charset=utf-8", f"checkpoint-{section_id}.txt"))


@signed_in.get("/inquiry/<section_id>/bundle")
def bundle(section_id: str) -> Response:
    staff, (first, last) = session.auditor(), (typed.day(request.args.get(name, "")) for name in ("from", "to"))
    sealed = evidence.sealed_bundle(service().record, [section_id], first, last, staff.id)
    if request.args.get("certificate"):
        sealed = evidence.with_certificate(service().record, sealed)
    return send_file(sealed.file, "application/zip", True, sealed.file_name, conditional=False)


@signed_in.get("/public-key")
def public_key() -> Response:
    session.auditor()
    return download(Document(evidence.public_key_pem(service().record), "application/x-pem-file", "public-key.pem"))
