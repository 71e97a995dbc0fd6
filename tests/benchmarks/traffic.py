"""Sections of every instrument, and real despatches to work on them."""

from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import count, cycle
from typing import NamedTuple

from api import tokens
from register.application import actions, duty, setup
from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.section.decide import decide
from register.section.evolve import opened
from register.section.guidance import next_steps
from register.section.instruments import INSTRUMENTS
from register.section.model.case import Circumstances
from register.section.model.commands import GivingAction
from register.section.taking import is_presumable
from register.station.duty.commands import SignOn

LONG_AGO = datetime(2024, 1, 1, tzinfo=UTC)
BETWEEN_EVENTS = timedelta(days=1) / 3000


class Desk(NamedTuple):
    section: str
    instrument: str
    staff: dict  # ids, by end: X or Y
    tokens: dict


def desks_of(how_many):
    desks = []
    for number, instrument in zip(range(how_many), cycle(INSTRUMENTS)):
        staff = {end: f"{end}{number}" for end in "XY"}
        signing_in = {end: tokens.new_token(staff[end], b"the same in every run") for end in "XY"}
        desks.append(Desk(f"S{number}", instrument, staff, signing_in))
    return desks


def open_sections(service, how_many):
    """Each between two stations of its own, both manned, with the SM's keys in."""
    desks = desks_of(how_many)
    for start in range(0, how_many, 100):
        some = desks[start : start + 100]
        service.ledger.record(lambda draft, some=some: [_open(draft, desk) for desk in some])
    return desks


def _open(draft, desk):
    for code in desk.staff.values():
        setup.open_station(draft, None, setup.NewStation(code, f"Invented station {code}"))
    setup.open_section(draft, None, setup.NewSection(tuple(desk.staff.values()), desk.instrument, desk.section))
    for end, code in desk.staff.items():
        new = setup.NewStaff(code, f"Invented person {code}", "station_master", (code,))
        staff = setup.enrol(draft, None, new, tokens.digest(desk.tokens[end]))
        duty.change_duty(draft, staff, code, SignOn())
        actions.act(draft, staff, desk.section, [do.MoveKey("sm", "in")])


@cache
def four_trains(instrument):
    """Each train's (end, action) steps, as `next` offers them. The four leave all as they found it."""
    section = opened(setup.plan_section(setup.NewSection(("X", "Y"), instrument)))
    for end in "XY":
        section = decide(section, do.MoveKey("sm", "in"), Circumstances(end, LONG_AGO)).after
    trains = []
    for pn, sender in enumerate("XYXY", 1001):
        steps, step = [], (sender, do.AskLineClear("17663", "passenger"))
        while step:
            end, action = step
            action = action.with_pn(pn) if isinstance(action, GivingAction) else action
            section = decide(section, action, Circumstances(end, LONG_AGO)).after
            steps.append((end, action))
            offered = ((end, each.action) for end in "XY" for each in next_steps(section, end, LONG_AGO) if each.row)
            step = next(offered, None)
        trains.append(steps)
    return trains


def endless_steps(desk):
    return cycle([step for train in four_trains(desk.instrument) for step in train])


def timed_steps(instrument, at_least, start):
    """Whole rounds of the four trains, each step with its time and each train with a number of its own."""
    steps, numbers = [], count(10000)
    while len(steps) < at_least:
        for train, number in zip(four_trains(instrument), numbers, strict=False):
            for end, action in train:
                named = {"train": str(number)} if action.named_train else {}
                steps.append((end, replace(action, at=start + BETWEEN_EVENTS * (len(steps) + 1), **named)))
    return steps


def as_logged_by(station, steps):
    """Its own steps, and those that it hears from the other end."""
    audible = ((end, action) for end, action in steps if end == station or not is_presumable(action))
    return [action if end == station else replace(action, heard=True) for end, action in audible]


def work_trains(service, desk, events):
    """Moves the service's simulated clock on at 3,000 events a day, until the section has that many."""
    clock, numbers, version = service.ledger.clock, count(), 0

    def work(draft, steps, train):
        at = clock.now - BETWEEN_EVENTS * len(steps)
        for end, action in steps:
            at += BETWEEN_EVENTS
            action = replace(action, at=at, **({"train": train} if action.named_train else {}))
            assert isinstance(actions.act(draft, draft.staff(desk.staff[end]), desk.section, [action]), list)
        return draft.section(desk.section).version

    while version < events:
        for steps in four_trains(desk.instrument):
            clock.now += BETWEEN_EVENTS * (len(steps) + 3)  # a train's consequences are events too
            train = str(10000 + next(numbers) % 500)
            version = service.ledger.record(lambda draft, steps=steps, train=train: work(draft, steps, train))
