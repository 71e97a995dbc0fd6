"""The token account of one instrument, with the tally of the whole section at each midnight (BWM A 7.7)."""

from datetime import date, timedelta

from projections.registers.entries import Corrections, Entry, Written
from projections.registers.listing import AUTHOR, Field, Item, Listing, entered
from projections.registers.scope import Scope
from projections.registers.walk import period_span, walk
from projections.registers.wording import listed
from register.catalogue import facts as f
from register.kernel.errors import NotFound
from register.kernel.event import Fact

LOW_BALANCE = 6
FIELDS = (
    Field("time", "Time", 30),
    Field("kind", "Entry", 45, is_code=True),
    Field("train", "Train"),
    Field("tokens", "Token numbers", 130),
    Field("change", "In or out", 30),
    Field("balance", "Balance", 30),
    Field("remarks", "Remarks", 190),
    Field("other_balance", ""),
    Field("elsewhere", ""),
    Field("total", ""),
    *AUTHOR,
)
_KINDS: dict[type[Fact], str] = {
    f.TokenDrawn: "drawn",
    f.TokenInserted: "inserted",
    f.TokenAdded: "added",
    f.TokenRemoved: "removed",
    f.TokensMoved: "moved",
    f.TokenAccountedFor: "accounted_for",
}


def token_account(scope: Scope) -> Listing:
    if not scope.layout.token_class:
        raise NotFound(f"The instruments of section {scope.layout.id} hold no tokens.")
    period, corrections = scope.period, Corrections(scope.period, scope.layout.id)
    entries = (e for e in walk(corrections, period_span(corrections)) if type(e.fact) in _KINDS and e.day in period)
    items = [item for entry in entries if (item := _movement(entry, scope))]
    items += [_tally(day, scope) for day in period.days if period.has_ended(day)]
    items.sort(key=lambda item: item.day)
    opening, closing = (
        scope.before_midnight(day).end(scope.station).tokens for day in (period.first - timedelta(days=1), period.last)
    )
    summary = {"token_class": scope.layout.token_class, "opening": list(opening), "closing": list(closing)}
    above = f"Class {scope.layout.token_class}. Balance brought forward {len(opening)}: {listed(opening) or 'none'}"
    return Listing(FIELDS, items, summary, above, f"Balance at the close {len(closing)}: {listed(closing) or 'none'}")


def _movement(entry: Entry, scope: Scope) -> Item | None:
    """It is in this account if it changed this instrument, or concerns a token that is in neither."""
    before, after = (set(section.end(scope.station).tokens) for section in (entry.before, entry.after))
    other, fact = scope.layout.other(scope.station), entry.fact
    if before == after and entry.before.end(other).tokens != entry.after.end(other).tokens:
        return None
    kind = _KINDS[type(fact)]
    if status := getattr(fact, "status", None):
        kind = status if isinstance(fact, f.TokenAccountedFor) else f"removed_{status}"
    tokens = sorted(before ^ after) or [vars(fact)["token"]]
    red = kind not in ("drawn", "inserted") or bool(entry.after.suspensions)
    change = len(after) - len(before)
    return entered(entry, red, kind=kind, tokens=tokens, change=change, balance=len(after), remarks=entry.said)


def _tally(day: date, scope: Scope) -> Item:
    section = scope.before_midnight(day)
    here, there = section.end(scope.station), section.end(scope.layout.other(scope.station))
    loose = section.loose_tokens
    total = len(here.tokens) + len(there.tokens) + len(loose)
    counts = [f"{len(here.tokens)} here", f"{len(there.tokens)} at {there.station}"]
    words = f"{listed([*counts, *(f'token {token.number} {token.status}' for token in loose)])}: {total} in all."
    if len(here.tokens) <= LOW_BALANCE:
        words += " The balance is low: advise the Signal Inspector."
    values = {
        "time": Written(scope.period.record.bounds(day)[1]),
        "kind": "midnight_tally",
        "tokens": list(here.tokens),
        "balance": len(here.tokens),
        "other_balance": len(there.tokens),
        "elsewhere": {str(token.number): token.status for token in loose},
        "total": total,
        "remarks": words,
    }
    return Item(day, values, ruled=True)
