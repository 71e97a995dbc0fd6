"""Slowing down guesses, in such a way that a guesser spends nothing that the real person needs."""

import hmac
from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import IPv6Address, ip_address
from threading import BoundedSemaphore, Lock
from typing import NamedTuple

from werkzeug.exceptions import TooManyRequests

from api.tokens import digest
from register.kernel.message import say
from register.store import credentials, guesses
from register.store.guesses import Allowance
from register.store.ledger import Ledger

LONGEST_WAIT_SECONDS = 60
MOST_IN_LINE = 8
# One hash at a time for known places and one for the rest, so a flood neither fills the memory nor holds up a desk.
_LINES = {is_known: (BoundedSemaphore(MOST_IN_LINE), Lock()) for is_known in (True, False)}


class Source(NamedTuple):
    """Where an attempt comes from."""

    address: str
    device: str = ""  # a random name that the browser keeps for this person
    proof: str = ""  # that they have signed in from that device before
    desk: str | None = None  # the station whose master on duty is handing over to them


def proof_for(device: str, password: credentials.Password) -> str:
    return hmac.new(password.stamp.encode(), device.encode(), "sha256").hexdigest()[:32]


@contextmanager
def attempt(ledger: Ledger, staff_id: str, source: Source) -> Iterator[credentials.Password | None]:
    """Gives the stored password, and a turn to hash. It counts as a wrong guess if the block raises."""
    database = ledger.archive.database
    stored = credentials.password_of(database, staff_id)
    is_proven = stored and hmac.compare_digest(proof_for(source.device, stored).encode(), source.proof.encode())
    place = f"desk {source.desk}" if source.desk else f"device {source.device}" if is_proven else None
    spent = [_spend(ledger, choices) for choices in _allowances(staff_id, place, _network(source.address))]
    line, turn = _LINES[place is not None]
    if has_room := line.acquire(blocking=False):
        try:
            guesses.forget_old(database, ledger.clock())
            with turn:
                yield stored
        finally:
            line.release()
    for allowance in spent:
        guesses.refund(database, allowance)
    if not has_room:
        raise TooManyRequests(str(say("Many people are signing in. Try again in a moment.")), retry_after=2)


def _allowances(staff_id: str, place: str | None, network: str) -> list[list[Allowance]]:
    """An attempt takes one guess from each list, out of the first allowance in it that has any left."""
    if place:
        return [[Allowance(digest(f"{place}\n{staff_id}"), 10, LONGEST_WAIT_SECONDS)]]
    return [
        [Allowance(digest(f"from {network}"), 30, 10)],
        [
            Allowance(digest(f"from {network}\n{staff_id}"), 3, 3600),  # which nobody elsewhere can spend
            Allowance(digest(f"anywhere\n{staff_id}"), 5, LONGEST_WAIT_SECONDS),
        ],
    ]


def _spend(ledger: Ledger, choices: list[Allowance]) -> Allowance:
    for allowance in choices:
        if guesses.spend(ledger.archive.database, allowance, ledger.clock()):
            return allowance
    wait = choices[-1].seconds_each
    words = say("There have been too many wrong attempts. Try again in {seconds} seconds.", seconds=wait)
    raise TooManyRequests(str(words), retry_after=wait)


def _network(address: str) -> str:
    """One subscriber has a whole IPv6 /64."""
    try:
        parsed = ip_address(address)
    except ValueError:
        return address
    if isinstance(parsed, IPv6Address):
        return str(parsed.ipv4_mapped or parsed.packed[:8].hex())
    return address
