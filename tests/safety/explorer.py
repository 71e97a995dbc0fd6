"""Breadth-first exploration of one world on one instrument."""

from collections import defaultdict, deque
from dataclasses import dataclass, field

from register.catalogue import commands as do
from register.section.instruments import INSTRUMENTS
from tests.safety.advice import check_offers, follow_offers
from tests.safety.alphabet import WHY, is_idle, protective_tries, tries
from tests.safety.canonical import key
from tests.safety.invariants import Breach, check_state, require
from tests.safety.play import Play
from tests.safety.scene import in_words, is_at_rest
from tests.safety.ways_out import check_ways_out


@dataclass
class Survey:
    states: int = 0
    transitions: int = 0
    exhausted: bool = False
    accepted: set = field(default_factory=set)  # the names of steps
    failures: dict = field(default_factory=dict)  # what broke, and the shortest trace that breaks it

    def fail(self, error, trace):
        what = str(error) if isinstance(error, Breach) else f"crash: {error!r}"
        self.failures.setdefault(what, trace)

    @property
    def broken(self):
        return {what.partition(":")[0] for what in self.failures}

    def report(self):
        return "\n".join("\n    ".join([what, *trace]) for what, trace in self.failures.items())


def check_protection(scene):
    for station, action in protective_tries(scene.section):
        require(scene.allows(station, action), "protection", f"`{action.step}` is refused")


class Explorer:
    """`thorough` adds the checks on guidance, which cost more than the rest together."""

    def __init__(self, instrument, world, thorough=True):
        self.world, self.thorough = world, thorough
        self.steps = {suspended: world.steps(instrument, suspended) for suspended in (False, True)}
        self.survey = Survey()
        self.numbers = {}  # of states, by key
        self.came_from = []  # for each state, its parent's number and the steps from there
        self.parents = defaultdict(list)
        self.at_rest, self.suspended, self.leads_home = [], set(), set()
        self.leads_out = set()
        self.intervals = "report_communication_restored" in self.steps[True]
        self.queue = deque()
        play = self._begun(Play(instrument, **world.layout_for(INSTRUMENTS[instrument])))
        self._reach(play.scene, None, play.taken)

    def run(self, limit=None, until=None):
        """Explores to exhaustion, unless `limit` states are seen first or the invariant named by `until` breaks."""
        survey = self.survey
        while self.queue and survey.states != limit and until not in survey.broken:
            number, scene = self.queue.popleft()
            survey.states += 1
            self._inspect(number, scene)
            self._expand(number, scene)
        survey.exhausted = not self.queue
        if survey.exhausted:
            self._find_dead_ends()
        return survey

    def trace(self, number):
        steps = []
        while number is not None:
            number, taken = self.came_from[number]
            steps[:0] = taken
        return [step if isinstance(step, str) else in_words(*step) for step in steps]

    def _begun(self, play):
        return self.world.begins(play)

    def _key(self, scene):
        return key(scene, self.intervals)

    def _is_at_rest(self, section):
        return is_at_rest(section)

    def _written(self, step):
        return step

    def _inspect(self, number, scene):
        followed = []
        try:
            check_protection(scene)
            check_ways_out(scene, self.leads_out, followed)
            if self.thorough:
                check_offers(scene)
                follow_offers(scene, self.leads_home, followed)
        except Exception as error:
            self.survey.fail(error, self.trace(number) + followed)

    def _expand(self, number, scene):
        for words, after in (*scene.timers(), *(scene.intervals() if self.intervals else ())):
            self._reach(after, number, [words])
        section = scene.section
        for step in tries(self.world, self.steps[bool(section.suspensions)], section):
            if self.world.only_by.get(step[1].step, step[0]) != step[0]:
                continue
            taken = [step]
            try:
                if not is_idle(section, *step) and scene.allows(*step):
                    self._reach(self._take(scene, taken).with_bells_aged(), number, taken)
            except Exception as error:
                self.survey.fail(error, self.trace(number) + [in_words(*each) for each in taken])

    def _take(self, scene, taken):
        """Takes the one step in `taken`, and adds to it any that follow without delay."""
        if not (scene := scene.take(*taken[0])):
            return None
        while self.world.brisk and (step := _formality(self.world, scene)):
            taken.append(step := self._written(step))
            scene = scene.take(*step)
        self.survey.accepted.update(action.step for _, action in taken)
        check_state(scene.ghost, scene.section)
        return scene

    def _reach(self, scene, parent, taken):
        self.survey.transitions += parent is not None
        if not self.world.admits(scene.section):
            return None
        number = self.numbers.setdefault(self._key(scene), len(self.came_from))
        if number == len(self.came_from):
            self.came_from.append((parent, taken))
            self.queue.append((number, scene))
            if self._is_at_rest(scene.section):
                self.at_rest.append(number)
            if scene.section.suspensions:
                self.suspended.add(number)
        if parent not in (None, number):
            self.parents[number].append(parent)
        return number

    def _find_dead_ends(self):
        every = set(range(len(self.came_from)))
        if stuck := every - self._reaching_rest(avoiding=set()):
            self.survey.fail(Breach("dead_end", "there is no way back to Line Closed"), self.trace(min(stuck)))
        if stuck := every - stuck - self.suspended - self._reaching_rest(avoiding=self.suspended):
            self.survey.fail(Breach("dead_end", "the only way back is by suspension"), self.trace(min(stuck)))

    def _reaching_rest(self, avoiding):
        reached, frontier = set(self.at_rest), list(self.at_rest)
        while frontier:
            for parent in self.parents[frontier.pop()]:
                if parent not in reached and parent not in avoiding:
                    reached.add(parent)
                    frontier.append(parent)
        return reached


def _formality(world, scene):
    for bell in scene.section.bells if world.answered else ():
        if scene.allows(*(step := (scene.ghost.other(bell.sender), do.Acknowledge(bell.code)))):
            return step
    for suspension in scene.section.suspensions:
        if suspension.means is None and not scene.section.interruption:
            station = scene.ghost.other(suspension.offer[0]) if suspension.offer else "X"
            return station, do.AgreeMeans("block_phone", suspension.line)
        if suspension.awaits_certificate:
            return None, do.Certify(WHY)
        for word, said_by in ((do.Resume, suspension.resuming), (do.ReportLineFree, suspension.reported_free)):
            if said_by:
                step = scene.ghost.other(min(said_by)), word(suspension.line)
                return step if scene.allows(*step) else None
    return None


def explore(instrument, world, thorough=True, **limits):
    return (world.explorer or Explorer)(instrument, world, thorough).run(**limits)
