"""The browser console: the block desk, the inbox and the inquiry, on the same service and permissions as the API."""

from flask import Flask

from api.console import (  # noqa: F401  (each adds routes)
    admin,
    desk,
    filters,
    inbox,
    inquiry,
    languages,
    overview,
    recording,
    registers,
    relief,
    signing_in,
    station_forms,
    trends,
)
from api.console.blueprints import door, signed_in
from api.console.offline import kit, taps  # noqa: F401


def install(app: Flask) -> None:
    filters.install(app.jinja_env)
    app.register_blueprint(door)
    app.register_blueprint(signed_in)
