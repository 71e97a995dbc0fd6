"""Seeded random walks in which either end may write for the other, answer for itself, or retract."""

from dataclasses import replace
from random import Random

from register.section.hearing import offered_steps
from tests.safety.explorer import Survey
from tests.safety.hearsay import (
    LONGEST_TIMER,
    as_typed,
    check_answers,
    check_guess,
    retractions,
    trace_of,
    written_tries,
)
from tests.safety.invariants import check_state
from tests.safety.scene import STATIONS, in_words, opening
from tests.safety.worlds.imperfect import ANY_WORD
from tests.safety.written import Written

LENGTH = 60
# Each walk draws a few of these, so that trains get somewhere.
UPSETS = (
    "suspend",
    "report_irregular_entry",
    "bell obstruction_danger",
    "ask_cancellation",
    "advise_push_back",
    "train_returned",
    "dispute",
    "count_tokens",
    "ask_block",
)


def walk_by_hearsay(instrument, seeds):
    survey = Survey()
    for seed in seeds:
        random = Random(seed)
        on_paper = random.choice((None, None, *STATIONS))
        never = tuple(step for step in UPSETS if random.random() < 0.65)
        world = replace(ANY_WORD, on_paper=on_paper, hears=tuple(x for x in STATIONS if x != on_paper), never=never)
        scene, steps, tried = Written.of(opening(instrument), on_paper), world.steps(instrument), []
        try:
            for count in range(1, LENGTH + 1):
                scene = _move(
                    random, world, scene.wait(LONGEST_TIMER) if random.random() < 0.05 else scene, steps, tried
                )
                survey.states += 1
                if count % 4 == 0:
                    check_answers(world, scene)
        except Exception as error:
            survey.fail(error, [f"seed {seed}, with {on_paper or 'nobody'} on paper", *trace_of(scene), *tried])
        survey.transitions += len(scene.steps)
        survey.accepted.update(step.own.action.step for step in scene.steps)
    return survey


def _move(random, world, scene, steps, tried):
    for step in _choices(random, world, scene, steps):
        tried.append(in_words(*step))
        check_guess(scene, *step)
        if after := scene.take(*step):
            check_state(after.ghost, after.section)
        tried.pop()
        if after and world.admits(after.section):
            return after
    return scene


def _choices(random, world, scene, steps):
    """Mostly what is offered, now and then a retraction, and otherwise anything at all."""
    draw = random.random()
    if draw < 0.12:
        yield from random.sample(recent := retractions(world, scene), len(recent))
    elif draw < 0.6:
        for station in random.sample(world.hears, len(world.hears)):
            offers = (as_typed(scene, each.action) for each in offered_steps(scene.section, station, scene.clock))
            yield from ((station, each) for each in offers if each and each.TYPE not in ("ask_line_clear", "confirm"))
    for step in random.sample(steps, len(steps)):
        if options := list(written_tries(world, (step,), scene)):
            yield random.choice(options)
