"""Concurrent HTTP clients on one thread, cheap enough to leave the processor to the server."""

import json
import os
import selectors
import socket
from itertools import cycle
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


def requests_for(desks):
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

    return [of(desks[client::CLIENTS]) for client in range(CLIENTS)]


def drive(port, clients, total):
    """Sends that many requests, each client waiting for one answer before it asks again. All must be 201."""
    latencies, sent, started = [], 0, perf_counter()
    with selectors.DefaultSelector() as selector:
        for requests in clients:
            connection = socket.create_connection(("127.0.0.1", port))
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            selector.register(connection, selectors.EVENT_READ, [requests, perf_counter(), b""])
            connection.sendall(next(requests))
            sent += 1
        while selector.get_map():
            ready = selector.select(120)
            assert ready, "the server stopped answering"
            for key, _ in ready:
                connection, (requests, asked, answer) = key.fileobj, key.data
                received = connection.recv(65536)
                assert received, "the server hung up"
                answer = key.data[2] = answer + received
                if not answer.rstrip().endswith(b"}"):
                    continue
                assert answer.startswith(b"HTTP/1.1 201"), answer
                latencies.append(perf_counter() - asked)
                if sent < total:
                    key.data[1:] = perf_counter(), b""
                    connection.sendall(next(requests))
                    sent += 1
                else:
                    selector.unregister(connection)
                    connection.close()
    return Run(perf_counter() - started, latencies)
