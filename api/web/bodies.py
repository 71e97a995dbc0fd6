"""A request's body is read whole or refused, and one that is left unread is discarded in good order."""

from contextlib import suppress
from typing import IO, cast

import flask
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.utils import cached_property
from werkzeug.wsgi import LimitedStream

MOST_BODY_BYTES = 1024 * 1024  # a route may set `request.max_content_length` before it reads
MOST_DISCARDED_BYTES = 64 * MOST_BODY_BYTES
_PIECE = 64 * 1024


class _UnknownLength(LimitedStream):
    """Werkzeug stops at the limit as though the body ended there. This reads one byte more, to find out."""

    def __init__(self, stream: IO[bytes], most: int) -> None:
        super().__init__(stream, most + 1, is_max=True)
        self.ended = False

    def readinto(self, b: bytearray) -> int | None:  # type: ignore[override]
        size = super().readinto(b)
        if self.is_exhausted:
            raise RequestEntityTooLarge
        self.ended = not size
        return size


class Request(flask.Request):
    _body: LimitedStream | None = None

    @cached_property
    def stream(self) -> IO[bytes]:
        most, length = self.max_content_length or MOST_BODY_BYTES, self.content_length
        if length is None:
            self._body = _UnknownLength(self.input_stream, most)
        elif length <= most:
            self._body = LimitedStream(self.input_stream, length)  # which raises if the link breaks sooner
        else:
            raise RequestEntityTooLarge
        return cast(IO[bytes], self._body)

    def has_unread_body(self) -> bool:
        if self._body is None:
            return "HTTP_TRANSFER_ENCODING" in self.environ or bool(self.content_length)
        return not (self._body.ended if isinstance(self._body, _UnknownLength) else self._body.is_exhausted)


def discard(rest: IO[bytes]) -> None:
    """After the answer is sent. Closing on a client that is still sending would reset the link, and lose the answer."""
    with suppress(OSError):
        for _ in range(MOST_DISCARDED_BYTES // _PIECE):
            if not rest.read(_PIECE):
                return
