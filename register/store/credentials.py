"""Password hashes and the digests of enrolment codes, which are kept outside the event chain."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from register.store.database import Database


class Password(NamedTuple):
    hash: str
    stamp: str


def password_of(database: Database, staff_id: str) -> Password | None:
    rows = database.query("SELECT hash, stamp FROM passwords WHERE staff_id = ?", [staff_id])
    return Password(*rows[0]) if rows else None


def with_passwords(database: Database) -> set[str]:
    return {staff_id for (staff_id,) in database.query("SELECT staff_id FROM passwords")}


def with_codes(database: Database, now: datetime) -> set[str]:
    rows = database.query("SELECT staff_id FROM enrolment_codes WHERE expires_at > ?", [int(now.timestamp())])
    return {staff_id for (staff_id,) in rows}


def keep_codes(database: Database, digests: Mapping[str, str], expires: datetime) -> None:
    """Each replaces that person's earlier code."""
    with database.transaction() as writing:
        writing.many(
            """INSERT INTO enrolment_codes VALUES (?, ?, ?)
            ON CONFLICT (staff_id) DO UPDATE SET digest = excluded.digest, expires_at = excluded.expires_at""",
            [(*each, int(expires.timestamp())) for each in digests.items()],
        )


def has_code(database: Database, staff_id: str, digest: str, now: datetime) -> bool:
    sql = "SELECT 1 FROM enrolment_codes WHERE staff_id = ? AND digest = ? AND expires_at > ?"
    return bool(database.query(sql, [staff_id, digest, int(now.timestamp())]))


def redeem_code(database: Database, staff_id: str, digest: str, new: Password) -> bool:
    """False if another request used the code first."""
    with database.transaction() as writing:
        sql = "DELETE FROM enrolment_codes WHERE staff_id = ? AND digest = ? RETURNING 1"
        if not writing.query(sql, [staff_id, digest]):
            return False
        sql = """INSERT INTO passwords VALUES (?, ?, ?)
            ON CONFLICT (staff_id) DO UPDATE SET hash = excluded.hash, stamp = excluded.stamp"""
        writing.query(sql, [staff_id, *new])
        return True


def replace_password(database: Database, staff_id: str, old: Password, new: Password) -> bool:
    """False if the old one has been changed or removed meanwhile."""
    sql = "UPDATE passwords SET hash = ?, stamp = ? WHERE staff_id = ? AND stamp IN (?, ?) RETURNING 1"
    return bool(database.query(sql, [*new, staff_id, old.stamp, new.stamp]))


def remove_password(database: Database, staff_id: str) -> None:
    """And any code with which another could be set."""
    with database.transaction() as writing:
        for table in ("enrolment_codes", "passwords"):
            writing.query(f"DELETE FROM {table} WHERE staff_id = ?", [staff_id])
