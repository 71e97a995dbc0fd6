"""Each train in the section can be counted out, at either end, while the others stay where they are."""

from register.catalogue import commands as do
from register.section.guidance import next_steps
from tests.safety.canonical import key
from tests.safety.invariants import require
from tests.safety.scene import STATIONS, in_words

_MOVES_A_TRAIN = (do.AskLineClear, do.LogEntry, do.LogArrival, do.LogReturn)


def check_ways_out(scene, leads_out, trace):
    """`leads_out` remembers each state and train that is known to. A lone train is left to `dead_end`."""
    movements = scene.section.movements
    for movement in movements:
        if movement.place != "waiting" and any(m is not movement and m.place == "inside" for m in movements):
            for steps in _coming_out(movement):
                length = len(trace)
                _count_out(_after(scene, steps, trace), movement, leads_out, trace)
                del trace[length:]


def _coming_out(movement):
    if movement.has_come_out:
        return [[]]
    return [
        [(movement.receiver, do.LogArrival(movement.train, True))],
        [(movement.sender, do.LogReturn(movement.train, True))],
    ]


def _after(scene, steps, trace):
    """The signals go back to on too, since one may be off for the train that stays."""
    signals = [(end.station, do.WorkSignal(x, "on")) for end in scene.section.ends for x in sorted(end.signals_off)]
    for station, action in (*steps, *signals):
        trace.append(in_words(station, action))
        scene = scene.take(station, action)
        require(scene, "way_out", "a train that has come out cannot be logged")
    return scene


def _count_out(scene, movement, leads_out, trace):
    passed = set()
    while held := scene.section.movement(movement.id):
        if (state := (key(scene), scene.section.movements.index(held))) in leads_out:
            break
        require(state not in passed, "way_out", "counting a train out goes round in a circle")
        passed.add(state)
        words, scene = next(_ways_on(scene, movement.id), (None, None))
        require(scene, "way_out", "a train cannot be counted out until another has moved")
        trace.append(f"{words} (to count out {movement.train})")
    leads_out |= passed


def _ways_on(scene, row):
    """Its own steps first. Then any other, such as answering a bell, that neither moves nor signals a train."""
    offers = [(station, each) for station in STATIONS for each in next_steps(scene.section, station, scene.clock)]
    for station, proposal in sorted(offers, key=lambda offer: offer[1].row != row):
        if not isinstance(proposal.action, _MOVES_A_TRAIN) and not proposal.action.step.endswith(" off"):
            yield in_words(station, proposal.action), scene.take(station, proposal.action)
    yield from scene.timers()
