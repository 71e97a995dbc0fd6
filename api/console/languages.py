"""Each person's language. The browser keeps one for the sign-in pages, and one under each person's path."""

from flask import Response, g, request, url_for

from api.console.blueprints import door, signed_in
from api.web.context import reply
from register.kernel.errors import Invalid
from register.kernel.message import LANGUAGES, language, say, speak

SHARED, OWN = "tsr_language", "tsr_own_language"
_LIFE_SECONDS = 400 * 86400  # the longest that browsers allow


@door.before_app_request
def _as_chosen() -> None:
    if (chosen := request.cookies.get(OWN) or request.cookies.get(SHARED)) in LANGUAGES:
        speak(chosen)


@door.post("/console/language")
def choose_language() -> Response:
    """It needs no session, since the page may be the one that says that the session has ended."""
    if (chosen := request.form.get("language", "")) not in LANGUAGES:
        raise Invalid("language", say("There is no such language."))
    return _remember(reply({"reload": True}), chosen, request.args.get("person"))


@signed_in.after_request
def _keep(response: Response) -> Response:
    """The language of a person's first page becomes theirs, whatever the next person chooses at the door."""
    return _remember(response, language(), g.who) if "staff" in g and OWN not in request.cookies else response


def _remember(response: Response, chosen: str, who: str | None) -> Response:
    name, path = (OWN, url_for("console.home", who=who)) if who else (SHARED, url_for("door.sign_in_page"))
    response.set_cookie(name, chosen, _LIFE_SECONDS, path=path, httponly=True, samesite="Lax", secure=request.is_secure)
    return response
