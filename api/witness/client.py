"""Asking a server for checkpoints and events. The token goes to that address alone, and into no message."""

import http.client
import ipaddress
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, TypeVar
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

import msgspec

from projections.evidence.manifest import Count, Line
from register.kernel.errors import Invalid

T = TypeVar("T")
TIMEOUT_SECONDS = 600  # a signer that has not been asked for days has much to hash
MOST_BYTES = 128 * 1024 * 1024


class Unanswered(Exception):
    """The server could not be asked just now. That proves nothing either way."""


class TurnedAway(Exception):
    """Asking again would not help: the address or the token is wrong."""


class Alarm(Exception):
    """The record does not extend what was witnessed. `exhibit` is the checkpoint that shows it, if there is one."""

    def __init__(self, message: str, exhibit: str = "") -> None:
        super().__init__(message)
        self.exhibit = exhibit


class Offered(msgspec.Struct):
    checkpoint: str
    through: Count
    restores: list[str]


class _Page(msgspec.Struct):
    events: list[Line]


class _Problem(msgspec.Struct):
    detail: str = ""
    code: str | None = None


class _NoRedirects(HTTPRedirectHandler):
    """urllib would send the token on, to wherever it was pointed."""

    def redirect_request(self, *args: Any, **kwargs: Any) -> None:
        return None


class Client:
    def __init__(self, url: str, token: str, plain_http: bool = False) -> None:
        scheme, host = _scheme_and_host(url)
        if scheme == "http" and not (plain_http or _is_loopback(host)):
            raise Invalid("URL", "Over http the token would travel in the clear. Use https, or give --plain-http.")
        if not re.fullmatch(r"[\x21-\x7e]+", token):
            raise Invalid("token", "It must be one word of ASCII, with nothing else beside it.")
        self.url, self._token = url.rstrip("/").removesuffix("/v1"), token
        # A proxy sees nothing inside https, but would read the token from http.
        self._opener = build_opener(_NoRedirects, ProxyHandler(None if scheme == "https" else {}))

    def checkpoint(self) -> Offered:
        return self._get("/v1/checkpoint", Offered)

    def events(self, after: int, through: int) -> Iterator[Line]:
        """As many as the server gives. Only their hashes can show whether those are all."""
        while after < through:
            page = self._get(f"/v1/chain?after={after}&through={through}", _Page).events
            if not page or page[-1].id <= after:
                return
            yield from page
            after = page[-1].id

    def _get(self, path: str, kind: type[T]) -> T:
        request = Request(self.url + path, headers={"Authorization": f"Bearer {self._token}"})
        try:
            try:
                with self._opener.open(request, timeout=TIMEOUT_SECONDS) as response:
                    return msgspec.json.decode(response.read(MOST_BYTES), type=kind)
            except HTTPError as error:
                with error:
                    raise self._meaning(error.code, error.read(65536)) from None
        except (msgspec.MsgspecError, UnicodeDecodeError, http.client.HTTPException):
            raise Unanswered(f"The answer from {self.url} is cut short, or is not a register's.") from None
        except OSError as error:
            cause = error.reason if isinstance(error, URLError) else error
            raise Unanswered(f"{self.url} cannot be reached: {cause}.") from None

    def _meaning(self, status: int, body: bytes) -> Exception:
        problem = _Problem()
        with suppress(msgspec.MsgspecError, UnicodeDecodeError):
            problem = msgspec.json.decode(body, type=_Problem)
        said = problem.detail.replace(self._token, "[token]")
        if problem.code == "does_not_extend":
            return Alarm(f"The server refuses to sign, and says: {said}")
        if 300 <= status < 400:
            return TurnedAway(f"{self.url} points elsewhere, and the token is not sent on. Give the final address.")
        passing = status >= 500 or status in (408, 429) or not said  # with no word of its own, it is a proxy's
        return (Unanswered if passing else TurnedAway)(f"{self.url} answered {status}. {said}".strip())


def _scheme_and_host(url: str) -> tuple[str, str]:
    with suppress(ValueError):
        parts = urlsplit(url)
        is_bare = not ("@" in parts.netloc or parts.query or parts.fragment) and re.fullmatch(r"[\x21-\x7e]+", url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and is_bare:
            return parts.scheme, parts.hostname.encode("idna").decode()
    raise Invalid("URL", "Give the server's address alone, as in https://tsr.example.")


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"
