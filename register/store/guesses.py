"""Allowances of wrong guesses, which all servers share. Each is a leaky bucket, so no wait is longer than one drip."""

from datetime import datetime
from typing import NamedTuple

from register.store.database import Database

# A debt that is too large to be possible was run up before the clock was put back, and is forgiven.
_SPEND = """INSERT INTO guesses VALUES (?, ?) ON CONFLICT (key) DO UPDATE
    SET clear_at = CASE WHEN guesses.clear_at BETWEEN ? AND ? THEN guesses.clear_at + ? ELSE excluded.clear_at END
    WHERE guesses.clear_at NOT BETWEEN ? AND ? RETURNING 1"""


class Allowance(NamedTuple):
    key: str
    at_once: int
    seconds_each: int


def spend(database: Database, allowance: Allowance, now: datetime) -> bool:
    """Takes one guess, if one is left. One statement takes it, so guesses that arrive together are all counted."""
    at, (key, at_once, each) = int(now.timestamp()), allowance
    spent, most = at + (at_once - 1) * each + 1, at + (at_once + 1) * each
    if database.query("SELECT 1 FROM guesses WHERE key = ? AND clear_at BETWEEN ? AND ?", [key, spent, most]):
        return False  # without SQLite's write lock, for which the stations would have to wait
    return bool(database.query(_SPEND, [key, at + each, at, most, each, spent, most]))


def refund(database: Database, allowance: Allowance) -> None:
    database.query("UPDATE guesses SET clear_at = clear_at - ? WHERE key = ?", [allowance.seconds_each, allowance.key])


def forget_old(database: Database, now: datetime) -> None:
    database.query("DELETE FROM guesses WHERE clear_at <= ?", [int(now.timestamp())])
