"""A request's body is read whole or refused, and one that is left unread is discarded in good order."""

from contextlib import suppress
from io import BytesIO
from typing import IO, Any, cast

import flask
from werkzeug.exceptions import ClientDisconnected, RequestEntityTooLarge
from werkzeug.utils import cached_property
from werkzeug.wsgi import LimitedStream, get_content_length

MOST_BODY_BYTES = 1024 * 1024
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
    max_content_length = max_form_memory_size = MOST_BODY_BYTES  # a route may raise the first before it reads
    _body: IO[bytes] | LimitedStream | None = None

    @cached_property
    def stream(self) -> IO[bytes]:
        most, length = self.max_content_length, self.content_length
        if length is None:
            self._body = _UnknownLength(self.input_stream, most)
        elif length > most:
            raise RequestEntityTooLarge
        elif length > _PIECE:
            self._body = LimitedStream(self.input_stream, length)  # which raises if the link breaks sooner
        else:
            self._body = BytesIO(_exactly(length, self.input_stream))
        return cast(IO[bytes], self._body)

    def has_unread_body(self) -> bool:
        if self._body is None:
            return has_body(self.environ)
        if isinstance(self._body, _UnknownLength):
            return not self._body.ended
        return isinstance(self._body, LimitedStream) and not self._body.is_exhausted


def has_body(environ: dict[str, Any]) -> bool:
    return "HTTP_TRANSFER_ENCODING" in environ or bool(get_content_length(environ))


def _exactly(length: int, stream: IO[bytes]) -> bytes:
    """The same as reading all of a `LimitedStream`, in a fraction of the time."""
    read = b""
    with suppress(OSError, ValueError):
        while len(read) < length and (piece := stream.read(length - len(read))):
            read += piece
    if len(read) < length:
        raise ClientDisconnected
    return read


def discard(rest: IO[bytes]) -> None:
    """After the answer is sent. Closing on a client that is still sending would reset the link, and lose the answer."""
    with suppress(OSError):
        for _ in range(MOST_DISCARDED_BYTES // _PIECE):
            if not rest.read(_PIECE):
                return
