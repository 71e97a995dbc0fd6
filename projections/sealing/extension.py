"""Whether one head of a stream leads on to another. Only hashing every event between them can show it."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from projections.sealing.checkpoint import Tip
from register.kernel.errors import Unreadable
from register.store.archive import Archive
from register.store.chain import GENESIS, link_hash

MOST_NAMED = 3


class Breach(NamedTuple):
    """A head that was signed, and the one that now stands in its place without leading on from it."""

    signed: Tip
    found: Tip

    def __str__(self) -> str:
        if not self.signed.version:
            return f"{self.found.stream} is new, and its events do not give the head that is signed for it."
        was = f"{self.signed.stream} was signed at event {self.signed.version}"
        if not self.found.version:
            return f"{was}, and has vanished."
        if self.found.version < self.signed.version:
            return f"{was}, and now ends at event {self.found.version}."
        return f"{was}, and its present {self.found.version} events do not lead on from that."


def empty(stream: str) -> Tip:
    return Tip(stream, 0, GENESIS)


def extended(tip: Tip, topic: str, state: bytes) -> Tip:
    """The head after one more event. No stored hash is trusted."""
    version = tip.version + 1
    return Tip(tip.stream, version, link_hash(tip.hash, tip.stream, version, topic, state))


def breaches(archive: Archive, signed: Mapping[str, Tip], tips: Iterable[Tip]) -> Iterator[Breach]:
    """A tip may be the earlier of the two, as when another process has signed since it was read."""
    for tip in tips:
        if (head := signed.get(tip.stream)) and head != tip and not _leads_on(archive, *sorted((head, tip))):
            yield Breach(head, tip)


def in_words(found: list[Breach]) -> str:
    more = [f"So it is with {len(found) - MOST_NAMED:,} more."] if len(found) > MOST_NAMED else []
    return " ".join([*map(str, found[:MOST_NAMED]), *more])


def _leads_on(archive: Archive, earlier: Tip, later: Tip) -> bool:
    try:
        for link in archive.links(earlier.stream, earlier.version, later.version):
            earlier = extended(earlier, link.topic, link.state)
    except Unreadable:
        return False
    return earlier == later
