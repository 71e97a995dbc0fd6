"""What the soak runs against: a primary, its synchronous standby, and two real servers."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import timedelta

from register.kernel.clock import SimulatedClock, system_clock
from tests.support.faults import LossyLink
from tests.support.http import Server
from tests.support.pgbouncer import PgBouncer
from tests.support.railway import Railway
from tests.support.replication import Pair, url_of

DEADLINE = 1.0  # the servers', in seconds
JOURNAL_REACHES = timedelta(days=6)


class Rig:
    """The servers list the two databases in opposite orders. With `pooled`, one goes through a PgBouncer at each."""

    def __init__(self, pooled):
        self._pooled = pooled

    def __enter__(self):
        with ExitStack() as stack:
            self.pair = stack.enter_context(Pair())
            self.name, nodes = self.pair.new_database(), (self.pair.primary, self.pair.standby)
            self.url, self.opened = url_of(self.name, *nodes), system_clock() - JOURNAL_REACHES
            railway = Railway(self.url, SimulatedClock(self.opened))
            with closing(railway.service):
                self.lines = [railway.line(*each) for each in (("daido", *"AB"), ("sge", *"BC"), ("daido", *"XY"))]
                self.set_up_through = {line.id: line.section.version for line in self.lines}
            self.tokens = railway.tokens
            others = [stack.enter_context(PgBouncer(x, self.name)) if self._pooled else x for x in reversed(nodes)]
            self.links = [stack.enter_context(closing(LossyLink(each.port))) for each in (*nodes, *others)]
            urls = [url_of(self.name, *self.links[:2]), url_of("tsr" if self._pooled else self.name, *self.links[2:])]
            self.servers = [Server(url, "--deadline", str(DEADLINE), "--log-level", "warning") for url in urls]
            for server in self.servers:
                stack.push(server)
            self._starter = stack.enter_context(ThreadPoolExecutor(2))
            self._starting = {server: self._starter.submit(_start, server) for server in self.servers}
            self.wait_for_servers()
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *error):
        self._stack.close()

    def restart(self, server):
        """kill -9. The soak goes on while it starts again."""
        server.__exit__()
        self._starting[server] = self._starter.submit(_start, server)

    def running_servers(self):
        return [server for server, starting in self._starting.items() if starting.done()]

    def wait_for_servers(self):
        for starting in self._starting.values():
            starting.result()


def _start(server, tries=10):
    """It refuses to start while the database is away. Then it is started again, as systemd would."""
    while True:
        try:
            return server.__enter__()
        except AssertionError as error:
            was_away = "has exited" in str(error) and re.search("PostgreSQL|database", error.__notes__[-1])
            if not (was_away and (tries := tries - 1)):
                raise
