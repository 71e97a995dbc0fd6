"""The token account of one instrument, with the tally of the whole section at each midnight (BWM A 7.7)."""

from datetime import date, timedelta

from projections.registers.entries import Corrections, Entry, Written
from projections.registers.listing import AUTHOR, Field, Item, Listing, entered
from projections.registers.remarks import words_for
from projections.registers.scope import Scope
from projections.registers.walk import period_span, walk
from projections.wording.choices import choice
from register.catalogue import facts as f
from register.kernel.errors import NotFound
from register.kernel.event import Fact
from register.kernel.message import Message, joined, listed, say
from register.kernel.vocabulary import UNREAD, token_in_words

LOW_BALANCE = 6
FIELDS = (
    Field("time", say("Time"), 30),
    Field("kind", say("Entry"), 45, is_code=True),
    Field("train", say("Train")),
    Field("tokens", say("Token numbers"), 130),
    Field("change", say("In or out"), 30),
    Field("balance", say("Balance"), 30),
    Field("remarks", say("Remarks"), 190),
    Field("other_balance", ""),
    Field("elsewhere", ""),
    Field("total", ""),
    *AUTHOR,
)
_KINDS: dict[type[Fact], str] = {
    f.TokenDrawn: "drawn",
    f.TokenRead: "drawn",
    f.TokenInserted: "inserted",
    f.TokensCounted: "counted",
    f.TokenAdded: "added",
    f.TokenRemoved: "removed",
    f.TokensMoved: "moved",
    f.TokenAccountedFor: "accounted_for",
    f.SectionAmended: "settings",
}


def token_account(scope: Scope) -> Listing:
    if not (classes := [layout.token_class for layout in scope.layouts if layout.token_class]):
        raise NotFound(say("The instruments of section {section} hold no tokens.", section=scope.layout.id))
    period, corrections = scope.period, Corrections(scope.period, scope.layout.id)
    entries = (e for e in walk(corrections, period_span(corrections)) if type(e.fact) in _KINDS and e.day in period)
    items, drawn = [], dict[int | None, Entry]()
    for entry in entries:
        if isinstance(entry.fact, f.TokenDrawn):
            drawn[entry.row] = entry
        if item := _movement(entry, scope):
            is_read = isinstance(entry.fact, f.TokenRead)
            items.append(_as_presumed(item, entry, drawn.get(entry.row, entry)) if is_read else item)
    items += [item for day in period.days if period.has_ended(day) and (item := _tally(day, scope))]
    items.sort(key=lambda item: item.day)
    opening, closing = (
        scope.before_midnight(day).end(scope.station).tokens for day in (period.first - timedelta(days=1), period.last)
    )
    summary = {"token_class": classes[-1], "opening": list(opening), "closing": list(closing)}
    above = say("Class {token_class}. Balance brought forward {held}", token_class=listed(classes), held=_held(opening))
    return Listing(FIELDS, items, summary, above, say("Balance at the close {held}", held=_held(closing)))


def _held(tokens: tuple[int, ...]) -> Message:
    return say("{balance}: {tokens}", balance=len(tokens), tokens=joined(tokens, ", ") or say("none"))


def _movement(entry: Entry, scope: Scope) -> Item | None:
    """It is in this account if it changed this instrument, or concerns a token that is in neither."""
    before, after = (set(section.end(scope.station).tokens) for section in (entry.before, entry.after))
    other, fact = scope.layout.other(scope.station), entry.fact
    if isinstance(fact, f.SectionAmended):
        held = {"tokens": sorted(before ^ after), "change": len(after) - len(before), "balance": len(after)}
        changed = fact.tokens is not None or entry.before.layout.token_class != entry.layout.token_class
        return entered(entry, True, kind="settings", remarks=words_for(entry, scope), **held) if changed else None
    if before == after and entry.before.end(other).tokens != entry.after.end(other).tokens:
        return None
    if vars(fact).get("token") == UNREAD and before == after:  # it is entered once its number has been read
        return None
    if isinstance(fact, f.TokensCounted):
        found = {"tokens": sorted(after), "change": len(after) - len(before), "balance": len(after)}
        return (
            entered(entry, before != after, kind="counted", remarks=words_for(entry, scope), **found)
            if before != after or entry.station == scope.station
            else None
        )
    kind = _KINDS[type(fact)]
    if isinstance(fact, f.TokenAccountedFor | f.TokenRemoved):
        kind = fact.status if isinstance(fact, f.TokenAccountedFor) else f"removed_{fact.status}"
    tokens = sorted(before ^ after) or [vars(fact)["token"]]
    red = kind not in ("drawn", "inserted") or bool(entry.after.suspensions)
    change = len(after) - len(before)
    return entered(entry, red, kind=kind, tokens=tokens, change=change, balance=len(after), remarks=entry.said)


def _as_presumed(item: Item, read: Entry, drawn: Entry) -> Item:
    """Whoever read a token's number did not log its drawing."""
    words = say("Its number was logged by {name}", name=read.author)
    time = drawn.time if drawn.day == read.day else read.time
    values = {**item.values, "time": time, "by": None, "name": say("Presumed"), "remarks": words}
    return Item(item.day, values, sorted({*drawn.versions, *item.events}), item.red)


def _tally(day: date, scope: Scope) -> Item | None:
    if not (section := scope.before_midnight(day)).layout.token_class:
        return None
    here, there = section.end(scope.station), section.end(scope.layout.other(scope.station))
    loose = section.loose_tokens
    total = len(here.tokens) + len(there.tokens) + len(loose)
    words = say("{here} here, {there} at {other}[, {loose}]: {total} in all.[ {advice}]").given(
        here=len(here.tokens),
        there=len(there.tokens),
        other=there.station,
        total=total,
        loose=joined(
            (say("token {token} {status}", token=token_in_words(t.number), status=choice(t.status)) for t in loose),
            ", ",
        ),
        advice=say("The balance is low: advise the Signal Inspector.") if len(here.tokens) <= LOW_BALANCE else None,
    )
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
