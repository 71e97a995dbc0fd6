"""Signs checkpoints of the streams as they now stand."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from projections.sealing.checkpoint import Checkpoint, Tip
from projections.sealing.keys import key_id, load_private_key
from register.kernel.clock import Clock
from register.kernel.errors import NotFound, Unreadable
from register.store.archive import Archive

logger = logging.getLogger(__name__)


class NoSigningKey(NotFound):
    """This installation has no key to sign with."""


@dataclass(frozen=True)
class Notary:
    """The key is read at each use, so one that is put in place or replaced needs no restart."""

    archive: Archive
    clock: Clock
    key_file: Path | None = None

    def key(self) -> Ed25519PrivateKey:
        try:
            if self.key_file:
                return load_private_key(self.key_file)
        except Unreadable as error:
            if not isinstance(error.__cause__, FileNotFoundError):
                raise
        raise NoSigningKey("There is no signing key. Name the one that `tsr init` made with --signing-key.")

    def checkpoint(self, streams: Iterable[str]) -> Checkpoint:
        """For a page, which must print whatever has become of the key: without one it says UNSIGNED."""
        unsigned = self.unsigned(streams)
        try:
            return signed(unsigned, self.key())
        except NoSigningKey:
            return unsigned
        except Unreadable as error:
            logger.warning("A checkpoint went unsigned: %s", error)
            return unsigned

    def signed(self, streams: Iterable[str]) -> Checkpoint:
        key = self.key()
        return signed(self.unsigned(streams), key)

    def unsigned(self, streams: Iterable[str]) -> Checkpoint:
        """Empty streams are left out."""
        last = self.archive.recorder.select_events
        links = (link for stream in sorted(set(streams)) for link in last(stream, desc=True, limit=1))
        tips = tuple(Tip(link.originator_id, link.originator_version, link.hash) for link in links)
        return Checkpoint(self.clock().astimezone(UTC).replace(microsecond=0), tips)


def signed(checkpoint: Checkpoint, key: Ed25519PrivateKey) -> Checkpoint:
    return replace(checkpoint, key_id=key_id(key.public_key()), signature=key.sign(checkpoint.message))
