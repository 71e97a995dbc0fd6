"""A checkpoint: where some streams' chains ended at one moment, signed, as text that can be typed back."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple
from urllib.parse import quote, unquote

from register.errors import Unreadable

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


def parse_checkpoint(content: bytes) -> Checkpoint:
    """Finds the checkpoint in a file, in text typed from a page, or in the keywords of one of our PDFs."""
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
    if not found["key"]:
        return Checkpoint(at, tips)
    return Checkpoint(at, tips, found["key"].lower(), bytes.fromhex(found["signature"]))


def _in_eights(digits: str) -> str:
    return " ".join(digits[start : start + 8] for start in range(0, len(digits), 8))
