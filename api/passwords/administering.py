"""What an administrator does about passwords. Each is recorded before it takes effect, so none goes unrecorded."""

from collections.abc import Sequence
from typing import Any

from api import tokens
from api.passwords import codes
from api.service import Service
from register.application import setup
from register.application.draft import Draft
from register.kernel.errors import Conflict
from register.kernel.event import Fact
from register.kernel.message import say
from register.staff import EnrolmentCodeIssued, PasswordRemoved, SessionsEnded, Staff, staff_stream
from register.store import credentials, sessions


def issue_codes(service: Service, token: str | None, staff_ids: Sequence[str]) -> list[dict[str, Any]]:
    """All or none. Whoever holds the database itself needs no token."""
    people = _record(service, token, staff_ids, EnrolmentCodeIssued())
    expires = (service.ledger.clock() + codes.LIFE).replace(microsecond=0).astimezone(service.ledger.zone)
    issued = {each.id: codes.new_code() for each in people}
    digests = {staff_id: codes.digest(staff_id, code) for staff_id, code in issued.items()}
    credentials.keep_codes(service.ledger.archive.database, digests, expires)
    return [{"id": x.id, "name": x.name, "code": issued[x.id], "expires": expires.isoformat()} for x in people]


def end_sessions(service: Service, token: str, staff_id: str) -> Staff:
    [person] = _record(service, token, [staff_id], SessionsEnded())
    sessions.end_all(service.ledger.archive.database, staff_id)
    return person


def remove_password(service: Service, token: str, staff_id: str) -> Staff:
    [person] = _record(service, token, [staff_id], PasswordRemoved())
    credentials.remove_password(service.ledger.archive.database, staff_id)
    return person


def _record(service: Service, token: str | None, staff_ids: Sequence[str], fact: Fact) -> list[Staff]:
    claim = None if token is None else tokens.claim_of(token, service.ledger)

    def work(draft: Draft) -> list[Staff]:
        author = setup.administrator(tokens.authenticate(draft, claim) if claim else None)
        people = [draft.staff(each) for each in dict.fromkeys(staff_ids)]
        for person in people:
            if isinstance(fact, EnrolmentCodeIssued) and not person.token_digest:
                raise Conflict("revoked", say("The token of {id} is revoked. Reissue it first.", id=person.id))
            draft.record(staff_stream(person.id), fact, author)
        return people

    return service.ledger.record(work)
