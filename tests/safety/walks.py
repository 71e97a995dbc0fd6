"""Seeded random walks over the whole alphabet, for what happens between the worlds. The clock here is a real one."""

from random import Random

from register.catalogue import commands as do
from register.section.guidance import next_steps
from register.section.instruments import INSTRUMENTS
from tests.safety.advice import check_offers, follow_offers
from tests.safety.alphabet import tries
from tests.safety.explorer import Survey, check_protection
from tests.safety.invariants import check_state
from tests.safety.scene import STATIONS, in_words, opening
from tests.safety.ways_out import check_ways_out
from tests.safety.worlds import EVERYTHING

LENGTH = 80
WAITS = (20, 61, 120, 3600)
# Most are always accepted, so a walk that had them all would never get a train away. Each walk draws a few.
UPSETS = (
    *("suspend", "report_irregular_entry", "report_axle_counter", "ask_block", "gate_opened", "key sm out"),
    *("bell obstruction_danger", "bell train_divided", "bell running_away", "bell running_away_right_direction"),
    *("bell stop_and_examine", "bell no_tail_lamp", "bell given_in_error", "bell testing", "bell call_attention"),
    *("key lcb out", "key shunt out", "remove_token", "ask_cancellation", "advise_push_back", "train_returned"),
    *("impose_caution", "report_gate_failure", "report_total_interruption"),
)


def walk(instrument, seeds):
    survey = Survey()
    leads_home = {}
    for seed in seeds:
        random, trace = Random(seed), [f"seed {seed}"]
        layout = _layout(random, INSTRUMENTS[instrument])
        trace.append(f"on a section with {', '.join(layout) or 'nothing more'}")
        try:
            _walk(random, opening(instrument, **layout), survey, leads_home.setdefault(tuple(layout), set()), trace)
        except Exception as error:
            survey.fail(error, trace)
    return survey


def _layout(random, instrument):
    options = {name: value for name, value in EVERYTHING.layout_for(instrument).items() if random.random() < 0.3}
    return {name: value for name, value in options.items() if instrument.has_sidings or "sidings" not in name}


def _walk(random, scene, survey, leads_home, trace):
    upsets = {step for step in UPSETS if random.random() < (0.6 if step == "suspend" else 0.25)}
    steps = [step for step in EVERYTHING.steps(scene.section.layout.instrument) if step in upsets or step not in UPSETS]
    for count in range(1, LENGTH + 1):
        if random.random() < 0.05:
            trace.append(f"wait {(seconds := random.choice(WAITS))} s")
            scene = scene.wait(seconds)
        scene = _move(random, scene, steps, survey, trace)
        survey.states += 1
        if count % 8 == 0:
            check_protection(scene)
            check_offers(scene)
            check_ways_out(scene, set(), trace)
        if count % 20 == 0:
            length = len(trace)
            follow_offers(scene, leads_home, trace)
            del trace[length:]


def _move(random, scene, steps, survey, trace):
    for station, action in _choices(random, scene, steps):
        trace.append(in_words(station, action))
        if after := scene.take(station, action):
            check_state(after.ghost, after.section)
            survey.transitions += 1
            survey.accepted.add(action.step)
            if EVERYTHING.admits(after.section):
                return after
        trace.pop()
    return scene


def _choices(random, scene, steps):
    """Half the time the step that is offered, so that trains get somewhere. Otherwise anything at all."""
    if random.random() < 0.5:
        for station in random.sample(STATIONS, 2):
            offered = [proposal.action for proposal in next_steps(scene.section, station, scene.clock)]
            yield from ((station, action) for action in offered if not isinstance(action, do.AskLineClear))
    for step in random.sample(steps, len(steps)):
        if options := list(tries(EVERYTHING, (step,), scene.section)):
            yield random.choice(options)
