"""The worlds that are explored. Every feature at once is far too many states, so each sets a few against each other."""

from typing import get_args

from register.kernel.vocabulary import AuthorityForm, Cause, Means
from register.section.instruments import INSTRUMENTS
from tests.safety.alphabet import WHY
from tests.safety.worlds import abnormal, closed_lines, emergencies, failures, imperfect, ordinary, stations
from tests.safety.worlds.steps import DOUBLE_LINE_ONLY
from tests.safety.worlds.world import World

WORLDS = {
    world.name: world
    for each in (ordinary, failures, emergencies, closed_lines, abnormal, imperfect, stations)
    for world in each.WORLDS
}

EVERYTHING = World(
    "everything",
    ("*",),
    layout=ordinary.GATES | ordinary.SIDINGS,
    in_hand=3,
    dangers=3,
    both_ways=True,
    brisk=False,
    bells_on_panels=True,
    with_last_train=True,
    same_train_twice=True,
    categories=("passenger", "testing", "trolley"),
    causes=get_args(Cause),
    means=get_args(Means)[:2],
    lines=(None, "X", "Y"),
    complete=(True, False),
    lss_failed=(True, False),
    forms=get_args(AuthorityForm),
    cautions=2,
    wrong_line=(None, True),
    natures=(WHY, "Another"),
    running_lines=(None, "1"),
    memos=(None, WHY),
    refusals=True,
)


# Instruments that have the very same table of steps, as Neale's ball and tablet do, are explored once.
DISTINCT = [
    name for name, each in INSTRUMENTS.items() if each is next(x for x in INSTRUMENTS.values() if x.steps is each.steps)
]


def worlds_for(instrument):
    return [world for world in WORLDS.values() if world.suits(INSTRUMENTS[instrument])]


def usable_steps(instrument):
    table = INSTRUMENTS[instrument]
    steps = set(table.steps).difference(() if table.double_line else DOUBLE_LINE_ONLY)
    return steps if table.counters else steps - {"read_counter"}
