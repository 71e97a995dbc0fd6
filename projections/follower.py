"""Keeps the index close behind the events, and stores the days that have ended, so that readers seldom have to."""

import logging
from collections.abc import Callable, Iterator
from threading import Event, Thread
from time import monotonic

from projections.backlog import backlog
from projections.reading.record import Record
from register.kernel.errors import RegisterError

PAUSE_SECONDS = 1.0
# The share of the time that folding may take, while stations are logging and while none is.
BUSY_SHARE, IDLE_SHARE = 0.02, 0.3
BETWEEN_ROUNDS_SECONDS = 60.0
logger = logging.getLogger(__name__)


class Follower:
    """Runs on a thread of its own. Whatever goes wrong here, stations go on logging."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._stopping = Event()
        self._thread = Thread(target=self._run, name="follower", daemon=True)
        self._round: Iterator[Callable[[], None]] | None = None
        self._allowance = 0.0  # seconds that folding may take; below zero after a day that took longer
        self._stored = 0

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()

    def _run(self) -> None:
        next_round = 0.0
        while not self._stopping.wait(PAUSE_SECONDS):
            if not _tried("The index is behind", self._follow):
                continue
            if self._round is None and monotonic() >= next_round:
                self._round = backlog(self._record)
            while self._round and self._allowance > 0 and not self._stopping.is_set():
                began = monotonic()
                _tried("A day was not stored", self._fold_one)
                self._allowance -= monotonic() - began
                next_round = monotonic() + BETWEEN_ROUNDS_SECONDS

    def _follow(self) -> None:
        self._record.index.catch_up()
        before, (_, self._stored) = self._stored, self._record.index.position()
        self._allowance = min(self._allowance, 0) + PAUSE_SECONDS * (
            IDLE_SHARE if before == self._stored else BUSY_SHARE
        )

    def _fold_one(self) -> None:
        if self._round and (step := next(self._round, None)):
            step()
        else:
            self._round = None


def _tried(failure: str, work: Callable[[], None]) -> bool:
    try:
        work()
    except RegisterError as error:
        logger.warning("%s: %s", failure, error)
    except Exception:
        logger.exception(failure)
    else:
        return True
    return False
