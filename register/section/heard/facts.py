"""Heard steps and the journal's accounts: what is recorded, and what each fact changes."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from register.kernel.event import Event, OfTrain, Reasoned, Violation, row_of, train_of
from register.kernel.immutable import replace
from register.kernel.vocabulary import PnPurpose
from register.section.entries.facts import NoteMade
from register.section.model.changes import (
    Source,
    in_hand,
    line_in_use,
    toggled,
    with_end,
    with_held,
    with_movement,
    with_train,
)
from register.section.model.facts import ControlFact, Paperwork, TrainFact
from register.section.model.movement import Block, Movement
from register.section.model.state import HeardStep, Section
from register.section.private_numbers.facts import GivesPn
from register.section.running.facts import CameOut
from register.section.running_lines.facts import with_road

# A station that stays silent for days must not make the state grow. Older steps can still be confirmed by a journal.
MOST_UNCONFIRMED = 400
Difference = Literal["pn", "token", "complete", "time"]


def _answered(s: Section, entries: Collection[int]) -> Section:
    return replace(s, unconfirmed=tuple([each for each in s.unconfirmed if each.entry not in entries]))


@dataclass(frozen=True)
class StepsAnswered(ControlFact):
    STANDS_ALONE = True

    entries: tuple[int, ...]
    filed_at: tuple[datetime, ...]  # of each

    def apply(self, s: Section, by: Source) -> Section:
        return _answered(s, self.entries)


@dataclass(frozen=True)
class StepsConfirmed(StepsAnswered, topic="steps_confirmed"):
    pass


@dataclass(frozen=True)
class StepsDisputed(StepsAnswered, Reasoned, topic="steps_disputed"):
    reason: str


@dataclass(frozen=True)
class ArrivalDenied(TrainFact, topic="arrival_denied"):
    """The station that a train was said to have come into complete says otherwise, so the train is inside."""

    sender: str
    incomplete: bool = False  # part of it has come in

    def apply(self, s: Section, by: Source) -> Section:
        past = next((each for each in s.last_trains if each.row == self.row), None)
        if not s.movement(self.row):
            line, entered_at = s.shared_line or self.sender, past.entered_at if past else by.at
            receiver = s.layout.other(self.sender)
            s = with_movement(
                s,
                Movement(
                    self.row, self.sender, receiver, train=self.train, line=line, category=None, entered_at=entered_at
                ),
            )
        portions = frozenset({by.station} if self.incomplete else ())

        def inside(m: Movement) -> Movement:
            m = replace(m, numbers=tuple(number for number in m.numbers if number.purpose == "line_clear"))
            m = replace(m, signalled=m.signalled - {"train_out"}, consented=False, release_ends_at=None)
            return replace(
                m, place="inside", incomplete_at=by.station if self.incomplete else None, portions_at=portions
            )

        s = replace(with_train(s, self.row, inside), last_trains=tuple(x for x in s.last_trains if x.row != self.row))
        if past and past.road and not self.incomplete:
            s = with_road(s, self.row, by.station, past.road)
        return line_in_use(s, s.shared_line or self.sender)


@dataclass(frozen=True)
class AccountGiven(ControlFact, topic="account_given"):
    """A journal's account of a step that the record already had. The step counts once, and both accounts are kept."""

    IS_ACTION = False
    STANDS_ALONE = True

    entry: int
    stated: dict[str, Any]  # as it was sent, in the contract's field names
    differences: tuple[Difference, ...]
    first_hand: bool  # it is from the station whose step it was
    purpose: PnPurpose | None = None  # where it tells of a Private Number that its own station gave

    def apply(self, s: Section, by: Source) -> Section:
        if not (self.first_hand and s.unconfirmed):
            return s
        s = _answered(s, (self.entry,))
        # Once it has answered for all that was heard of it, the station is in touch and logs its own controls.
        if any(each.station == by.station for each in s.unconfirmed) or not s.end(by.station).spoken_for:
            return s
        rows: list[Movement | Block] = [*s.movements, *s.blocks]
        for held in rows:
            s = with_held(s, replace(held, spoken_for=held.spoken_for - {by.station}))
        return with_end(s, by.station, spoken_for=False)


@dataclass(frozen=True)
class EntryUnreconciled(Paperwork, OfTrain, topic="entry_unreconciled"):
    """A journal's entry that the rules, the roster or the limits on time do not allow. It is kept as it was stated."""

    train: str | None
    stated: dict[str, Any]
    violations: tuple[Violation, ...]


@dataclass(frozen=True)
class PaperRegisterSet(Paperwork, topic="paper_register_set"):
    station: str
    on_paper: bool

    def apply(self, s: Section, by: Source) -> Section:
        return with_end(s, self.station, on_paper=self.on_paper)


def own_pn(event: Event) -> tuple[int, PnPurpose] | None:
    """The Private Number that the event's author took from the station's own sheet."""
    fact = event.fact
    if isinstance(fact, GivesPn) and not event.heard_by:
        return fact.pn, fact.PURPOSE
    return (fact.stated["pn"], fact.purpose) if isinstance(fact, AccountGiven) and fact.purpose else None


def attributed(s: Section, event: Event) -> Section:
    """Notes whose word an entry is. `s` is the section with the entry's own fact applied."""
    station, heard, row = event.station or "", event.heard_by is not None, row_of(event.fact)
    end, held = s.end(station), in_hand(s, row)
    if end.spoken_for != heard and not isinstance(event.fact, NoteMade):
        s = with_end(s, station, spoken_for=heard)
    if held and (station in held.spoken_for) != heard:
        s = with_held(s, held := replace(held, spoken_for=toggled(held.spoken_for, station, heard)))
    if not heard:
        return s
    if held and not event.presumed:
        s = with_held(s, replace(held, heard_between=((held.heard_between or (event.at,))[0], event.at)))
    if isinstance(event.fact, GivesPn):
        s = with_end(s, station, last_pn_secret=False)
    brought_out = isinstance(event.fact, CameOut) and event.fact.complete
    if end.on_paper or (event.presumed and not brought_out):
        return s
    sender = held.sender if held else None
    step = HeardStep(event.originator_version, event.filed_at, station, row, train_of(event.fact), brought_out, sender)
    step = replace(step, aliases=held.aliases) if isinstance(held, Movement) and held.aliases else step
    return replace(s, unconfirmed=(*s.unconfirmed[1 - MOST_UNCONFIRMED :], step))
