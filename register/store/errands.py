"""What holds for one request or background job across all its statements: a deadline, and a single primary."""

from collections.abc import Hashable
from math import inf
from threading import local
from time import monotonic

from register.kernel.errors import Unavailable
from register.kernel.message import say


class Overdue(Unavailable):
    def __init__(self) -> None:
        super().__init__(say("The database did not answer in time."))


class _Errand(local):
    waiting_since: float | None = None  # None outside a request
    asking: Hashable = None  # the timeline of the server that it is asking
    heard_from: Hashable = None


class Errands:
    """Each thread is on one errand at a time.

    The deadline is on each wait for the database, so a long job that keeps getting answers is never cut short. But
    while the database is failing, it runs from the request's last answer. So those who queued behind a wait that failed
    do not each wait afresh, whatever lock they queued on.
    """

    def __init__(self, deadline: float | None = None) -> None:
        self.deadline = deadline  # in seconds
        self._errand = _Errand()
        self._failed_at = -inf

    def begin_request(self, since: float | None = None) -> None:
        """With `since`, this thread is to work for another's request, which has been waiting since then."""
        self.end_request()
        self._errand.waiting_since = since or monotonic()

    @property
    def waiting_since(self) -> float | None:
        return self._errand.waiting_since

    def end_request(self) -> None:
        self._errand.waiting_since = self._errand.asking = self._errand.heard_from = None

    def seconds_left(self) -> float | None:
        """For a wait that is about to begin."""
        if self.deadline is None or (since := self._errand.waiting_since) is None:
            return self.deadline
        now = monotonic()
        if self._failed_at < max(since, now - self.deadline):
            self._errand.waiting_since = now
            return self.deadline
        if now >= since + self.deadline:
            raise Overdue
        return since + self.deadline - now

    def answered(self) -> None:
        errand = self._errand
        errand.heard_from = errand.asking
        if errand.waiting_since is not None:
            errand.waiting_since = monotonic()

    def failed(self) -> None:
        self._failed_at = monotonic()

    def keep_to(self, timeline: Hashable) -> None:
        """A promoted standby may lack events that were read from the old primary, so nothing may build on both."""
        errand = self._errand
        errand.asking = timeline
        if errand.heard_from not in (None, timeline):
            errand.heard_from = None
            raise Unavailable(say("Another database server took over while this was under way. Try again."))
