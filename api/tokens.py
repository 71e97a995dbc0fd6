"""Sign-in tokens. Each names its holder, so checking one needs only that person's record."""

import base64
import hashlib
import hmac
import secrets

from register.application.draft import Draft
from register.kernel.errors import Unauthenticated
from register.kernel.message import say
from register.staff import Staff, staff_stream


def new_token(staff_id: str, secret: bytes | None = None) -> str:
    return f"tsr_{_text(staff_id.encode())}.{_text(secret or secrets.token_bytes(32))}"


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


def authenticate(draft: Draft, token: str) -> Staff:
    staff = draft.find(staff_stream(holder_id(token)))
    if not (isinstance(staff, Staff) and hmac.compare_digest(staff.token_digest or "", digest(token))):
        raise Unauthenticated(say("The token is missing, unknown or revoked. Ask an administrator for a new one."))
    return staff


def _text(raw: bytes) -> str:
    return base64.urlsafe_b64encode(raw).decode().rstrip("=")
