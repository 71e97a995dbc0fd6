"""Clients that retry as the contract asks, a way to freeze a process, and a link that can lose a reply."""

import http.client
import signal
import socket
from contextlib import contextmanager, suppress
from threading import Event, Thread

import psutil

from register.catalogue.facts import NoteMade
from tests.support.http import wait_until


def send_note(server, line, text, who="X"):
    """The status and headers, or None if the server did not answer. The text is also the Idempotency-Key."""
    try:
        body = {"type": "note", "text": text}
        status, _, headers = server.call(line.railway.tokens[who], f"/v1/sections/{line.id}/actions", body, key=text)
    except (OSError, http.client.HTTPException):
        return None, {}
    return status, headers


def send_until_accepted(server, line, text):
    wait_until(lambda: send_note(server, line, text)[0] == 201)


def stored_notes(line):
    return sorted(event.fact.text for event in line.events() if isinstance(event.fact, NoteMade))


@contextmanager
def frozen(pid):
    """SIGSTOP for a process and all its children. Their sockets stay open, and nothing answers on them."""
    family = [parent := psutil.Process(pid)]
    try:
        parent.suspend()  # first, so that it has no more children
        family += parent.children(recursive=True)
        send_to(family, signal.SIGSTOP)
        yield family
    finally:
        send_to(family, signal.SIGCONT)


@contextmanager
def impatient(service, seconds=0.3):
    """A short deadline, for the length of a fault only, so that a busy machine cannot trip it."""
    errands = service.ledger.archive.database.errands
    errands.deadline = seconds
    try:
        yield
    finally:
        errands.deadline = None


def send_to(processes, number):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


class LossyLink:
    """Relays to a port on loopback. Once armed, it passes on one append, and hangs up in place of the reply."""

    def __init__(self, port):
        self.armed, self.lost = Event(), 0
        self._target = port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        Thread(target=self._accept, daemon=True).start()

    def close(self):
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while client := self._listener.accept()[0]:
                try:
                    server, doomed = socket.create_connection(("127.0.0.1", self._target)), Event()
                except OSError:
                    client.close()
                    continue
                for end in (client, server):
                    end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                Thread(target=self._requests, args=(client, server, doomed), daemon=True).start()
                Thread(target=self._replies, args=(client, server, doomed), daemon=True).start()

    def _requests(self, client, server, doomed):
        with suppress(OSError), client:
            while data := client.recv(65536):
                if self.armed.is_set() and b"note_made" in data:
                    self.armed.clear()
                    doomed.set()
                server.sendall(data)
        with suppress(OSError):
            server.shutdown(socket.SHUT_RDWR)

    def _replies(self, client, server, doomed):
        with suppress(OSError), server:
            while data := server.recv(65536):
                if not doomed.is_set():
                    client.sendall(data)
                elif data.endswith(b"Z\x00\x00\x00\x05I"):  # ready for the next query, so it has committed
                    self.lost += 1
                    break
        with suppress(OSError):
            client.shutdown(socket.SHUT_RDWR)
