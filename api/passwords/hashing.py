"""What may be a password, and its Argon2id hash."""

import secrets
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import VerifyMismatchError
from argon2.profiles import RFC_9106_LOW_MEMORY as COST

from register.kernel.errors import Invalid
from register.kernel.message import say
from register.store.credentials import Password

SHORTEST, LONGEST, FEWEST_DIFFERENT = 12, 200, 5
_HASHER = PasswordHasher.from_parameters(COST)
_NOBODYS = f"$argon2id$v=19$m={COST.memory_cost},t={COST.time_cost},p={COST.parallelism}${'A' * 22}${'A' * 43}"


def require_fit(password: str, staff_id: str) -> None:
    if not SHORTEST <= len(password) <= LONGEST:
        raise Invalid("new", say("It must be from {min} to {max} characters.", min=SHORTEST, max=LONGEST))
    if len(set(password.casefold().replace(staff_id.casefold(), ""))) < FEWEST_DIFFERENT:
        raise Invalid("new", say("It is too easy to guess. Use a few unrelated words, and not your staff id."))


def hashed(password: str) -> Password:
    return Password(_HASHER.hash(_bytes(password)), secrets.token_hex(32))


def matches(stored: Password | None, password: str) -> bool:
    """It takes as long when there is nothing to match."""
    try:
        return _HASHER.verify(stored.hash if stored else _NOBODYS, _bytes(password))
    except VerifyMismatchError:
        return False


def _bytes(password: str) -> bytes:
    """Keyboards differ in how they compose a letter, above all in Indian scripts."""
    return unicodedata.normalize("NFKC", password[: LONGEST + 1]).encode(errors="replace")
