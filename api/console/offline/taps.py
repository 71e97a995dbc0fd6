"""Taking the taps that waited on a device into the station's journal."""

from collections.abc import Iterator
from datetime import datetime
from typing import Annotated

import msgspec
from flask import Response, url_for
from werkzeug.datastructures import MultiDict

from api.console import session, typed
from api.console.blueprints import signed_in
from api.console.corrections import with_full_value
from api.console.forms import Json
from api.console.post import post_at
from api.schemas.journal import KINDS, parse_entry
from api.service import Answer, Caller, Sent
from api.web.context import json_body, reply, service
from register.catalogue.commands import ACTIONS, Retract
from register.kernel.errors import Invalid
from register.kernel.message import say

MOST_TAPS = 200
TAKEN_BACK = "Taken back at the desk, which had had no answer"


class Tap(msgspec.Struct):
    key: Annotated[str, msgspec.Meta(pattern="^[0-9a-f-]{1,64}$")]
    at: datetime
    plan: str
    typed: list[tuple[str, str]]
    section: str | None = None
    live: bool = False  # it was sent when it was made, and no answer came
    withdrawn: datetime | None = None  # when it was then taken back


@signed_in.get("/desk/<code>/journal")
def journal_door(code: str) -> Response:
    """A cached page holds nobody's proof against forgery, so it asks for this before it sends."""
    session.reader()
    post_at(code)
    return reply({"csrf": session.csrf_token(), "sign_out": url_for(".sign_out")})


@signed_in.post("/desk/<code>/journal")
def send_taps(code: str) -> Response:
    """Answers with the results of each tap's steps, by its key."""
    session.reader()
    sections = post_at(code).station.sections
    try:
        taps = msgspec.convert(json_body(), Annotated[list[Tap], msgspec.Meta(max_length=MOST_TAPS)])
    except msgspec.ValidationError:
        raise Invalid("body", say("The page sent no action that is known. Reload it.")) from None
    arrived = service().first_answers(session.token(), [tap.key for tap in taps if tap.live])
    entries = [entry for tap in taps for entry in _entries(tap, arrived.get(tap.key), sections)]
    lost = [tap.key for tap in taps if tap.live and tap.key not in arrived]
    results: dict[str, list[Json]] = {tap.key: [] for tap in taps}
    for result in service().write_up(Caller(session.token()), code, entries, lost).body["results"]:
        results[result["id"].partition("/")[0]].append(result)
    for key, (status, body) in arrived.items():
        results[key] = results[key] or [body | {"outcome": "arrived" if status == 201 else "refused"}]
    return reply(results)


def _entries(tap: Tap, first: Answer | None, sections: tuple[str, ...]) -> Iterator[Sent]:
    """One that reached the server after all is not written up. If it was taken back, it is retracted."""
    try:
        steps = _steps(tap, sections)
    except Invalid as error:
        yield Sent(f"{tap.key}/0", error)
        return
    if tap.withdrawn and first and first.status == 201:
        made = [
            (x["section"], y["entry"])
            for x, y in zip(steps, first.body.get("results", ()), strict=False)
            if "section" in x
        ]
        retraction = {"type": Retract.TYPE, "reason": TAKEN_BACK, "at": tap.withdrawn.isoformat()}
        steps = [retraction | {"section": section, "entry": entry} for section, entry in reversed(made)]
    elif tap.withdrawn or first:
        return
    yield from (parse_entry(step | {"id": f"{tap.key}/{n}"}) for n, step in enumerate(steps))


def _steps(tap: Tap, sections: tuple[str, ...]) -> list[Json]:
    """All at the time of the tap, unless an earlier one was typed."""
    record = service().record
    plan = typed.filled_plan(MultiDict([("plan", tap.plan), *tap.typed]), KINDS, record.zone)
    at = plan[-1].get("at") or tap.at.isoformat()
    steps = [({"section": tap.section} if x["type"] in ACTIONS else {}) | x | {"at": at} for x in plan]
    return [with_full_value(record, str(x["section"]), x) if x.get("section") in sections else x for x in steps]
