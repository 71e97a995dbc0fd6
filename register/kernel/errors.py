"""Why a request came to nothing. A refusal by the rules is not among these: it is an answer, and is stored."""

from typing import Literal

from register.kernel.message import Message


class RegisterError(Exception):
    """An error whose message is fit to show to the person who asked."""


class NotFound(RegisterError):
    """There is no such station, section, person or entry."""


class Unauthenticated(RegisterError):
    """The token is missing, unknown or revoked."""


class Forbidden(RegisterError):
    """The person is known, but may not do this."""

    def __init__(self, code: Literal["forbidden", "not_on_duty", "competency_expired"], message: str | Message) -> None:
        super().__init__(message)
        self.code = code


class Invalid(RegisterError):
    """One field of the request cannot be right. `index` is the action's place in a batch."""

    def __init__(
        self, field: str, message: str | Message, index: int | None = None, every: dict[str, str] | None = None
    ) -> None:
        super().__init__(message)
        self.field = field
        self.index = index
        # Each bad field that is known, with what is wrong.
        self.faults: dict[str, str | Message] = {**every} if every else {field: message}

    @property
    def errors(self) -> dict[str, str]:
        return {field: str(fault) for field, fault in self.faults.items()}


class Unavailable(RegisterError):
    """The database cannot be reached or written. A retry with the same Idempotency-Key is safe."""


class Unreadable(RegisterError):
    """The database is not one that this release can read: not set up, newer, or damaged."""


class Conflict(RegisterError):
    """The request clashes with what is already on record."""

    def __init__(
        self,
        code: Literal[
            "already_exists", "own_token", "revoked", "not_sound", "does_not_extend", "line_in_use", "section_in_use"
        ],
        message: str | Message,
    ) -> None:
        super().__init__(message)
        self.code = code
