"""A real primary with a synchronous standby, on loopback, and what an operator or a fault can do to them."""

import shutil
import signal
from contextlib import ExitStack

import psutil
import psycopg

from tests.support.faults import frozen, send_to
from tests.support.http import wait_until
from tests.support.postgres import Postgres

# The first two are those that matter. The rest make a standby quick to copy, to start and to reconnect.
SETTINGS = """
cluster_name = 'tsr'
synchronous_standby_names = 'tsr'
wal_keep_size = 256MB
wal_retrieve_retry_interval = 50ms
shared_buffers = 16MB
"""


class Node(Postgres):
    INITDB = ("--wal-segsize=1",)

    def ask(self, *statements):
        """The rows of the last."""
        with psycopg.connect(self.url(), autocommit=True) as connection:
            *_, cursor = map(connection.execute, statements)
            return cursor.fetchall() if cursor.description else []

    def kill(self):
        """kill -9, of the server and all its processes at one moment."""
        with frozen(self.pid) as family:
            send_to(family, signal.SIGKILL)
        wait_until(lambda: not any(map(_is_alive, family)))
        (self.folder / "data/postmaster.pid").unlink()  # it would not start while a zombie had that number

    def follow(self, primary):
        """Starts as a standby, on a fresh copy of the primary."""
        shutil.rmtree(self.folder / "data", ignore_errors=True)
        self._run("pg_basebackup", "-d", primary.url(), "-R", "-c", "fast", "--no-sync", "--no-manifest")
        self.start()

    def promote(self):
        self._run("pg_ctl", "--no-wait", "promote")
        wait_until(lambda: self.ask("SELECT pg_is_in_recovery()") == [(False,)])


class Pair:
    """Neither flushes to disk, which only a power cut would notice."""

    def __enter__(self):
        with ExitStack() as stack:
            self.primary, self.standby = stack.enter_context(Node(durable=False)), Node(durable=False)
            stack.push(self.standby)
            with (self.primary.folder / "data/postgresql.conf").open("a") as file:
                file.write(SETTINGS)
            self.primary.stop()
            self.primary.start()
            self.rejoin()
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *error):
        self._stack.close()

    def new_database(self):
        """Its name."""
        return self.primary.new_database().rpartition("/")[2]

    def promote(self):
        """The old primary is left as it is, and counts as the standby from now on."""
        self.standby.promote()
        self.primary, self.standby = self.standby, self.primary

    def rejoin(self):
        self.standby.stop("immediate", check=False)
        self.standby.follow(self.primary)
        self.wait_for_standby()

    def wait_for_standby(self):
        wait_until(lambda: self.primary.ask("SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'"))

    def waiting_commits(self):
        """The processes on the primary whose commit is waiting for the standby."""
        return [pid for (pid,) in self.primary.ask("SELECT pid FROM pg_stat_activity WHERE wait_event = 'SyncRep'")]


def url_of(name, *hosts):
    """Lists these, each of which has a port, in this order."""
    return f"postgresql://postgres:secret@{','.join(f'127.0.0.1:{host.port}' for host in hosts)}/{name}?sslmode=disable"


def _is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
