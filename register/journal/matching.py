"""Finding, in the record, the step that a journal's entry is another account of."""

from collections import defaultdict
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from register.journal.timeline import Item, Pen, Timeline
from register.kernel.event import train_of
from register.kernel.vocabulary import UNREAD
from register.section.axle_counters.facts import AxleCounterReset
from register.section.controls.commands import TurnHandle
from register.section.entries.facts import EntryCorrected
from register.section.heard.facts import AccountGiven, Difference
from register.section.model.commands import Action
from register.section.tokens.facts import TokenRead

SAME_STEP_WITHIN = timedelta(minutes=15)
SAME_TIME_WITHIN = timedelta(minutes=2)
_WHICH = ("gate", "kind", "cause", "from")  # two steps that differ in one of these are two steps
_PARTICULARS: tuple[Difference, ...] = ("pn", "token", "complete")


def is_same_place(one: str | None, other: str | None) -> bool:
    return (one or "").casefold().split() == (other or "").casefold().split()


class Candidate(NamedTuple):
    item: Item
    differences: tuple[Difference, ...]
    is_likely: bool  # otherwise it is taken only if the entry cannot be a further step


class Matcher:
    """Each step in the record answers to one account from each end."""

    def __init__(self, timeline: Timeline, station: str | None) -> None:
        self._timeline, self._station = timeline, station
        entries = [item.entry for item in timeline.items]
        answered = {x.fact.entry for x in entries if isinstance(x.fact, AccountGiven) and x.writer == station}
        self._tokens = {x.fact.row: x.fact.token for x in entries if isinstance(x.fact, TokenRead) and not x.struck_by}
        self._unanswered: dict[tuple[str | None, str], list[Item]] = defaultdict(list)
        for item in timeline.items:
            if item.action and item.entry.originator_version not in answered:
                self._unanswered[item.entry.station, item.action.step].append(item)

    def best(self, action: Action, pen: Pen, place: int, reached: int) -> Candidate | None:
        """`place` is the entry's own by its time. The journal has accounted for the record up to `reached`."""
        actor = self._timeline.base.layout.other(pen.station or "") if action.heard else pen.station
        if not (items := self._unanswered.get((actor, action.step))):
            return None
        stated, ranked = action.as_json(), []
        held = self._in_hand(pen.at, place, reached)
        for item in items:
            gap = abs(item.entry.at - pen.at)
            # A presumed step is timed when it was needed, which may be long after it was taken.
            near = gap <= SAME_STEP_WITHIN or (item.entry.presumed and (item.row in held or self._resets(item, place)))
            if near and self._could_be(item, action, stated, pen, held):
                is_ahead = self._timeline.items.index(item) >= reached
                in_hand = item.row in held or item.row is None
                is_likely = (is_ahead and (in_hand or action.named_train is not None)) or (
                    in_hand and (item.entry.presumed or gap <= SAME_TIME_WITHIN)
                )
                differences = self._differences(item, stated, gap)
                ranked.append(
                    (
                        (not is_likely, not in_hand, not is_ahead, len(differences), gap),
                        Candidate(item, differences, is_likely),
                    )
                )
        return min(ranked, key=lambda each: each[0])[1] if ranked else None

    def take(self, item: Item) -> None:
        assert item.action is not None
        self._unanswered[item.entry.station, item.action.step].remove(item)

    def _resets(self, item: Item, place: int) -> bool:
        """Whether it ends a false Line Occupied that stood from that place on."""
        if not any(isinstance(event.fact, AxleCounterReset) for event in item.events):
            return False
        until = self._timeline.items.index(item)
        return place <= until and all(self._timeline.state(each).faults for each in range(place, until + 1))

    def _in_hand(self, time: datetime, place: int, reached: int) -> set[int | None]:
        """The rows that the entry could belong to."""
        timeline, rows = self._timeline, set[int | None]()
        for each in {place, reached, timeline.place_at(time - timedelta.resolution, place)}:
            if each >= min(reached, place):
                section = timeline.state(each)
                rows.update(held.id for held in (*section.movements, *section.blocks))
        return rows

    def _could_be(self, item: Item, action: Action, stated: dict[str, Any], pen: Pen, held: set[int | None]) -> bool:
        entry, recorded = item.entry, item.entry.action or {}
        if not (entry.heard_by or action.heard):
            # One's own step is in the record already only if it was sent once, and its answer was lost.
            same = {name: value for name, value in stated.items() if name not in ("at", "heard")}
            return (entry.by, entry.at, entry.journal) == (pen.by, pen.at, False) and same.items() <= recorded.items()
        if any(name in stated and name in recorded and stated[name] != recorded[name] for name in _WHICH):
            return False
        # Two people may word one caution's place differently, but then they have one Private Number for it.
        if not is_same_place(stated.get("place"), recorded.get("place")) and stated.get("pn") != recorded.get("pn"):
            return False
        if action.named_train and (train := train_of(entry.fact)):
            return action.named_train.upper() in self._names(item.row, train)
        return item.row is None or item.row in held or abs(entry.at - pen.at) <= SAME_TIME_WITHIN

    def _names(self, row: int | None, train: str) -> set[str]:
        return {train.upper(), *self._corrected.get(row, ())}

    @cached_property
    def _corrected(self) -> dict[int | None, set[str]]:
        names: dict[int | None, set[str]] = defaultdict(set)
        for item in self._timeline.items:
            if isinstance(fact := item.entry.fact, EntryCorrected) and fact.field == "train":
                names[fact.row] |= {fact.value.upper(), (fact.was or "").upper()}
        return names

    def _differences(self, item: Item, stated: dict[str, Any], gap: timedelta) -> tuple[Difference, ...]:
        recorded = dict(item.entry.action or {})
        if recorded.get("token") == UNREAD:
            recorded["token"] = self._tokens.get(item.row)
        differing = [
            x for x in _PARTICULARS if None not in (stated.get(x), recorded.get(x)) and stated[x] != recorded[x]
        ]
        late: list[Difference] = ["time"] if gap > SAME_TIME_WITHIN and not item.entry.presumed else []
        return (*differing, *late)

    def token_read(self, item: Item, action: Action) -> TokenRead | None:
        """The number of a token that was presumed drawn, if this account is the first to give it."""
        if not (isinstance(action, TurnHandle) and action.token and item.entry.presumed) or item.row in self._tokens:
            return None
        self._tokens[item.row] = action.token
        return TokenRead(item.row, train_of(item.entry.fact), action.token)
