"""Declarations that the record was put back to an earlier state. They have one stream, which every seal covers."""

from dataclasses import dataclass
from datetime import datetime

from register.kernel.event import Event, Fact, Reasoned

RESTORES = "register/restores"


@dataclass(frozen=True)
class Abandoned:
    """A head that had been signed, and that the record no longer leads on from."""

    stream: str
    version: int
    hash: str


@dataclass(frozen=True)
class RestoreDeclared(Fact, Reasoned, topic="restore_declared"):
    IS_ACTION = False

    declared_at: datetime  # earlier than its event, if a later restore lost it and it was entered again
    name: str  # as typed at the command line, where nobody signs in
    reason: str
    abandoned: tuple[Abandoned, ...]


@dataclass(frozen=True)
class Restores:
    version: int = 0


def evolve(restores: Restores | None, event: Event) -> Restores:
    return Restores(event.originator_version)
