"""A checkpoint: where some streams' chains ended at one moment, signed, as text that can be typed back."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple
from urllib.parse import quote, unquote

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from projections.sealing.keys import fingerprint, is_signed_by, key_id
from register.kernel.errors import Unreadable
from register.store.cache import can_be_stored

MARK = "TSR-CHECKPOINT"
FORMAT_VERSION = 1
_TIME = "%Y-%m-%dT%H:%M:%SZ"
_ANY = re.compile(rf"{MARK}-(\d{{1,9}});", re.IGNORECASE)
_WHOLE = re.compile(
    rf"""{MARK}-1; (?P<time>[-0-9T:Z]{{20}}); (?P<tips>(?:[-\w.~%/]+,[0-9]{{1,18}},[0-9a-f]{{64}};)*+)
    (?:UNSIGNED | (?P<key>[0-9a-f]{{8}}),(?P<signature>[0-9a-f]{{128}}))""",
    re.IGNORECASE | re.VERBOSE | re.ASCII,
)


class Tip(NamedTuple):
    """The last event of a stream. Its hash stands for every event up to it."""

    stream: str
    version: int
    hash: str


@dataclass(frozen=True)
class Checkpoint:
    at: datetime
    tips: tuple[Tip, ...]
    key_id: str | None = None
    signature: bytes | None = None

    @property
    def signed(self) -> bool:
        return self.signature is not None

    @property
    def message(self) -> bytes:
        """What is signed: the compact text, up to and including its last semicolon."""
        return "".join("".join(self.lines[:-1]).split()).encode()

    @property
    def lines(self) -> list[str]:
        """The heading, each tip, and the signature. White space means nothing, so digits go in eights."""
        heading = f"{MARK}-{FORMAT_VERSION}; {self.at.astimezone(UTC).strftime(_TIME)};"
        tips = [f"{quote(tip.stream)}, {tip.version}, {_in_eights(tip.hash)};" for tip in self.tips]
        return [heading, *tips, f"{self.key_id}, {_in_eights(self.signature.hex())}" if self.signature else "UNSIGNED"]

    @property
    def text(self) -> str:
        """For print. It may be wrapped at any space."""
        return " ".join(self.lines)

    @property
    def compact(self) -> str:
        return "".join(self.text.split())

    def as_file(self) -> bytes:
        return "".join(f"{line}\n" for line in self.lines).encode()

    def __str__(self) -> str:
        return f"checkpoint of {self.at.isoformat()}"


def parse_checkpoint(content: bytes) -> Checkpoint:
    """Finds the checkpoint in a file, in text typed from a page, or in the keywords of one of our PDFs."""
    if content.startswith(b"%PDF"):
        content = _keywords(content)
    is_wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = "".join(content.decode("utf-16" if is_wide else "utf-8", "replace").split())
    if not (start := _ANY.search(text)):
        raise Unreadable(f"There is no checkpoint in it. One begins {MARK}-{FORMAT_VERSION};")
    if int(start[1]) > FORMAT_VERSION:
        raise Unreadable(f"The checkpoint is of format {start[1]}, from a later release. Upgrade this one.")
    mistyped = Unreadable(
        "The checkpoint is cut short or mistyped. Each hash has 8 groups of 8 hexadecimal digits, "
        "the signature has 16, and the commas and semicolons matter."
    )
    if not (found := _WHOLE.match(text, start.start())):
        raise mistyped
    try:
        at = datetime.strptime(found["time"], _TIME).replace(tzinfo=UTC)
    except ValueError:
        raise mistyped from None
    fields = (tip.split(",") for tip in found["tips"].split(";")[:-1])
    tips = tuple(Tip(unquote(stream), int(version), hash.lower()) for stream, version, hash in fields)
    if not tips or not all(tip.version and can_be_stored(tip.stream) for tip in tips):
        raise Unreadable("The checkpoint names no event.")
    if not found["key"]:
        return Checkpoint(at, tips)
    return Checkpoint(at, tips, found["key"].lower(), bytes.fromhex(found["signature"]))


def authenticate(checkpoint: Checkpoint, key: Ed25519PublicKey | None, insist: bool) -> str:
    """Says what is known of its signer. Raises Unreadable if its signature is false.

    With `insist`, it must be signed by this very key. Otherwise it is worth what its keeper's word is.
    """
    if key and checkpoint.signature and (insist or checkpoint.key_id == key_id(key)):
        if is_signed_by(key, checkpoint.signature, checkpoint.message):
            return f"The {checkpoint} is signed by key {fingerprint(key)}."
        if checkpoint.key_id == key_id(key):
            raise Unreadable(f"The {checkpoint} does not match its signature. It is mistyped or forged.")
        raise Unreadable(f"The {checkpoint} is not signed by key {key_id(key)}. It names key {checkpoint.key_id}.")
    if checkpoint.signed:
        return f"The signature on the {checkpoint} was NOT checked. That needs public key {checkpoint.key_id}."
    if insist:
        raise Unreadable(f"The {checkpoint} is unsigned, so no key vouches for it.")
    return f"The {checkpoint} is UNSIGNED. It is worth what its keeper's word is."


def _keywords(pdf: bytes) -> bytes:
    """Only these are looked at, since a remark on a page may quote another checkpoint."""
    if not (found := re.search(rb"/Keywords\s*\((%b[^)]*)" % MARK.encode(), pdf)):
        raise Unreadable("This PDF has no checkpoint in its keywords. Give the text that is printed on it instead.")
    return found[1]


def _in_eights(digits: str) -> str:
    return " ".join(digits[start : start + 8] for start in range(0, len(digits), 8))
