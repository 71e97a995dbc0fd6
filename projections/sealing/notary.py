"""Signs checkpoints of the streams as they now stand, unless they do not extend what it has signed before."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from projections.sealing.checkpoint import Checkpoint, Tip
from projections.sealing.extension import Breach, breaches, empty, in_words
from projections.sealing.keys import key_id, load_private_key
from projections.sealing.memory import Memory, MemoryUnusable, open_memory
from register.kernel.clock import Clock
from register.kernel.errors import Conflict, NotFound, Unavailable, Unreadable
from register.restores import RESTORES
from register.store.archive import Archive

ATTEMPTS = 20  # each one that is lost was won by another signer
# One statement, so that the heads are of one instant. It steps from name to name, so history does not slow it.
_EVERY_HEAD = """WITH RECURSIVE names (name) AS (
        SELECT min(originator_id) FROM stored_events UNION ALL
        SELECT (SELECT min(originator_id) FROM stored_events WHERE originator_id > name)
        FROM names WHERE name IS NOT NULL
    ) SELECT originator_id, originator_version, hash, id FROM stored_events WHERE id IN (
        SELECT (SELECT id FROM stored_events WHERE originator_id = name ORDER BY originator_version DESC LIMIT 1)
        FROM names)"""
logger = logging.getLogger(__name__)


class NoSigningKey(NotFound):
    """This installation has no key to sign with."""


class Refused(Conflict):
    """To sign would be to vouch for two histories."""

    def __init__(self, found: list[Breach]) -> None:
        super().__init__(
            "does_not_extend",
            f"Nothing was signed, since the record does not extend what was signed before. {in_words(found)} "
            "If this is an old copy, use the live database. If a backup was restored in its place, declare that with "
            "`tsr declare-restore`. Otherwise the record has been changed: keep it as it is with `tsr backup`.",
        )


class Whole(NamedTuple):
    checkpoint: Checkpoint  # of every stream
    through: int  # the id of the last event that it covers


@dataclass(frozen=True)
class Notary:
    """The key and the memory are opened at each use, so putting either in place needs no restart."""

    archive: Archive
    clock: Clock
    key_file: Path | None = None
    memory_place: str | None = None

    @property
    def memory(self) -> str:
        return self.memory_place or f"{self.key_file}.signed"

    def key(self) -> Ed25519PrivateKey:
        try:
            if self.key_file:
                return load_private_key(self.key_file)
        except Unreadable as error:
            if not isinstance(error.__cause__, FileNotFoundError):
                raise
        raise NoSigningKey("There is no signing key. Name the one that `tsr init` made with --signing-key.")

    def hindrance(self) -> str | None:
        """Why nothing could be signed, if the key or the memory cannot be had. It begins a memory if there is none."""
        try:
            self.key()
            with open_memory(self.memory):
                return None
        except (NoSigningKey, Unreadable, Unavailable) as error:
            return str(error)

    def now(self) -> datetime:
        """A checkpoint's time is read before its heads, so it holds all that was stored by then."""
        return self.clock().astimezone(UTC).replace(microsecond=0)

    def unsigned(self, streams: Iterable[str]) -> Checkpoint:
        """Of those streams and of any declared restores. Empty streams are left out."""
        now, last = self.now(), self.archive.recorder.select_events
        links = (link for stream in sorted({*streams, RESTORES}) for link in last(stream, desc=True, limit=1))
        return Checkpoint(now, tuple(Tip(link.originator_id, link.originator_version, link.hash) for link in links))

    def whole(self) -> Whole:
        """Not yet signed."""
        now, rows = self.now(), sorted(self.archive.database.query(_EVERY_HEAD))
        return Whole(Checkpoint(now, tuple(Tip(*row[:3]) for row in rows)), max((row[3] for row in rows), default=0))

    def checkpoint(self, streams: Iterable[str]) -> Checkpoint:
        """It is UNSIGNED if the key or the memory cannot be had. Raises Refused."""
        unsigned = self.unsigned(asked := list(streams))
        try:
            return self.sign(unsigned, asked)
        except NoSigningKey:
            return unsigned
        except Refused as refusal:
            logger.error("%s", refusal)
            raise
        except (Unreadable, Unavailable) as error:
            logger.warning("A checkpoint went unsigned: %s", error)
            return unsigned

    def sign(self, checkpoint: Checkpoint, asked: Iterable[str] | None) -> Checkpoint:
        """The heads are remembered before they are signed, so a crash leaves no signature that is not remembered.

        A stream that was `asked` for, and that the checkpoint lacks, must never have been signed. None asks for all.
        """
        key, tips = self.key(), {tip.stream: tip for tip in checkpoint.tips}
        streams = None if asked is None else {*asked, *tips, RESTORES}
        with open_memory(self.memory) as memory:
            for _ in range(ATTEMPTS):
                if not (streams := self._remember(memory, tips, streams)):
                    return replace(checkpoint, key_id=key_id(key.public_key()), signature=key.sign(checkpoint.message))
        raise MemoryUnusable("Too many others are signing the same streams. Try again.")

    def lost(self, memory: Memory, streams: list[str] | None = None) -> list[Breach]:
        """The signed heads, of those streams or of all, that the record does not lead on from."""
        signed = memory.heads(streams and [*streams, RESTORES])
        tips = {tip.stream: tip for tip in (self.unsigned(streams) if streams else self.whole().checkpoint).tips}
        return list(breaches(self.archive, signed, (tips.get(each) or empty(each) for each in sorted(signed))))

    def _remember(self, memory: Memory, tips: dict[str, Tip], streams: set[str] | None) -> set[str]:
        """The hashing is done under no lock. Returns the streams that another signer moved on meanwhile."""
        signed = memory.heads(streams)
        held = [tips.get(each) or empty(each) for each in sorted(streams or {*signed, *tips})]
        if found := list(breaches(self.archive, signed, held)):
            raise Refused(found)
        if not (later := [tip for tip in held if tip.version > signed.get(tip.stream, empty("")).version]):
            return set()
        self.archive.database.confirm()  # or a failover could take back what was signed
        return {tip.stream for tip in memory.advance(later, signed)}
