"""Health, readiness, Prometheus metrics, and a log line for each request."""

import os
import re
from collections.abc import Sequence
from functools import cache

from flask import Flask, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.process_collector import ProcessCollector
from prometheus_client.registry import Collector

from api.service import Service
from api.web import logs
from api.web.context import asked
from api.web.feed import Feed
from register.kernel.clock import unguessable_hex
from register.kernel.errors import RegisterError, Unavailable
from register.kernel.message import say

_REQUEST_ID = re.compile(r"[A-Za-z0-9_-]{1,64}")
_SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30)


def request_id() -> str:
    """The proxy's, if it sent a plain one, or else our own."""
    environ = asked().environ
    if "tsr.request_id" not in environ:
        given = environ.get("HTTP_X_REQUEST_ID", "")
        environ["tsr.request_id"] = given if _REQUEST_ID.fullmatch(given) else unguessable_hex()
    return str(environ["tsr.request_id"])


class Watch:
    """Times and logs each answer."""

    def __init__(self, registry: CollectorRegistry) -> None:
        labels = ("method", "route", "status")
        seconds = Histogram("tsr_request_seconds", "Time to answer", labels, buckets=_SECONDS, registry=registry)
        self._seconds = cache(seconds.labels)

    def answered(self, request: Request, status: int, took: float) -> None:
        method, route = (request.method, request.url_rule.rule) if request.url_rule else ("", "")
        self._seconds(method, route, status).observe(took)
        # No query string, header or body is logged, nor a path that matched no route: any might hold a token.
        fields = {
            "request_id": request_id(),
            "method": method,
            "path": request.path if route else None,
            "status": status,
            "ms": round(took * 1000, 1),
        }
        logs.requests.add(fields)


class _Gauges(Collector):
    def __init__(self, service: Service) -> None:
        self._index = service.record.index

    def collect(self) -> Sequence[GaugeMetricFamily]:
        try:
            indexed, stored = self._index.position()
        except RegisterError:
            return [GaugeMetricFamily("tsr_database_up", "Whether the database answers", 0)]
        return [
            GaugeMetricFamily("tsr_database_up", "Whether the database answers", 1),
            GaugeMetricFamily("tsr_events_stored", "Events in the database", stored),
            GaugeMetricFamily("tsr_index_lag_events", "Events not yet indexed", stored - indexed),
        ]


def install(app: Flask, service: Service, feed: Feed, worker: int) -> Watch:
    own = CollectorRegistry()
    commits = Counter("tsr_commits", "Durable commits, each of one request or more", registry=own)
    service.ledger.listeners.append(lambda events: commits.inc())
    # A worker that takes a dead one's place takes its number too, and so replaces its count.
    waiting = Gauge("tsr_feed_waiting", "Long polls waiting", ["worker"], registry=own, multiprocess_mode="mostrecent")
    feed.tell_count = waiting.labels(worker).set
    feed.tell_count(feed.waiting)
    shown = own
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:  # several workers: show their sum
        MultiProcessCollector(shown := CollectorRegistry())  # type: ignore[no-untyped-call]
    else:
        ProcessCollector(registry=shown)
    shown.register(_Gauges(service))

    @app.get("/healthz")
    def healthz() -> dict[str, str]:
        return {"status": "ok"}

    @app.get("/readyz")
    def readyz() -> dict[str, str]:
        if app.config.get("STOPPING"):
            raise Unavailable(say("The server is stopping."))
        service.record.index.position()
        service.ledger.require_ready()
        return {"status": "ready"}

    @app.get("/metrics")
    def metrics() -> Response:
        return Response(generate_latest(shown), content_type=CONTENT_TYPE_LATEST)

    return Watch(own)
