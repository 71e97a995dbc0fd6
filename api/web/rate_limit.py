"""A token bucket for each sign-in token, kept by each process."""

from collections.abc import Callable, Hashable
from math import ceil
from threading import Lock
from time import monotonic

from werkzeug.exceptions import TooManyRequests

from register.kernel.message import say

BURST_SECONDS = 10  # so a station that was cut off can send its backlog at once
MOST_BUCKETS = 100_000


class RateLimit:
    def __init__(self, per_second: int, timer: Callable[[], float] = monotonic) -> None:
        self._per_second = per_second
        self._timer = timer
        self._lock = Lock()
        self._empty_at: dict[int, float] = {}  # when each bucket's debt will have drained away

    def admit(self, who: Hashable) -> None:
        if not self._per_second:
            return
        now, key = self._timer(), hash(who)
        with self._lock:
            empty_at = max(self._empty_at.get(key, now), now) + 1 / self._per_second
            if empty_at > now + BURST_SECONDS + 1e-6:
                message = say(
                    "This token has sent more than {most} requests a second. Slow down.", most=self._per_second
                )
                raise TooManyRequests(str(message), retry_after=ceil(empty_at - now - BURST_SECONDS))
            if len(self._empty_at) >= MOST_BUCKETS:
                self._empty_at.clear()
            self._empty_at[key] = empty_at
