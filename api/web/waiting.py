"""Long polls. A request that must wait is put aside, and answered afresh when the feed wakes it.

So it holds no thread. Thousands of threads that woke together, as after a restart, would spend all their time
competing for the interpreter lock.
"""

import logging
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from queue import SimpleQueue
from threading import Thread
from time import monotonic
from typing import Any

from api.web.bodies import has_body
from api.web.feed import Feed, Waiter

THREADS = 4  # for all long polls, so that however many arrive at once they crowd out no action
VISIT = "tsr.visit"
_LONG_POLL = re.compile(r".*/(events|live|movements)")
logger = logging.getLogger(__name__)

Environ = dict[str, Any]


@dataclass
class Visit:
    """What a request keeps from one try at answering it to the next."""

    can_be_put_aside: bool = False
    arrived: float = field(default_factory=monotonic)
    woken: float | None = None  # when it last was, or from when the database had then been silent


class Waiting(BaseException):
    """Ends a try. Being no `Exception`, it passes through Flask's error handlers."""

    def __init__(self, feed: Feed, visit: Visit, seen: Mapping[str, int], seconds: float) -> None:
        self._feed, self._visit, self._seen, self._until = feed, visit, seen, visit.arrived + seconds

    def then(self, try_again: Callable[[], None]) -> None:
        visit = self._visit  # and not `self`, whose traceback holds all of the try

        def wake(silent_since: float | None) -> None:
            visit.woken = silent_since or monotonic()
            try_again()

        self._feed.watch(Waiter(self._seen, self._until, wake))


class Lobby:
    """For a server that lets a request be answered later, from any thread."""

    def __init__(self, answer: Callable[[Any, Environ], object]) -> None:
        self._answer = answer
        self._due: SimpleQueue[tuple[Any, Environ]] = SimpleQueue()
        for _ in range(THREADS):
            Thread(target=self._serve, name="lobby", daemon=True).start()

    def __call__(self, link: Any, environ: Environ) -> None:
        environ[VISIT] = Visit(can_be_put_aside=True)
        if "wait=" in environ["QUERY_STRING"] and _LONG_POLL.fullmatch(environ["PATH_INFO"]) and not has_body(environ):
            self._due.put((link, environ))
        else:
            self._try(link, environ)

    def _try(self, link: Any, environ: Environ) -> None:
        try:
            self._answer(link, environ)
        except Waiting as waiting:
            waiting.then(partial(self._due.put, (link, environ)))

    def _serve(self) -> None:
        while True:
            try:
                self._try(*self._due.get())
            except Exception:
                logger.exception("The request failed")
