"""Tokens: what is recorded, and what each fact changes."""

from dataclasses import dataclass
from typing import Literal

from register.kernel.event import Reasoned
from register.kernel.immutable import replace
from register.kernel.vocabulary import TokenClass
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
        return with_train(
            _token_placed(s, self.token, by.station), self.row, lambda m: replace(m, token_delivered=False)
        )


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
