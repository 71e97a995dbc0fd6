"""The sessions of people who signed in with a password, each known by the digest of its secret."""

from contextlib import suppress
from datetime import datetime

from register.kernel.errors import Unavailable
from register.store.database import Database

IDLE_SECONDS = 12 * 3600  # a whole shift with the link down
LIFE_SECONDS = 24 * 3600
NOTE_USE_AFTER_SECONDS = 300  # so that few requests write


def begin(database: Database, digest: str, staff_id: str, stamp: str, token_digest: str, now: datetime) -> None:
    at = int(now.timestamp())
    database.query("DELETE FROM sessions WHERE began_at <= ?", [at - LIFE_SECONDS])
    sql = "INSERT INTO sessions VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING"
    database.query(sql, [digest, staff_id, stamp, token_digest, at, at])


def use(database: Database, digest: str, now: datetime) -> str | None:
    """The digest of the token for which the session stands, or None if it has ended."""
    at = int(now.timestamp())
    sql = """SELECT token_digest, used_at FROM sessions JOIN passwords USING (staff_id, stamp)
        WHERE digest = ? AND used_at > ? AND began_at > ?"""
    for token_digest, used_at in database.query(sql, [digest, at - IDLE_SECONDS, at - LIFE_SECONDS]):
        if at - used_at >= NOTE_USE_AFTER_SECONDS:
            with suppress(Unavailable), database.disposable() as writing:  # the desk can be read with the disk full
                writing.query("UPDATE sessions SET used_at = ? WHERE digest = ?", [at, digest])
        return str(token_digest)
    return None


def end(database: Database, digest: str) -> None:
    database.query("DELETE FROM sessions WHERE digest = ?", [digest])


def end_all(database: Database, staff_id: str) -> None:
    database.query("DELETE FROM sessions WHERE staff_id = ?", [staff_id])
