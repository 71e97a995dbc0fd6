"""Taking away a person's means of signing in, and giving them back."""

from flask import Response, render_template, request

from api.console import session
from api.console.admin import editing
from api.console.admin.routes import admin
from api.passwords import administering
from api.web.context import service


@admin.post("/person/end-sessions")
def end_sessions() -> Response:
    administering.end_sessions(service(), session.token(), _who())
    return _done()


@admin.post("/person/remove-password")
def remove_password() -> Response:
    administering.remove_password(service(), session.token(), _who())
    return _done()


@admin.post("/person/revoke")
def revoke() -> Response:
    """The password goes too, or restoring their access would bring it back to life."""
    service().revoke_token(editing.caller(), _who())
    administering.remove_password(service(), session.token(), _who())
    return _done()


@admin.post("/person/restore")
def restore() -> Response:
    service().reissue_token(editing.caller(), _who())
    return _done()


@admin.post("/person/token")
def issue_token() -> str:
    return render_template("console/admin/token.html", issued=service().reissue_token(editing.caller(), _who()).body)


def _who() -> str:
    return request.args.get("id", "")


def _done() -> Response:
    return editing.saved(".person", id=_who())
