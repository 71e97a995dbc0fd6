"""Concurrent HTTP clients on one thread, cheap enough to leave the processor to the server."""

import json
import os
import selectors
import socket
from collections import deque
from contextlib import closing
from itertools import cycle
from random import Random
from time import perf_counter
from typing import NamedTuple

from tests.benchmarks.traffic import endless_steps

CLIENTS = 16


class Run(NamedTuple):
    seconds: float
    latencies: list

    @property
    def rate(self):
        return len(self.latencies) / self.seconds


def requests_for(desks, clients=CLIENTS):
    """For each client, its share of the sections in turn, each worked through its despatches for ever."""

    def of(own):
        bodies = {}
        for desk, steps in cycle([(desk, endless_steps(desk)) for desk in own]):
            end, action = next(steps)
            body = bodies.get(id(action)) or bodies.setdefault(id(action), json.dumps(action.as_json()))
            yield (
                f"POST /v1/sections/{desk.section}/actions HTTP/1.1\r\nHost: 127.0.0.1\r\n"
                f"Authorization: Bearer {desk.tokens[end]}\r\nIdempotency-Key: {os.urandom(16).hex()}\r\n"
                f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n{body}"
            ).encode()

    return [of(desks[client::clients]) for client in range(clients)]


class Links:
    """Connections to one server, each with one request under way at a time."""

    def __init__(self, port, how_many):
        self._selector = selectors.DefaultSelector()
        self.all = [socket.create_connection(("127.0.0.1", port)) for _ in range(how_many)]
        self._received = dict.fromkeys(self.all, b"")
        for link in self.all:
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._selector.register(link, selectors.EVENT_READ)

    def answers(self, status, seconds):
        """Each link whose answer is whole within so long, with the answer. All must have this status."""
        for key, _ in self._selector.select(seconds):
            received = (link := key.fileobj).recv(65536)
            assert received, "the server hung up"
            answer = self._received[link] = self._received[link] + received
            if answer.rstrip().endswith(b"}"):
                assert answer.startswith(b"HTTP/1.1 %d" % status), answer
                self._received[link] = b""
                yield link, answer

    def close(self):
        self._selector.close()
        for link in self.all:
            link.close()


def drive(port, clients, total, at_once=CLIENTS):
    """Sends that many requests, each link waiting for one answer before it asks again.

    Where there are more clients than links, they take turns, and so each client's requests go over any link.
    """
    latencies, idle, asking, started = [], deque(clients), {}, perf_counter()

    def ask(link):
        asking[link] = requests, _ = idle.popleft(), perf_counter()
        link.sendall(next(requests))

    with closing(Links(port, at_once)) as links:
        for link in links.all:
            ask(link)
        while asking:
            assert perf_counter() < started + 1200, "the server stopped answering"
            for link, _ in links.answers(201, 1):
                requests, asked = asking.pop(link)
                latencies.append(perf_counter() - asked)
                idle.append(requests)
                if len(latencies) + len(asking) < total:
                    ask(link)
    return Run(perf_counter() - started, latencies)


def pace(port, clients, per_second, seconds):
    """Sends requests at random moments, however slow the answers. Each is timed from when it was due to go."""
    chance, started = Random(17), perf_counter()
    due = deque(sorted(started + chance.uniform(0, seconds) for _ in range(per_second * seconds)))
    latencies, asking = [], {}
    with closing(Links(port, len(clients))) as links:
        idle = deque(zip(links.all, clients, strict=True))
        while due or asking:
            assert perf_counter() < started + seconds + 120, "the server stopped answering"
            while due and idle and due[0] <= perf_counter():
                link, requests = idle.popleft()
                link.sendall(next(requests))
                # The selector counts whole milliseconds. That lateness is ours, and would hide the server's own.
                asking[link] = requests, min(perf_counter(), due.popleft() + 0.001)
            for link, _ in links.answers(201, max(due[0] - perf_counter(), 0) if due and idle else 1):
                requests, asked = asking.pop(link)
                latencies.append(perf_counter() - asked)
                idle.append((link, requests))
    return Run(perf_counter() - started, latencies)
