"""Enrolment codes: twelve characters that can be read out, with which one person sets a password once."""

import re
import secrets
from datetime import timedelta

from api import tokens

HOURS = 72
LIFE = timedelta(hours=HOURS)
_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's, which has no letter that looks like a figure
_LOOKALIKES = str.maketrans("OIL", "011")


def new_code() -> str:
    return "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(3))


def digest(staff_id: str, typed: str) -> str:
    plain = re.sub(r"[\s-]", "", typed).upper().translate(_LOOKALIKES)
    return tokens.digest(f"{staff_id}\n{plain}")
