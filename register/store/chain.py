"""The hash chain. Each stream has its own, and this definition never changes."""

from dataclasses import dataclass
from hashlib import sha256

from eventsourcing.persistence import Notification

GENESIS = "0" * 64  # stands before a stream's first event


@dataclass(frozen=True)
class Link(Notification):
    """An event exactly as it is stored. `id` is its place among all events, counted from 1 with no gaps."""

    originator_id: str
    hash: str


def link_hash(previous: str, stream: str, version: int, topic: str, state: bytes) -> str:
    return sha256(f"{previous}\n{stream}\n{version}\n{topic}\n".encode() + state).hexdigest()
