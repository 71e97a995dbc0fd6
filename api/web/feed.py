"""Waiting for a section's or a station's next event, whichever process records it."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from threading import Event as Flag
from threading import Lock, Thread

from register.kernel.errors import RegisterError, Unavailable
from register.kernel.event import Event
from register.section.model.state import section_stream
from register.station.state import station_stream
from register.store.ledger import Ledger

MOST_WAITING = 6000  # the server keeps further threads free for requests that record
POLL_SECONDS = 0.25
_WHOLE_RECORD = "record/whole"  # waited for as a stream is
_LOST = 2**63  # as a position, it makes the next poll look at every stream
logger = logging.getLogger(__name__)


@dataclass(eq=False)
class _Waiter:
    seen: dict[str, int]  # by stream
    moved: set[str] = field(default_factory=set)
    woken: Flag = field(default_factory=Flag)
    error: Unavailable | None = None


class Feed:
    """A waiting request holds a sleeping thread, and no connection to the database.

    This process's commits wake it at once. One poll for all who wait finds other processes' commits.
    """

    def __init__(self, ledger: Ledger) -> None:
        self.tell_count: Callable[[int], None] = lambda waiting: None  # whenever it changes
        self._database = ledger.archive.database
        self._recorder = ledger.archive.recorder
        self._lock = Lock()
        self._asking = Lock()
        self._by_stream: dict[str, set[_Waiter]] = {}
        self._joined: set[str] = set()  # since the last poll. They may have moved just before
        self._position = 0  # in the whole record, at the last poll
        self._waiting = 0
        self._polling = False
        self._closed = Flag()
        ledger.listeners.append(self._committed)

    @property
    def waiting(self) -> int:
        return self._waiting

    def wait_for_any(self, position: int, seconds: float) -> bool:
        """Whether any stream has an event past that position in the whole record, as soon as the poll finds one."""
        return bool(self.wait({}, seconds, position=position))

    def wait(
        self,
        versions: Mapping[str, int],
        seconds: float,
        stations: Mapping[str, int] | None = None,
        position: int | None = None,
    ) -> set[str]:
        """The sections, and `stations`, that are past these versions, as soon as any is.

        Empty once the time is up, and at once if too many are waiting or the server is stopping.
        Raises Unavailable if the database stops answering, since silence would then be no sign that nothing happened.
        """
        seen = {section_stream(section): version for section, version in versions.items()}
        waiter = _Waiter(seen | {station_stream(code): version for code, version in (stations or {}).items()})
        waiter.seen |= {} if position is None else {_WHOLE_RECORD: position}
        if not self._join(waiter):
            return set()
        try:
            if not waiter.woken.wait(seconds):
                with self._asking:  # if a poll is hanging, share its fate rather than begin another wait
                    pass
        finally:
            self._leave(waiter)
        if waiter.error and not waiter.moved:
            raise Unavailable(*waiter.error.args)
        self._database.errands.answered()  # the poll has been hearing from the database on its behalf
        return {stream.partition("/")[2] for stream in waiter.moved}

    def close(self) -> None:
        self._closed.set()
        self._release()

    def _release(self, error: Unavailable | None = None) -> None:
        with self._lock:
            for waiters in self._by_stream.values():
                for waiter in waiters:
                    waiter.error = error
                    waiter.woken.set()

    def _join(self, waiter: _Waiter) -> bool:
        with self._lock:
            if self._waiting >= MOST_WAITING or self._closed.is_set():
                return False
            self._waiting += 1
            self.tell_count(self._waiting)
            self._joined.update(waiter.seen)
            for stream in waiter.seen:
                self._by_stream.setdefault(stream, set()).add(waiter)
            if not self._polling:
                self._polling = True
                Thread(target=self._poll, name="feed", daemon=True).start()
            return True

    def _leave(self, waiter: _Waiter) -> None:
        with self._lock:
            self._waiting -= 1
            self.tell_count(self._waiting)
            for stream in waiter.seen:
                self._by_stream[stream].discard(waiter)
                if not self._by_stream[stream]:
                    del self._by_stream[stream]

    def _committed(self, events: Sequence[Event]) -> None:
        if self._waiting:
            self._tell({event.originator_id: event.originator_version for event in events})

    def _tell(self, versions: Mapping[str, int | None]) -> None:
        with self._lock:
            for stream, version in versions.items():
                for waiter in self._by_stream.get(stream, ()):
                    if version and version > waiter.seen[stream]:
                        waiter.moved.add(stream)
                        waiter.woken.set()

    def _poll(self) -> None:
        while not self._closed.wait(POLL_SECONDS):
            with self._lock:
                self._polling = bool(self._by_stream)
                if not self._polling:
                    return
                joined, self._joined = self._joined, set()
            with self._asking:
                try:
                    self._look(joined)
                except RegisterError as error:
                    self._position = _LOST
                    if isinstance(error, Unavailable):
                        self._release(error)
                    logger.debug("The feed cannot see other servers' events: %s", error)

    def _look(self, streams: set[str]) -> None:
        """At these, and at those with new events, unless it is less work to look at all that are waited for."""
        before, self._position = self._position, self._recorder.max_notification_id()
        if not 0 <= self._position - before <= len(self._by_stream):
            with self._lock:
                streams = set(self._by_stream)
        elif self._position > before:
            streams |= self._recorder.streams_between(before, self._position)
        self._tell(self._database.versions(list(streams)) | {_WHOLE_RECORD: self._position})
