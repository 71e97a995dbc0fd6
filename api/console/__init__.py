"""The browser console: the block desk, the audit and the inquiry, on the same service and permissions as the API."""

from flask import Flask

from api.console import (  # noqa: F401  (each adds routes)
    admin,
    audit,
    desk,
    filters,
    inquiry,
    languages,
    recording,
    registers,
    relief,
    signing_in,
    station_forms,
)
from api.console.blueprints import door, signed_in
from api.console.offline import kit, taps  # noqa: F401


def install(app: Flask) -> None:
    filters.install(app.jinja_env)
    app.register_blueprint(door)
    app.register_blueprint(signed_in)
