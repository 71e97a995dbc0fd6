"""Tokens and sessions. Each names its holder, so checking a token needs only that person's record."""

import base64
import hashlib
import hmac
import secrets
from typing import NamedTuple

from register.application.draft import Draft
from register.kernel.errors import Unauthenticated
from register.kernel.message import say
from register.staff import Staff, staff_stream
from register.store import sessions
from register.store.ledger import Ledger

_SESSION = ".session"


class Claim(NamedTuple):
    """It is good for as long as this is the digest of that person's token."""

    staff_id: str
    token_digest: str
    by_session: bool = False


def new_token(staff_id: str, secret: bytes | None = None) -> str:
    return f"tsr_{_text(staff_id.encode())}.{_text(secret or secrets.token_bytes(32))}"


def new_session(staff_id: str) -> str:
    return new_token(staff_id) + _SESSION


def is_session(token: str) -> bool:
    return token.endswith(_SESSION)


def derived_token(staff_id: str, issuer_token: str, salt: str) -> str:
    """A token that its issuer can be shown again, on a repeated request, although it is stored nowhere."""
    return new_token(staff_id, hmac.digest(issuer_token.encode(), salt.encode(), "sha256"))


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def holder_id(token: str) -> str:
    """Whom the token claims to belong to, unchecked."""
    try:
        return base64.urlsafe_b64decode(token.removeprefix("tsr_").partition(".")[0] + "==").decode()
    except ValueError:
        return ""


def claim_of(token: str, ledger: Ledger) -> Claim:
    """Call it before the ledger's work, so that looking up a session holds up nobody else."""
    if not is_session(token):
        return Claim(holder_id(token), digest(token))
    if token_digest := sessions.use(ledger.archive.database, digest(token), ledger.clock()):
        return Claim(holder_id(token), token_digest, by_session=True)
    raise _ended()


def authenticate(draft: Draft, claim: Claim) -> Staff:
    staff = draft.find(staff_stream(claim.staff_id))
    if isinstance(staff, Staff) and hmac.compare_digest(staff.token_digest or "", claim.token_digest):
        return staff
    if claim.by_session:
        raise _ended()
    raise Unauthenticated(say("The token is missing, unknown or revoked. Ask an administrator for a new one."))


def _ended() -> Unauthenticated:
    return Unauthenticated(say("Your session has ended. Sign in again."))


def _text(raw: bytes) -> str:
    return base64.urlsafe_b64encode(raw).decode().rstrip("=")
