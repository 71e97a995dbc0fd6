"""The inquiry: a section, a station or a train step by step, drawn as it then stood; and the evidence."""

from datetime import timedelta
from itertools import islice
from typing import get_args

from flask import Response, render_template, request, send_file

from api.console import session, typed
from api.console.blueprints import signed_in
from api.console.registers import day_asked, download
from api.web.context import service
from projections.evidence import inquiry as evidence
from projections.registers.documents import Document
from projections.replay import frames
from projections.replay.moments import Window
from projections.replay.timeline import Subject, replay_page, window_of

STEPS_ON_A_PAGE = 500
MOST_SUGGESTED = 1000
BEFORE_A_FINDING, AFTER_A_FINDING = timedelta(minutes=15), timedelta(minutes=60)


@signed_in.get("/inquiry")
def inquiry() -> str:
    session.auditor()
    record, window, (subject, name) = service().record, _window(), _subject(*get_args(Subject))
    known = [] if subject == "train" else list(islice(record.archive.names(subject), MOST_SUGGESTED))
    name = name or next(iter(known), "")
    page: dict[str, object] = {
        "subject": subject,
        "name": name,
        "known": known if len(known) < MOST_SUGGESTED else [],
        "window": window,
    }
    if name:
        replay = replay_page(record, subject, name, window, request.args.get("after", ""), STEPS_ON_A_PAGE, True)
        met = [name] if subject == "section" else [step["section"] for step in replay["steps"]]
        page |= {
            "replay": replay,
            "frames": list(frames.frames_of(subject, name, replay["steps"])),
            "still": None if replay["steps"] else frames.still_frame(record, subject, name, window.start),
            "sections": record.station(name).sections if subject == "station" else list(dict.fromkeys(met)),
        }
    return render_template(
        "console/inquiry.html",
        **page,
        days=[record.day_of(end) for end in window],
        marked=typed.versions(request.args.get("events", "")),
        most_in_a_bundle=evidence.MOST_SECTIONS,
    )


def _subject(*among: Subject) -> tuple[Subject, str]:
    subject = next((each for each in among if each in request.args), among[0])
    name = request.args.get(subject, "").strip()
    return subject, name.upper() if subject == "station" else name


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


@signed_in.get("/inquiry/frame")
def frame() -> str:
    session.auditor()
    record = service().record
    at = typed.moment("at", request.args.get("at", ""), record.zone)
    drawn = frames.frame(record, *_subject("section", "station"), at, request.args.get("told", ""))
    names = {code: record.station(code).name for state in drawn.sections for code in state["stations"]}
    on_duty = record.staff(drawn.station["on_duty"]) if drawn.station and drawn.station["on_duty"] else None
    return render_template("console/frame.html", **drawn._asdict(), names=names, on_duty=on_duty and on_duty.name)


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


@signed_in.get("/inquiry/<section_ids>/bundle")
def bundle(section_ids: str) -> Response:
    staff, (first, last) = session.auditor(), (typed.day(request.args.get(name, "")) for name in ("from", "to"))
    sealed = evidence.sealed_bundle(service().record, section_ids.split(","), first, last, staff.id)
    if request.args.get("certificate"):
        sealed = evidence.with_certificate(service().record, sealed)
    return send_file(sealed.file, "application/zip", True, sealed.file_name, conditional=False)


@signed_in.get("/public-key")
def public_key() -> Response:
    session.auditor()
    return download(Document(evidence.public_key_pem(service().record), "application/x-pem-file", "public-key.pem"))
