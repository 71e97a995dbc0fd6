"""What the desk offers while it is offline, compiled by working each train through the rules, both halves of it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import lru_cache
from zlib import crc32

from api.console.forms import FROM_THE_BOOK, Json, field_of
from api.console.offers import Offer, offer_of, runs_due
from register.catalogue import commands as do
from register.kernel.message import language, say
from register.section.decide import allows, elapse
from register.section.guidance import SM_KEY_IN, Proposal, restoring
from register.section.model.case import Circumstances
from register.section.model.commands import GivingAction
from register.section.model.state import End, Section
from register.section.model.surroundings import Surroundings
from register.section.taking import speaking_for, take

ANY_TRAIN = "§"  # stands for the number of a train that has yet to be asked for
STAND_INS = 10_000  # and from here up, numbers stand for Private Numbers. No real one is as great
MOST_PLACES = 300
_HOLES = ("train", "category", "controller", "pn", "token", "line", "reason")
_ANY_TIME = datetime(2100, 1, 1, tzinfo=UTC)
_READ_OFF = say("Read it off the token.")


@dataclass
class Place:
    """How far a train has got."""

    offers: list[Offer] = field(default_factory=list)
    leads: list[tuple[Json, int, int | None]] = field(default_factory=list)  # a step, the next place, and its PN
    bars: list[str] = field(default_factory=list)  # the stations that cannot ask for another train meanwhile


@dataclass(frozen=True)
class Course:
    train: str | None
    sender: str | None
    places: list[Place]  # it begins at the first


def in_hand(section: Section, code: str, now: datetime) -> list[Course]:
    """The rest of each train's course. With no train, it is whatever must come before the next."""
    section = replace(elapse(section, now), surroundings=_lasting(section, code))
    courses = [Course(m.train, m.sender, _walk(section, code, now, m.id)) for m in section.movements]
    return courses or [Course(None, None, _walk(section, code, now, None))]


def from_line_closed(section: Section, code: str) -> list[Course]:
    """A whole course in each direction, under the cautions and suspensions that now stand."""
    first, second = (
        End(end.station, keys_out=frozenset(), counters=end.counters, tokens=tokens)
        for end, tokens in zip(section.ends, section.tokens_installed, strict=True)
    )
    closed = Section(
        section.layout,
        (first, second),
        suspensions=section.suspensions,
        cautions=section.cautions,
        single_line=section.single_line,
        surroundings=_lasting(section, code),
    )
    return _whole_courses(closed, code, language())


@lru_cache(maxsize=256)
def _whole_courses(closed: Section, code: str, language: str) -> list[Course]:
    courses = []
    for run in runs_due(_spoken_for(closed, code), code, _ANY_TIME):
        if isinstance(ask := run[0].action, do.AskLineClear):
            asked = _after(closed, code, _ANY_TIME, replace(ask, train=ANY_TRAIN))
            [movement] = asked.movements
            start = Place([_offer(closed, code, _ANY_TIME, run[:1])], [(_pattern(run[0]), 1, None)])
            courses.append(Course(ANY_TRAIN, movement.sender, _walk(asked, code, _ANY_TIME, movement.id, start)))
    return courses


def _lasting(section: Section, code: str) -> tuple[Surroundings, ...]:
    """Trains come and go on the running lines, so only what keeps a line out of use is known beforehand."""
    around = section.around(code)
    return (Surroundings(code, around.lines, tuple(x for x in around.claims if x.kind in ("blocked", "gear"))),)


def _walk(start: Section, code: str, clock: datetime, row: int | None, *before: Place) -> list[Place]:
    """Every order in which that row's steps can be taken. Two orders of the same steps lead to one place."""
    places: list[Place] = [*before, Place()]
    states, found = {len(before): (start, tuple[str, ...]())}, dict[tuple[str, ...], int]()
    others = {m.sender for m in start.movements if m.id != row}  # each of which bars the way on its own course

    def lead(index: int, proposal: Proposal) -> int:
        (section, taken), step, action = states[index], _pattern(proposal), _with_a_stand_in(proposal)
        taken = tuple(sorted((*taken, json.dumps(step))))
        if taken not in found:
            found[taken] = len(places)
            states[len(places)] = _after(section, code, clock, action), taken
            places.append(Place())
        pn = action.as_json().get("pn") or 0
        if (edge := (step, found[taken], pn if pn >= STAND_INS else None)) not in places[index].leads:
            places[index].leads.append(edge)
        return found[taken]

    index = len(before)
    while index < min(len(places), MOST_PLACES):
        section, place = _spoken_for(states[index][0], code), places[index]
        runs = runs_due(section, code, clock)
        asks = [run[-1].action for run in runs if isinstance(run[-1].action, do.AskLineClear) and len(run) == 1]
        free = {section.layout.other(code) if ask.heard else code for ask in asks} | others
        is_locked = row is None and SM_KEY_IN.key in section.end(code).keys_out  # a whole course has that key in
        place.bars = [end for end in section.layout.stations if is_locked or end not in free]
        for run in _of_row(section, code, clock, row, runs):
            place.offers.append(offer := _offer(section, code, clock, run))
            reached = index
            for proposal in run[: len(offer.plan)]:
                reached = lead(reached, proposal)
        index += 1
    return places


def _of_row(
    section: Section, code: str, clock: datetime, row: int | None, runs: list[list[Proposal]]
) -> Iterator[list[Proposal]]:
    """Its own steps, and once it has none, putting the controls back and the SM's key in."""
    if own := [run for run in runs if row is not None and run[0].row == row]:
        yield from own
    elif SM_KEY_IN.key in section.end(code).keys_out and allows(section, SM_KEY_IN, Circumstances(code, clock)):
        yield [Proposal(SM_KEY_IN)]
    else:
        due = list(restoring(section, code, clock))
        yield from [run for run in runs if run[0].action in due or isinstance(run[0].action, do.Acknowledge)][:1]


def _spoken_for(section: Section, code: str) -> Section:
    return speaking_for(section, section.layout.other(code), None)


def _after(section: Section, code: str, clock: datetime, action: do.Action) -> Section:
    return take(_spoken_for(section, code), action, Circumstances(code, clock)).after


def _with_a_stand_in(proposal: Proposal) -> do.Action:
    """The rules carry it on to the step that repeats it, and so the desk learns which two numbers must agree."""
    if isinstance(action := proposal.action, GivingAction):
        return action.with_pn(STAND_INS + crc32(json.dumps(_pattern(proposal)).encode()))
    return action


def _pattern(proposal: Proposal) -> Json:
    """What makes a step that step, whatever is typed for it."""
    return {name: value for name, value in proposal.as_json().items() if name not in _HOLES}


def _offer(section: Section, code: str, clock: datetime, run: list[Proposal]) -> Offer:
    """Offline, nothing draws a Private Number or knows which tokens are left, so both are typed."""
    with_pns = [n for n, x in enumerate(run) if isinstance(x.action, GivingAction) or "pn" in x.blanks]
    offer = offer_of(section, code, clock, run[: with_pns[1]] if len(with_pns) > 1 else run)
    fields, plan = {each.name: each for each in (*offer.fields, *filter(None, [offer.pick]))}, []
    for step, proposal in zip(offer.plan, run, strict=False):
        kind = type(proposal.action)
        if isinstance(proposal.action, GivingAction) and "pn" not in fields:
            step, fields["pn"] = step | {"pn": None}, replace(field_of(kind, "pn"), **FROM_THE_BOOK)
        if "token" in step:
            step = step | {"token": None}
            fields["token"] = replace(field_of(kind, "token"), required=True, hint=_READ_OFF)
        plan.append(step)
    if category := fields.get("category"):  # a test of the instruments takes another course
        fields["category"] = replace(category, choices=tuple(x for x in category.choices if x[0] != "testing"))
    is_pick = offer.pick and len(fields) == 1
    return replace(offer, plan=plan, fields=[] if is_pick else [*fields.values()], pick=offer.pick if is_pick else None)
