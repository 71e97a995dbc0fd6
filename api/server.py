"""The production server: granian, with one Flask application in each worker process."""

import atexit
import logging
import multiprocessing
import os
import resource
import signal
import socket
import tempfile
from contextlib import ExitStack, closing, suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from threading import Event, Thread
from typing import Any

from granian.constants import Interfaces
from granian.log import LogLevels
from granian.server import mp
from granian.server.mp import MPServer

from api.settings import Settings
from api.web import logs
from api.web.feed import MOST_WAITING
from api.web.waiting import Lobby
from register.kernel.errors import Unavailable
from register.store.pruning import keep_pruning

THREADS = 1064  # at the most. They are needed while the database is silent, so that each request's deadline runs
MOST_CONNECTIONS = MOST_WAITING + 2000  # to each worker
OPEN_FILES = MOST_CONNECTIONS + 6000
STOP_SECONDS = 10
logger = logging.getLogger(__name__)


class _Server(MPServer):
    """Tells its workers their numbers, and when it is stopping, so that they let go of long polls first."""

    notice: Connection

    def _spawn_worker(self, idx: int, target: Any, callback_loader: Any) -> Any:  # type: ignore[override]
        return super()._spawn_worker(idx, target, partial(callback_loader, idx + 1))

    def signal_handler_interrupt(self, *args: Any, **kwargs: Any) -> None:
        self.notice.close()
        super().signal_handler_interrupt(*args, **kwargs)  # type: ignore[no-untyped-call]


def require_free(host: str, port: int) -> str:
    """The host's address. granian would share a port with another server, and say nothing."""
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        socket.create_server(address, family=family).close()
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise Unavailable(f"Cannot listen on {host} port {port}: {reason}. Choose another --host or --port.") from error
    return str(address[0])


def serve(settings: Settings, host: str, port: int, workers: int = 1, log_level: str = "info") -> None:
    """Runs until SIGTERM or SIGINT, then finishes the requests in hand."""
    with closing(settings.open()) as service:
        hindrance = service.record.notary.hindrance()
    address = require_free(host, port)
    allow_open_files()
    multiprocessing.set_start_method("spawn", force=True)  # no database connection may cross a fork
    stopping, notice = multiprocessing.Pipe(duplex=False)
    server = configure(_Server, address, port, workers, log_level)
    server.notice = notice
    with ExitStack() as stack:
        if workers > 1:
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = stack.enter_context(tempfile.TemporaryDirectory(prefix="tsr-"))
        logger.info("listening", extra={"fields": {"address": address, "port": port, "workers": workers}})
        if hindrance:  # stations must log all the same
            logger.error("Registers will print as NOT SEALED, and no bundle can be made. %s", hindrance)
        server.serve(target_loader=partial(_load, settings, stopping), wrap_loader=False)
        if settings.database.startswith("sqlite:"):
            settings.open().close()  # the last to close folds the write-ahead log into the file
        logger.info("stopped")


def allow_open_files() -> None:
    """Each waiting desk takes one, and the usual allowance of 1,024 would leave none for an action."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def configure(kind: Any, address: str, port: int, workers: int, log_level: str) -> Any:
    return kind(
        "api.app",
        address=address,
        port=port,
        interface=Interfaces.WSGI,
        workers=workers,
        blocking_threads=THREADS,
        backlog=4096,
        backpressure=MOST_CONNECTIONS,
        websockets=False,
        respawn_failed_workers=True,
        workers_kill_timeout=STOP_SECONDS,
        log_level=LogLevels.error,
        log_dictconfig=logs.configuration(log_level),
    )


def _load(settings: Settings, stopping: Connection, worker: int) -> Any:
    from api.app import create_app
    from api.web.context import parts_of
    from projections.follower import Follower

    service = settings.open()
    app, follower = create_app(service, settings, worker), Follower(service.record)
    follower.start()
    stopped = Event()
    if settings.retry_days:
        work = (service.ledger.archive.database, service.ledger.clock, settings.retry_days, stopped)
        Thread(target=keep_pruning, args=work, name="pruning", daemon=True).start()

    def stop_when_told() -> None:
        wait([stopping])  # the pipe also closes if the parent is killed, so no worker is left behind
        app.config["STOPPING"] = True
        stopped.set()
        parts_of(app).feed.close()
        follower.stop()
        parent = multiprocessing.parent_process()
        if parent and wait([parent.sentinel], 0.2):
            os.kill(os.getpid(), signal.SIGTERM)

    Thread(target=stop_when_told, name="stopping", daemon=True).start()
    atexit.register(_leave_at_once, stopping)
    _answer_through_a_lobby()
    return app


def _answer_through_a_lobby() -> None:
    """WSGI has no way to answer later. granian allows it, just beneath WSGI, but does not document that.

    So pyproject.toml keeps to one minor version, and tests/faults/test_servers.py fails if waiting takes threads.
    """
    worker: Any = mp
    wrap = worker._wsgi_call_wrap
    worker._wsgi_call_wrap = lambda *arguments: Lobby(wrap(*arguments))


def _leave_at_once(stopping: Connection) -> None:
    """Every answer has been sent, but granian does not wait for a request whose client has gone.

    Its thread would abort the process if it woke while the interpreter was being taken down.
    """
    if wait([stopping], 0.2):
        logs.requests.flush()
        logging.shutdown()
        os._exit(0)
