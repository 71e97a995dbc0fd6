"""Where each token is."""

from register.kernel.immutable import replace
from register.section import facts as f
from register.section.evolve.changes import Source, on, with_end, with_row
from register.section.state import (
    LooseToken,
    Section,
)


def _token_placed(s: Section, number: int, station: str | None, loose: LooseToken | None = None) -> Section:
    """Takes a token from wherever it is, and leaves it in an instrument or loose."""
    for end in s.ends:
        if end.station == station:
            s = with_end(s, end.station, tokens=tuple(sorted({*end.tokens, number})))
        elif number in end.tokens:
            s = with_end(s, end.station, tokens=tuple([token for token in end.tokens if token != number]))
    others = tuple([token for token in s.loose_tokens if token.number != number])
    return replace(s, loose_tokens=(*others, loose) if loose else others)


@on
def _token_drawn(s: Section, fact: f.TokenDrawn, by: Source) -> Section:
    s = _token_placed(s, fact.token, None, LooseToken(fact.token, "out", fact.row))
    return with_row(s, fact.row, token=fact.token)


@on
def _token_delivered(s: Section, fact: f.TokenDelivered, by: Source) -> Section:
    return with_row(s, fact.row, token_delivered=True)


@on
def _token_inserted(s: Section, fact: f.TokenInserted, by: Source) -> Section:
    return with_row(_token_placed(s, fact.token, by.station), fact.row, token_delivered=False)


@on
def _token_accounted_for(s: Section, fact: f.TokenAccountedFor, by: Source) -> Section:
    s = _token_placed(s, fact.token, None, LooseToken(fact.token, fact.status))
    return with_row(s, fact.row, token_delivered=False)


@on
def _token_added(s: Section, fact: f.TokenAdded, by: Source) -> Section:
    return _token_placed(s, fact.token, fact.station)


@on
def _token_removed(s: Section, fact: f.TokenRemoved, by: Source) -> Section:
    return _token_placed(s, fact.token, None, LooseToken(fact.token, fact.status))


@on
def _tokens_moved(s: Section, fact: f.TokensMoved, by: Source) -> Section:
    for token in fact.tokens:
        s = _token_placed(s, token, fact.station)
    return s
