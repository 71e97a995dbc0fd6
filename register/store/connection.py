"""One connection to PostgreSQL, made directly or through a pooler such as PgBouncer.

Behind a pooler, each transaction may run in another session, or even on another server. So there nothing is prepared,
and nothing is set for longer than a transaction.
"""

from contextlib import closing, suppress
from datetime import datetime
from threading import Thread
from typing import Any, NamedTuple, Self

import psycopg
from psycopg.conninfo import timeout_from_conninfo

from register.store.database import Row
from register.store.errands import Errands

_WHERE = """SELECT pg_backend_pid(), now(), (SELECT system_identifier FROM pg_control_system()),
    CASE WHEN pg_is_in_recovery() THEN 0 ELSE ('x' || left(pg_walfile_name(pg_current_wal_lsn()), 8))::bit(32)::int END
"""
_SETTINGS = """set_config('lock_timeout', '3s', {local}),
    set_config('idle_in_transaction_session_timeout', '30s', {local}),
    set_config('client_min_messages', 'warning', {local}),
    set_config('synchronous_commit',
        CASE current_setting('synchronous_commit') WHEN 'remote_apply' THEN 'remote_apply' ELSE 'on' END, {local})"""
_FOR_SESSION = f"SET default_transaction_isolation = 'read committed'; SELECT {_SETTINGS.format(local=False)}"
_BEGIN_BEHIND_POOLER = f"BEGIN ISOLATION LEVEL READ COMMITTED; {_WHERE}, {_SETTINGS.format(local=True)}"
_CANCEL = "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE pid = %s AND xact_start = %s"

Options = dict[str, Any]


class Timeline(NamedTuple):
    """A cluster, and the number that each promotion in it raises. A standby has 0."""

    cluster: int
    number: int


class Connection(psycopg.Connection[Row]):
    timeline: Timeline  # as it was when the connection was made
    behind_pooler: bool
    errands: Errands
    cancel_if_late = False
    overdue = False  # it was closed because an answer did not come in time
    unconfirmed = False  # a commit was reported, although its wait for the standby had been cancelled
    _options: Options
    _running: tuple[int, datetime] | None = None  # behind a pooler: the last transaction's process, and when it began

    @classmethod
    def open(cls, options: Options) -> Self:
        connection = cls.connect(autocommit=True, **options)
        connection._options = options
        connection.errands = Errands(timeout_from_conninfo(options))  # a pooler lets us in, whatever is behind it
        try:
            [(pid, _, *timeline)] = connection.execute(_WHERE).fetchall()
        except BaseException:
            connection.close()
            raise
        connection.timeline = Timeline(*timeline)
        connection.behind_pooler = pid != connection.info.backend_pid  # a pooler makes one up
        if connection.behind_pooler:
            connection.prepare_threshold = None
        return connection

    def serve(self, errands: Errands) -> None:
        """Makes it fit for the pool."""
        if not self.behind_pooler:
            self.execute(_FOR_SESSION)
        self.add_notice_handler(self._noticed)
        self.errands = errands

    def begin(self) -> None:
        if not self.behind_pooler:
            self.execute("BEGIN", prepare=False)
            return
        [(pid, began, cluster, number, *_)] = self.execute(_BEGIN_BEHIND_POOLER).set_result(-1).fetchall()
        self._running = pid, began
        self.errands.keep_to(Timeline(cluster, number))

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        """The driver's every wait for the server comes through here."""
        try:
            answer = super().wait(gen, interval, timeout or self.errands.seconds_left())
        except psycopg.errors._WaitTimeout:
            if self.cancel_if_late:  # or abandoned statements would pile up, each with one of the server's connections
                self._cancel((self.errands.deadline or 0) / 10)
            self.overdue = True
            self.pgconn.finish()  # now, or the driver would wait again as it tidied up
            raise
        self.errands.answered()
        return answer

    def _cancel(self, seconds: float) -> None:
        """Cancels the statement in hand, if that can be done in so long."""
        if self.behind_pooler:
            # PgBouncer 1.18 crashes if the sender of a cancel request hangs up before it has been passed on.
            (cancelling := Thread(target=self._cancel_by_sql, name="cancelling", daemon=True)).start()
            cancelling.join(seconds)
        else:
            with suppress(psycopg.OperationalError):
                self.cancel_safe(timeout=seconds)

    def _cancel_by_sql(self) -> None:
        with suppress(psycopg.Error), closing(self.open(self._options)) as other:
            other.execute(_CANCEL, self._running or (None, None))

    def _noticed(self, notice: psycopg.errors.Diagnostic) -> None:
        """A warning is the only sign. Its words depend on the server's language."""
        self.unconfirmed |= notice.source_function == "SyncRepWaitForLSN"
