"""The cookie by which a browser shows that this person has signed in from it before. It signs nobody in."""

import re
import secrets
from datetime import timedelta

from flask import Response, request, url_for

from api.passwords.guessing import Source

LIFE = timedelta(days=180)
_PREFIX = "tsr_device_"
_VALUE = re.compile(r"([0-9a-f]{32})\.([0-9a-f]{32})")


def known(who: str) -> tuple[str, str] | None:
    """The device's name and its proof, unchecked. `who` is the person's name in a path."""
    found = _VALUE.fullmatch(request.cookies.get(_PREFIX + who, ""))
    return (found[1], found[2]) if found else None


def source(who: str, desk: str | None = None) -> Source:
    device, proof = known(who) or (secrets.token_hex(16), "")
    return Source(request.remote_addr or "", device, proof, desk)


def remember(response: Response, who: str, device: str, proof: str) -> None:
    name, value, path = _PREFIX + who, f"{device}.{proof}", url_for("door.sign_in_page")
    response.set_cookie(name, value, LIFE, path=path, httponly=True, samesite="Strict", secure=request.is_secure)
