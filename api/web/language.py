"""The language in which a request is answered."""

from contextlib import ExitStack

from flask import Flask, Response, g, request

from register.kernel.message import ENGLISH, LANGUAGES, language, speaking


def speak(chosen: str | None) -> None:
    """For the rest of this request, if it is on offer."""
    if chosen in LANGUAGES:
        g.setdefault("speech", ExitStack()).enter_context(speaking(chosen))


def _as_asked() -> None:
    """The most wanted language that is on offer, whatever its region."""
    wanted = sorted(request.accept_languages, key=lambda each: -each[1])
    codes = (tag.lower().partition("-")[0].replace("*", ENGLISH) for tag, quality in wanted if quality)
    speak(next((code for code in codes if code in LANGUAGES), ENGLISH))


def _label(response: Response) -> Response:
    if request.endpoint not in ("door.static", "door.font") and request.blueprint != "docs":
        response.headers.setdefault("Content-Language", language())
        response.vary.add("Accept-Language")
    return response


def install(app: Flask) -> None:
    app.before_request(_as_asked)
    app.after_request(_label)
    app.teardown_request(lambda error: g.pop("speech", ExitStack()).close())
