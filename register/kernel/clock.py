"""The one clock and the one source of Private Numbers, which tests and the demo replace. It also makes nonces."""

import secrets
import ssl
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

Clock = Callable[[], datetime]
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def system_clock() -> datetime:
    return datetime.now(UTC)


class SimulatedClock:
    """A clock that moves only when told to."""

    def __init__(self, now: datetime) -> None:
        self.now = now

    def __call__(self) -> datetime:
        return self.now

    def advance(self, seconds: float) -> None:
        self.now += timedelta(seconds=seconds)


def unguessable_pn() -> int:
    """Always four digits, so that none is misheard as a shorter one."""
    return 1000 + secrets.randbelow(9000)


def unguessable_hex() -> str:
    """Sixteen figures. Unlike `secrets`, OpenSSL's generator keeps the interpreter lock, which is slow to win back."""
    return ssl.RAND_bytes(8).hex()
