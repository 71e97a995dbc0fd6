"""Connecting to the primary, among the hosts that a PostgreSQL URL lists."""

import logging
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Lock

import psycopg
from psycopg.conninfo import conninfo_attempts, conninfo_to_dict

from register.kernel.errors import Unreadable
from register.store.connection import Connection, Options

# The URL may override any of these. They bound the wait on a machine that has vanished.
_DEFAULTS = {
    "connect_timeout": "2",
    "tcp_user_timeout": "5000",
    "keepalives_idle": "3",
    "keepalives_interval": "1",
    "keepalives_count": "3",
    "client_encoding": "UTF8",
    "application_name": "tsr",
}
GRACE_SECONDS = 0.5  # once one primary has answered, for any later one to answer too
logger = logging.getLogger(__name__)


class Hosts:
    """libpq would take the first primary in the list, though that may be an old one that has come back to life."""

    def __init__(self, url: str) -> None:
        try:
            self._options: Options = _DEFAULTS | conninfo_to_dict(url)
        except psycopg.ProgrammingError:
            # The driver's message quotes the URL, password and all.
            raise Unreadable("The PostgreSQL URL is malformed.") from None
        self._primary: Options | None = None
        self._latest: dict[int, int] = {}  # the highest timeline seen in each cluster
        self._lock = Lock()

    def connect(self) -> Connection:
        """To the primary, unless the URL names a single standby or asks for one with `target_session_attrs`."""
        if self._options.get("target_session_attrs", "primary") not in ("primary", "read-write"):
            return Connection.open(self._options)
        with self._lock:
            if not (known := self._primary):
                return self._search()
        try:
            connection = Connection.open(known)
            if not self._unfit(connection):
                return connection
            connection.close()
        except psycopg.OperationalError as error:
            logger.debug("The primary cannot be reached: %s", error)
        with self._lock:
            return self._search()

    def doubt(self) -> None:
        """The next connection asks every host again."""
        self._primary = None

    def _search(self) -> Connection:
        self._primary, hosts = None, conninfo_attempts(self._options)
        if len({(host.get("host"), host.get("port")) for host in hosts}) == 1:
            return Connection.open(self._options)
        asking = ThreadPoolExecutor(len(hosts), "hosts")
        asked = {asking.submit(Connection.open, host): host for host in hosts}
        asking.shutdown(wait=False)
        pending = set(asked)
        while pending and not any(self._primaries(asked)):
            pending = wait(pending, return_when=FIRST_COMPLETED).not_done
        wait(pending, GRACE_SECONDS)
        best = max(self._primaries(asked), key=lambda each: each.result().timeline.number, default=None)
        for other in asked.keys() - {best}:
            other.add_done_callback(_close)
        if best is None:
            causes = (f"{host.get('host')} port {host.get('port')}: {self._cause(x)}" for x, host in asked.items())
            raise psycopg.OperationalError(f"no host is the primary ({'; '.join(causes)})")
        cluster, number = best.result().timeline
        self._primary, self._latest[cluster] = asked[best], number
        return best.result()

    def _primaries(self, asked: dict[Future[Connection], Options]) -> Iterator[Future[Connection]]:
        return (each for each in asked if each.done() and not self._cause(each))

    def _cause(self, asked: Future[Connection]) -> str | None:
        return str(error).partition("\n")[0] if (error := asked.exception()) else self._unfit(asked.result())

    def _unfit(self, connection: Connection) -> str | None:
        cluster, number = connection.timeline
        if not number:
            return "it is a standby"
        return "another has been promoted in its place" if number < self._latest.get(cluster, 0) else None


def _close(asked: Future[Connection]) -> None:
    if not asked.exception():
        asked.result().close()
