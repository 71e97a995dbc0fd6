"""Who is asking. The cookie holds their token, so no server keeps a session and revoking the token ends it."""

import hmac
import re
from typing import Any

from flask import Response, g, request, url_for

from api import tokens
from api.console.blueprints import signed_in
from api.web.context import admit, service
from register.application.access import AUDITORS, require_role
from register.kernel.errors import Forbidden, Unauthenticated
from register.kernel.message import say
from register.staff import Staff

COOKIE = "tsr_console"
CSRF_HEADER = "X-CSRF-Token"
_PLAIN = re.compile(r"[A-Za-z0-9_-]+")


def path_name(staff_id: str) -> str:
    """A staff id may hold any character, and a cookie's path may not."""
    return staff_id if _PLAIN.fullmatch(staff_id) else "~" + staff_id.encode().hex()


def home_of(staff: Staff) -> str:
    return url_for("console.home", who=path_name(staff.id))


def begin(response: Response, staff: Staff, token: str) -> None:
    response.set_cookie(COOKIE, token, path=home_of(staff), httponly=True, samesite="Strict", secure=request.is_secure)


def end(response: Response) -> None:
    path = url_for("console.home")
    response.delete_cookie(COOKIE, path=path, httponly=True, samesite="Strict", secure=request.is_secure)


def token() -> str:
    """Of the person that the path names. It has not been looked up."""
    for value in request.cookies.getlist(COOKIE):
        if path_name(tokens.holder_id(value)) == g.who:
            return value
    raise Unauthenticated(say("You are not signed in. Paste your token to go on."))


def reader() -> Staff:
    """The person signed in. Call it once in a request, since it counts against their rate."""
    admit(token())
    staff = g.staff = service().whoami(token())
    return staff


def auditor() -> Staff:
    require_role(staff := reader(), *AUDITORS)
    return staff


def csrf_token() -> str:
    return hmac.new(token().encode(), b"console form", "sha256").hexdigest()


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
