"""Who is asking. The cookie holds their session's secret or their token, and the service takes either."""

import hmac
import re
from typing import Any

from flask import Response, g, request, url_for

from api import tokens
from api.console import devices
from api.console.blueprints import signed_in
from api.passwords.entering import Session
from api.web.context import admit, service
from register.application.access import AUDITORS, require_role
from register.kernel.errors import Forbidden, Unauthenticated
from register.kernel.message import say
from register.staff import Staff
from register.store import sessions

COOKIE = "tsr_console"
CSRF_HEADER = "X-CSRF-Token"
_PLAIN = re.compile(r"[A-Za-z0-9_-]+")


def path_name(staff_id: str) -> str:
    """A staff id may hold any character, and a cookie's path may not."""
    return staff_id if _PLAIN.fullmatch(staff_id) else "~" + staff_id.encode().hex()


def home_of(staff: Staff) -> str:
    return url_for("console.home", who=path_name(staff.id))


def begin(response: Response, staff: Staff, token: str, seconds: int | None = None) -> None:
    path = home_of(staff)
    response.set_cookie(COOKIE, token, seconds, path=path, httponly=True, samesite="Strict", secure=request.is_secure)


def begin_by_password(response: Response, begun: Session) -> None:
    """Unlike a token, a session expires, so its cookie may outlast a restart of the browser."""
    begin(response, begun.staff, begun.secret, sessions.LIFE_SECONDS)
    devices.remember(response, path_name(begun.staff.id), begun.device, begun.proof)


def end(response: Response) -> None:
    if tokens.is_session(token()):
        sessions.end(service().ledger.archive.database, tokens.digest(token()))
    path = url_for("console.home")
    response.delete_cookie(COOKIE, path=path, httponly=True, samesite="Strict", secure=request.is_secure)


def token() -> str:
    """Of the person that the path names. It has not been looked up."""
    for value in request.cookies.getlist(COOKIE):
        if path_name(tokens.holder_id(value)) == g.who:
            return value
    raise Unauthenticated(say("You are not signed in."))


def reader() -> Staff:
    """The person signed in. Call it once in a request, since it counts against their rate."""
    admit(token())
    staff = g.staff = service().whoami(token())
    return staff


def auditor() -> Staff:
    require_role(staff := reader(), *AUDITORS)
    return staff


def csrf_token() -> str:
    """It stays the same from one session to the next, so a desk that is open works on when its owner signs in again."""
    device = tokens.is_session(token()) and devices.known(g.who)
    return hmac.new((device[0] if device else token()).encode(), b"console form", "sha256").hexdigest()


@signed_in.before_request
def _refuse_forgery() -> None:
    sent = request.headers.get(CSRF_HEADER, "").encode()
    if request.method == "POST" and not hmac.compare_digest(sent, csrf_token().encode()):
        raise Forbidden(
            "forbidden", say("This request did not come from your own console page. Reload it and try again.")
        )


@signed_in.context_processor
def _person() -> dict[str, Any]:
    staff = g.get("staff")
    return {"staff": staff, "csrf": csrf_token(), "audits": staff.role in AUDITORS} if staff else {}
