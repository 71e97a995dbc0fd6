"""Health, readiness, Prometheus metrics, and a log line for each request."""

import logging
import os
import re
from collections.abc import Sequence
from time import perf_counter

from flask import Flask, Response, request
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.process_collector import ProcessCollector
from prometheus_client.registry import Collector

from api.service import Service
from api.web.feed import Feed
from register.kernel.errors import RegisterError, Unavailable
from register.kernel.message import say

_REQUEST_ID = re.compile(r"[A-Za-z0-9_-]{1,64}")
_SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30)
logger = logging.getLogger("api.requests")


def request_id() -> str:
    """The proxy's, if it sent a plain one, or else our own."""
    environ = request.environ
    if "tsr.request_id" not in environ:
        given = environ.get("HTTP_X_REQUEST_ID", "")
        environ["tsr.request_id"] = given if _REQUEST_ID.fullmatch(given) else os.urandom(8).hex()
    return str(environ["tsr.request_id"])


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


def install(app: Flask, service: Service, feed: Feed, worker: int) -> None:
    own = CollectorRegistry()
    seconds = Histogram(
        "tsr_request_seconds", "Time to answer", ("method", "route", "status"), buckets=_SECONDS, registry=own
    )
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

    @app.before_request
    def start() -> None:
        request.environ["tsr.started"] = perf_counter()

    @app.after_request
    def finish(response: Response) -> Response:
        asked = request._get_current_object()  # type: ignore[attr-defined]
        took = perf_counter() - asked.environ.get("tsr.started", perf_counter())
        method, route = (asked.method, asked.url_rule.rule) if asked.url_rule else ("", "")
        seconds.labels(method, route, response.status_code).observe(took)
        own_id = request_id()
        response.headers.extend([("X-Request-Id", own_id), ("X-Content-Type-Options", "nosniff")])
        response.headers.setdefault("Cache-Control", "no-store")
        # No query string, header or body is logged, nor a path that matched no route: any might hold a token.
        fields = {
            "request_id": own_id,
            "method": method,
            "path": asked.path if route else None,
            "status": response.status_code,
            "ms": round(took * 1000, 1),
        }
        logger.info("request", extra={"fields": fields})
        return response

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
