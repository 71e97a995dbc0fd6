"""Watching for a section's or a station's next event, whichever process records it."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from threading import Event as Flag
from threading import Lock, Thread
from time import monotonic

from register.kernel.errors import RegisterError
from register.kernel.event import Event
from register.store.ledger import Ledger

MOST_WAITING = 8000
POLL_SECONDS = 0.25
WHOLE_RECORD = "record/whole"  # watched as a stream is, with the last position for its version
logger = logging.getLogger(__name__)


@dataclass(eq=False)
class Waiter:
    seen: Mapping[str, int]  # the version of each stream
    until: float  # on the monotonic clock
    # Called once, and must be quick. It is told from when the database has been silent, if it has.
    wake: Callable[[float | None], None]


class Feed:
    """This process's commits wake a waiter at once. One poll for all finds other processes' commits."""

    def __init__(self, ledger: Ledger) -> None:
        self.tell_count: Callable[[int], None] = lambda waiting: None  # whenever it changes
        self._database = ledger.archive.database
        self._recorder = ledger.archive.recorder
        self._lock = Lock()
        self._waiters: set[Waiter] = set()
        self._by_stream: dict[str, set[Waiter]] = {}
        self._joined: set[str] = set()  # since the last poll. They may have moved just before
        self._position = 0  # in the whole record, at the last poll
        self._closed = Flag()
        self._polling = False
        ledger.listeners.append(self._committed)

    @property
    def waiting(self) -> int:
        return len(self._waiters)

    @property
    def has_room(self) -> bool:
        return self.waiting < MOST_WAITING and not self._closed.is_set()

    def watch(self, waiter: Waiter) -> None:
        """Wakes it when a stream is past what it has seen, its time is up, or the server is stopping.

        So it does if the database stops answering, since silence would then be no sign that nothing happened.
        """
        with self._lock:
            if not self._polling:  # first, so that nobody is left waiting if no thread can be started
                Thread(target=self._poll, name="feed", daemon=True).start()
                self._polling = True
            self._waiters.add(waiter)
            self.tell_count(self.waiting)
            self._joined.update(waiter.seen)
            for stream in waiter.seen:
                self._by_stream.setdefault(stream, set()).add(waiter)
            if self._closed.is_set():
                self._wake([waiter])

    def close(self) -> None:
        self._closed.set()
        with self._lock:
            self._wake(self._waiters)

    def _wake(self, waiters: Iterable[Waiter], silent_since: float | None = None) -> None:
        for waiter in set(waiters):
            self._waiters.remove(waiter)
            self.tell_count(self.waiting)
            for stream in waiter.seen:
                self._by_stream[stream].remove(waiter)
                if not self._by_stream[stream]:
                    del self._by_stream[stream]
            waiter.wake(silent_since)

    def _committed(self, events: Sequence[Event]) -> None:
        if self._waiters:
            self._tell({event.originator_id: event.originator_version for event in events})

    def _tell(self, versions: Mapping[str, int | None]) -> None:
        with self._lock:
            watching = ((stream, waiter) for stream in versions for waiter in self._by_stream.get(stream, ()))
            self._wake(waiter for stream, waiter in watching if (versions[stream] or 0) > waiter.seen[stream])

    def _poll(self) -> None:
        while not self._closed.wait(POLL_SECONDS):
            with self._lock:
                self._polling = bool(self._waiters)
                if not self._polling:
                    return
                began, joined, self._joined = monotonic(), self._joined, set()
            try:
                self._look(joined)
            except Exception as error:
                logger.log(logging.DEBUG if isinstance(error, RegisterError) else logging.ERROR, "No feed: %s", error)
                with self._lock:
                    self._wake(self._waiters, began)
            with self._lock:
                self._wake([waiter for waiter in self._waiters if waiter.until <= began])

    def _look(self, streams: set[str]) -> None:
        """At these, and at those with new events, unless it is less work to look at all that are watched."""
        before, self._position = self._position, self._recorder.max_notification_id()
        if not 0 <= self._position - before <= len(self._by_stream):
            with self._lock:
                streams = set(self._by_stream)
        elif self._position > before:
            streams |= self._recorder.streams_between(before, self._position)
        self._tell((self._database.versions(list(streams)) if streams else {}) | {WHOLE_RECORD: self._position})
