"""The group of routes that only an administrator may reach."""

import secrets
from datetime import date
from typing import Any

from flask import Blueprint

from api.console import session
from api.console.blueprints import signed_in
from api.web.context import service
from projections.directory import Lists
from register.application.access import require_role

admin = Blueprint("admin", __name__, url_prefix="/admin")
signed_in.register_blueprint(admin)


@admin.before_request
def _admit() -> None:
    require_role(session.reader(), "admin")


@admin.context_processor
def _shared() -> dict[str, Any]:
    """Each form sends a key of its own, so that a second tap is known for a repeat."""
    return {"new_key": lambda: secrets.token_hex(16), "today": today()}


def lists() -> Lists:
    return service().directory.lists()


def today() -> date:
    return service().record.day_of(service().ledger.clock())
