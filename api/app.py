"""The Flask application: REST, the console and monitoring, over one service."""

from flask import Flask
from werkzeug.middleware.proxy_fix import ProxyFix

from api import console
from api.rest import openapi
from api.service import Service
from api.settings import Settings
from api.web import bodies, deadline, language, monitoring, problems
from api.web.context import Parts
from api.web.feed import Feed
from api.web.rate_limit import RateLimit


def create_app(service: Service, settings: Settings, worker: int = 1) -> Flask:
    app = Flask(__name__, static_folder=None)
    bodies.install(app)
    app.url_map.merge_slashes = False
    feed = Feed(service.ledger)
    app.extensions["tsr"] = Parts(service, settings, feed, RateLimit(settings.rate_limit))
    if settings.behind_proxy:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=1, x_proto=1, x_host=1)  # type: ignore[method-assign]
    deadline.install(app, service)
    language.install(app)
    monitoring.install(app, service, feed, worker)
    openapi.install(app)
    problems.install(app)
    console.install(app)
    return app
