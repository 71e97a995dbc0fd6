"""Following one stream's chain from its first event, as far as it holds."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from projections.evidence.report import Fault
from projections.evidence.stored import PAGE
from register.aggregates import Aggregate, evolve
from register.kernel.errors import Unreadable
from register.kernel.event import Event
from register.store.chain import GENESIS, Link, link_hash
from register.store.mapper import decode_event


class Sound(NamedTuple):
    """An event that is in its place, with the state that it leads to."""

    link: Link
    event: Event
    state: Aggregate


class _Broken(Exception):
    """Its text completes a sentence that begins with the event's name."""


class Chain:
    def __init__(self, stream: str) -> None:
        self.stream = stream
        self.version = 0  # of the last sound event
        self.hash = GENESIS
        self.fault: Fault | None = None
        self._position = 0
        self._state: Aggregate | None = None

    def follow(self, links: Iterable[Link]) -> Iterator[list[Sound]]:
        """Pages of sound events. The first bad one ends them, and is named in `fault`."""
        page: list[Sound] = []
        position = 0
        try:
            for link in links:
                position = link.id
                page.append(self._next(link))
                if len(page) == PAGE:
                    yield page
                    page = []
        except _Broken as broken:
            self._break(str(broken), position)
        except Unreadable as error:
            self._break(f"or one soon after it cannot be read. {error}", position)
        self._state = None  # a chain is kept for every stream of a railway, but its state is not
        if page:
            yield page

    def _break(self, why: str, position: int) -> None:
        version = self.version + 1
        self.fault = Fault("chain", f"Event {version} of {self.stream} {why}", self.stream, version, position)

    def _next(self, link: Link) -> Sound:
        version = self.version + 1
        if link.originator_version != version:
            raise _Broken(f"is missing. In its place is one numbered {link.originator_version!r}.")
        if link.hash != link_hash(self.hash, self.stream, version, link.topic, link.state):
            raise _Broken("does not match its hash. It was altered or moved, or the event before it was replaced.")
        if link.id <= self._position:
            raise _Broken(f"is out of order: its id, {link.id}, should be greater than {self._position}.")
        try:
            event = decode_event(self.stream, version, link.topic, link.state, link.hash)
            if event.at.tzinfo is None or event.recorded_at.tzinfo is None:
                raise ValueError("a time has no offset")
            state = evolve(self._state, event)
        except Unreadable as error:
            why = str(error).removeprefix(f"Event {version} of {self.stream} ").removesuffix(" Run `tsr verify`.")
            raise _Broken(why) from error
        except Exception as error:  # `evolve` trusts its facts, so a forged one may fail in any way
            raise _Broken(f"cannot follow from the events before it ({type(error).__name__}: {error}).") from error
        self.version, self.hash, self._position, self._state = version, link.hash, link.id, state
        return Sound(link, event, state)
