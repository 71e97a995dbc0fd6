"""Staff, their postings and certificates, their tokens and their passwords."""

from flask import Response

from api.passwords import administering
from api.rest import answers
from api.rest.paging import ListQuery, listing
from api.rest.routes import Routes
from api.schemas.bodies import StaffChanges, load, parse, schema_for
from api.service import staff_view
from api.web.context import caller, json_body, reply, respond, service, token
from register.application.access import AUDITORS, require_role
from register.application.draft import Draft
from register.application.setup import NewStaff
from register.staff import Staff

routes = Routes("staff", "People, their postings, their tokens and their passwords")
blueprint = routes.blueprint


@routes.post("/staff", answers.STAFF, body=schema_for(NewStaff))
def enrol() -> Response:
    """Enrol a person, and show their token this once (administrator)"""
    return respond(service().enrol(caller(), parse(NewStaff, json_body())))


@routes.get("/staff", answers.page("staff", answers.STAFF), ListQuery)
def list_staff() -> Response:
    """List the staff (administrator, supervisor, investigator)"""
    require_role(service().whoami(token()), "admin", *AUDITORS)
    return listing("staff", "staff", lambda draft, staff_id: staff_view(draft.staff(staff_id)))


@routes.get("/me", answers.STAFF)
def read_self() -> Response:
    """Read the record of the token's holder"""
    return reply(staff_view(service().whoami(token())))


@routes.get("/staff/<path:staff_id>", answers.STAFF)
def read_staff(staff_id: str) -> Response:
    """Read a person's record (that person, administrator, supervisor, investigator)"""

    def work(draft: Draft, staff: Staff) -> Staff:
        if staff.id != staff_id:
            require_role(staff, "admin", *AUDITORS)
        return draft.staff(staff_id)

    return reply(staff_view(service().read(token(), work)))


@routes.route("PATCH", "/staff/<path:staff_id>", 200, answers.STAFF, body=StaffChanges)
def amend_staff(staff_id: str) -> Response:
    """Change a person's postings or certificate (administrator)"""
    return reply(service().amend_staff(caller(), staff_id, load(StaffChanges(), json_body())).body)


@routes.post("/staff/<path:staff_id>/enrolment-code", answers.ENROLMENT_CODE)
def issue_enrolment_code(staff_id: str) -> Response:
    """Issue a code with which the person sets a password. Even a repeat gives a new one (administrator)"""
    return reply(administering.issue_codes(service(), token(), [staff_id])[0], 201)


@routes.route("DELETE", "/staff/<path:staff_id>/sessions", 200, answers.STAFF)
def end_sessions(staff_id: str) -> Response:
    """End all of a person's sessions. Their password and token stay (administrator)"""
    return reply(staff_view(administering.end_sessions(service(), token(), staff_id)))


@routes.route("DELETE", "/staff/<path:staff_id>/password", 200, answers.STAFF)
def remove_password(staff_id: str) -> Response:
    """Remove a person's password, with their sessions and any enrolment code. Their token stays (administrator)"""
    return reply(staff_view(administering.remove_password(service(), token(), staff_id)))


@routes.post("/staff/<path:staff_id>/token", answers.STAFF)
def reissue_token(staff_id: str) -> Response:
    """Issue a new token, which ends the old one (administrator)"""
    return respond(service().reissue_token(caller(), staff_id))


@routes.route("DELETE", "/staff/<path:staff_id>/token", 200, answers.STAFF)
def revoke_token(staff_id: str) -> Response:
    """Revoke a person's token (administrator)"""
    return reply(service().revoke_token(caller(), staff_id).body)
