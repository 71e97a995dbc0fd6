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
    service().revoke_token(editing.caller(), _who())
    administering.remove_password(service(), session.token(), _who())
    return _done()


@admin.post("/person/restore")
def restore() -> Response:
    """A token that the API revoked leaves its password, which a new token would bring back to life."""
    if not service().ledger.read(lambda draft: draft.staff(_who())).token_digest:
        administering.remove_password(service(), session.token(), _who())
        service().reissue_token(editing.caller(), _who())
    return _done()


@admin.post("/person/token")
def issue_token() -> str:
    if not (issued := service().reissue_token(editing.caller(), _who()).body)["token"]:
        raise editing.stale()  # a repeat from another session, which cannot be shown it again
    return render_template("console/admin/token.html", issued=issued)


def _who() -> str:
    return request.args.get("id", "")


def _done() -> Response:
    return editing.saved(".person", id=_who())
