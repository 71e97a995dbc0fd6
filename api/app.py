"""The Flask application: REST, the console and monitoring, over one service."""

from typing import cast

from flask import Flask, Request
from werkzeug.middleware.proxy_fix import ProxyFix

from api import console
from api.rest import openapi
from api.service import Service
from api.settings import Settings
from api.web import monitoring, problems
from api.web.context import Parts, asked
from api.web.feed import Feed
from api.web.gateway import Gateway
from api.web.rate_limit import RateLimit


def create_app(service: Service, settings: Settings, worker: int = 1) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.request_class = cast(type[Request], lambda environ: asked())  # the one that the gateway made
    app.url_map.merge_slashes = False
    feed = Feed(service.ledger)
    app.extensions["tsr"] = Parts(service, settings, feed, RateLimit(settings.rate_limit))
    watch = monitoring.install(app, service, feed, worker)
    openapi.install(app)
    problems.install(app)
    console.install(app)
    gateway = Gateway(app, watch)
    outermost = ProxyFix(gateway, x_for=1, x_proto=1, x_host=1) if settings.behind_proxy else gateway
    app.wsgi_app = outermost  # type: ignore[method-assign]
    return app
