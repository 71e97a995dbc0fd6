"""Tokens: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from typing import Literal

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.kernel.vocabulary import UNREAD, TokenClass
from register.section.model.changes import Source, with_end, with_train
from register.section.model.facts import ControlFact, SectionFact, TrainFact
from register.section.model.state import LooseToken, Section


def _token_placed(s: Section, number: int, station: str | None, loose: LooseToken | None = None) -> Section:
    """Takes a token from wherever it is, and leaves it in an instrument or loose."""
    for end in s.ends:
        if end.station == station:
            s = with_end(s, end.station, tokens=tuple(sorted({*end.tokens, number})))
        elif number in end.tokens:
            s = with_end(s, end.station, tokens=tuple([token for token in end.tokens if token != number]))
    others = tuple([token for token in s.loose_tokens if token.number != number])
    return replace(s, loose_tokens=(*others, loose) if loose else others)


@dataclass(frozen=True)
class TokenDrawn(TrainFact, topic="token_drawn"):
    token: int
    token_class: TokenClass
    balance: int

    def apply(self, s: Section, by: Source) -> Section:
        s = _token_placed(s, self.token, None, LooseToken(self.token, "out", self.row, by.station))
        return with_train(s, self.row, lambda m: replace(m, token=self.token))


@dataclass(frozen=True)
class TokenRead(ControlFact, topic="token_read"):
    """The number of the token that was presumed drawn has become known."""

    token: int

    def apply(self, s: Section, by: Source) -> Section:
        if not (unread := s.loose_token(UNREAD)):
            return s
        s = _token_placed(_token_placed(s, UNREAD, None), self.token, None, replace(unread, number=self.token))
        return with_train(s, self.row, lambda m: replace(m, token=self.token))


@dataclass(frozen=True)
class TokenDelivered(TrainFact, topic="token_delivered"):
    token: int
    memo: str | None = None

    def apply(self, s: Section, by: Source) -> Section:
        return with_train(s, self.row, lambda m: replace(m, token_delivered=True))


@dataclass(frozen=True)
class TokenNumberRepeated(TrainFact, topic="token_number_repeated"):
    token: int


@dataclass(frozen=True)
class TokenInserted(ControlFact, topic="token_inserted"):
    """Its row may already have been counted out by telephone."""

    token: int
    balance: int

    def apply(self, s: Section, by: Source) -> Section:
        # One that was presumed to go back unread may have been read since.
        token = self.token or (s.token_out.number if s.token_out else UNREAD)
        s = _token_placed(s, token, by.station if token else None)
        return with_train(s, self.row, lambda m: replace(m, token_delivered=False))


@dataclass(frozen=True)
class TokenAccountedFor(ControlFact, Reasoned, topic="token_accounted_for"):
    token: int
    status: Literal["secured", "damaged", "lost"]
    reason: str | None = None

    def apply(self, s: Section, by: Source) -> Section:
        s = _token_placed(s, self.token, None, LooseToken(self.token, self.status))
        return with_train(s, self.row, lambda m: replace(m, token_delivered=False))


@dataclass(frozen=True)
class TokenAdded(SectionFact, Reasoned, topic="token_added"):
    token: int
    station: str
    reason: str
    balance: int

    def apply(self, s: Section, by: Source) -> Section:
        return _token_placed(s, self.token, self.station)


@dataclass(frozen=True)
class TokenRemoved(SectionFact, Reasoned, topic="token_removed"):
    token: int
    status: Literal["damaged", "lost", "withdrawn"]
    reason: str
    station: str | None  # None where it was in neither instrument
    balance: int | None

    def apply(self, s: Section, by: Source) -> Section:
        return _token_placed(s, self.token, None, LooseToken(self.token, self.status))


@dataclass(frozen=True)
class TokensMoved(SectionFact, Reasoned, topic="tokens_moved"):
    tokens: tuple[int, ...]
    station: str  # where they went
    reason: str
    balance: int

    def apply(self, s: Section, by: Source) -> Section:
        for token in self.tokens:
            s = _token_placed(s, token, self.station)
        return s


@dataclass(frozen=True)
class TokensCounted(SectionFact, topic="tokens_counted"):
    tokens: tuple[int, ...]
    missing: tuple[int, ...]  # the register had them in this instrument. They count as lost until they are found
    extra: tuple[int, ...]

    def apply(self, s: Section, by: Source) -> Section:
        for token in sorted(set(s.end(by.station).tokens) - set(self.tokens)):
            s = _token_placed(s, token, None, LooseToken(token, "lost"))
        for token in self.tokens:
            s = _token_placed(s, token, by.station)
        return s
