"""The three ways to begin a session. Each hashes on the caller's own thread, and never in the ledger's work."""

from dataclasses import dataclass

from api import tokens
from api.passwords import codes, hashing
from api.passwords.guessing import Source, attempt, proof_for
from register.kernel.errors import Forbidden, Invalid
from register.kernel.message import say
from register.staff import PasswordSet, Staff, staff_stream
from register.store import credentials, sessions
from register.store.credentials import Password
from register.store.ledger import Ledger


@dataclass(frozen=True, repr=False)
class Session:
    staff: Staff
    secret: str  # which the service takes wherever it takes a token
    device: str
    proof: str  # for that device to show next time


def sign_in(ledger: Ledger, staff_id: str, password: str, source: Source) -> Session:
    with attempt(ledger, staff_id, source) as stored:
        if not (hashing.matches(stored, password) and stored):
            raise _wrong_password()
    return _begin(ledger, _unrevoked(ledger, staff_id), stored, source)


def enrol(ledger: Ledger, staff_id: str, code: str, new: str, source: Source) -> Session:
    hashing.require_fit(new, staff_id)
    database, digest = ledger.archive.database, codes.digest(staff_id, code)
    with attempt(ledger, staff_id, source):
        if not credentials.has_code(database, staff_id, digest, ledger.clock()):
            raise _wrong_code()
        password = hashing.hashed(new)
    staff = _record_password(ledger, staff_id, by_code=True)
    if not credentials.redeem_code(database, staff_id, digest, password):
        raise _wrong_code()
    return _begin(ledger, staff, password, source)


def change_password(ledger: Ledger, staff_id: str, old: str, new: str, source: Source) -> Session:
    hashing.require_fit(new, staff_id)
    with attempt(ledger, staff_id, source) as stored:
        if not (hashing.matches(stored, old) and stored):
            raise _wrong_password()
        password = hashing.hashed(new)
    staff = _record_password(ledger, staff_id, by_code=False)
    if not credentials.replace_password(ledger.archive.database, staff_id, stored, password):
        raise _wrong_password()
    return _begin(ledger, staff, password, source)


def _record_password(ledger: Ledger, staff_id: str, by_code: bool) -> Staff:
    staff = _unrevoked(ledger, staff_id)
    ledger.record(lambda draft: draft.record(staff_stream(staff_id), PasswordSet(by_code), staff_id))
    return staff


def _unrevoked(ledger: Ledger, staff_id: str) -> Staff:
    staff = ledger.read(lambda draft: draft.staff(staff_id))
    if not staff.token_digest:
        raise Forbidden("forbidden", say("Your access has been revoked. Ask an administrator."))
    return staff


def _begin(ledger: Ledger, staff: Staff, password: Password, source: Source) -> Session:
    secret, database = tokens.new_session(staff.id), ledger.archive.database
    sessions.begin(database, tokens.digest(secret), staff.id, password.stamp, staff.token_digest or "", ledger.clock())
    return Session(staff, secret, source.device, proof_for(source.device, password))


def _wrong_password() -> Invalid:
    return Invalid("password", say("The staff id or the password is wrong."))


def _wrong_code() -> Invalid:
    return Invalid("code", say("The staff id or the code is wrong, or the code has been used or has expired."))
