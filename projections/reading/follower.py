"""Keeps the index close behind the events, so that readers seldom have much to catch up."""

import logging
from threading import Event, Thread

from projections.reading.index import Index
from register.kernel.errors import RegisterError

PAUSE_SECONDS = 1.0
logger = logging.getLogger(__name__)


class Follower:
    """Runs on a thread of its own. Whatever goes wrong here, stations go on logging."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self._stopping = Event()
        self._thread = Thread(target=self._run, name="index", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()

    def _run(self) -> None:
        while not self._stopping.wait(PAUSE_SECONDS):
            try:
                self._index.catch_up()
            except RegisterError as error:
                logger.warning("The index is behind: %s", error)
            except Exception:
                logger.exception("The index is behind")
