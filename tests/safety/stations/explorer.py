"""Breadth-first exploration of a world of three stations. A move is one step, with the routine that follows it."""

from collections import defaultdict, deque
from dataclasses import is_dataclass
from datetime import datetime

from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.section.running_lines.claims import heard_claims
from tests.safety.alphabet import WHY
from tests.safety.explorer import Survey
from tests.safety.invariants import Breach, require
from tests.safety.stations.ghost import COMING_OUT, FAR_END, Step
from tests.safety.stations.scene import opening

LONGEST_ROUTINE = 60  # steps
MAINTAINER = {"X-Y": "M", "Y-Z": "M-Y-Z"}


class StationExplorer:
    def __init__(self, instrument, world, thorough=True):
        self.world, self.survey = world, Survey()
        self.numbers, self.scenes, self.queue = {}, [], deque()
        self.led_from, self.at_rest = defaultdict(list), []
        self.happened, self.latest, self.tried = set(), None, None
        scene = opening(instrument, world.journeys)
        for step in world.begins:
            scene = self._move(scene, [step])
        self._reach(scene, ())

    def run(self, until=None):
        """Explores to exhaustion, unless the invariant named by `until` breaks first."""
        survey = self.survey
        while self.queue and until not in survey.broken:
            number, scene, spent = self.queue.popleft()
            survey.states += 1
            try:
                scene.check()
                self._expand(number, scene, spent)
            except Exception as error:
                survey.fail(error, trace_of(scene))
        survey.exhausted = not self.queue
        if survey.exhausted and not survey.failures:
            self._find_dead_ends()
            for incident in set(self.world.incidents) - self.happened:
                survey.fail(Breach("idle", f"`{incident.moves.__name__}` never happens"), [])
        return survey

    def _expand(self, number, scene, spent):
        offered = [
            x for section, far in FAR_END.items() for end in ("Y", far) for x in self._offers(scene, section, end)
        ]
        ways_on = [*([step] for step in offered), *self._decisions(scene)]
        if not ways_on and self._is_finished(scene):
            self.at_rest.append(number)
        for steps in ways_on:
            self.led_from[self._try(scene, steps, spent, offered=steps[0] in offered)].append(number)
        for place, incident in enumerate(self.world.incidents):
            if incident.times is None or spent.count(place) < incident.times:
                then = spent if incident.times is None else tuple(sorted((*spent, place)))
                for steps in incident.moves(scene):
                    is_new = steps not in ways_on or then != spent
                    if (is_new and self._try(scene, steps, then, follow=incident.followed)) or not incident.followed:
                        self.happened.add(incident)

    def _try(self, scene, steps, spent, offered=False, follow=True):
        """The number of the state that the move leads to, if it is accepted and followed."""
        try:
            after = self._move(scene, steps, follow)
            require(after or not offered, "offers", f"`{steps[0].action.step}` is refused")
        except Exception as error:
            return self.survey.fail(error, [*trace_of(self.latest), f"and then {self.tried}"])
        self.survey.transitions += bool(after)
        return self._reach(after, spent) if after and follow else None

    def _take(self, scene, step):
        self.latest, self.tried = scene, step
        if scene := scene.take(step):
            self.survey.accepted.add(step.action.step)
        return scene

    def _move(self, scene, steps, with_routine=True):
        for step in steps:
            if not (scene := self._take(scene, step)):
                return None
        return self._after_routine(scene, step.section, step.writer) if step.section and with_routine else scene

    def _after_routine(self, scene, section, end):
        for _ in range(LONGEST_ROUTINE):
            ends = ("Y", FAR_END[section]) if end == "Y" else (FAR_END[section], "Y")
            offers = (step for each in ends for step in self._offers(scene, section, each))
            if step := next((each for each in offers if not self.world.pauses_before(each)), None):
                scene, end = self._take(scene, step), step.writer
                require(scene, "offers", f"`{step.action.step}` is refused")
            elif any((m.release_ends_at or scene.clock) > scene.clock for m in scene.section(section).movements):
                scene = scene.waited()
            else:
                return scene
        raise Breach("guidance", "it goes round in a circle")

    def _offers(self, scene, section, end):
        """The steps of `next` that can be true, given where the trains are."""
        g, rows = scene.ghost, {m.id: m.train for m in scene.section(section).movements}
        for offer in scene.offers(section, end):
            action = offer.action
            if action.TYPE == "ask_line_clear":
                waiting = (x for x in g.trains if self.world.asks_next(x) == (end, section))
                named = [x for x in waiting if x.name == action.train] if end == "Y" else list(waiting)[:1]
                yield from (Step(end, section, replace(action, train=each.name)) for each in named)
                continue
            train = g.train(rows[offer.row]) if offer.row in rows else None
            if end == "Y" and train and train.heard_in == section:
                continue
            if end == "Y" and action.TYPE == "train_entered" and not (train.at_y or g.starts_from(train)):
                continue
            if end == "Y" and action.TYPE in COMING_OUT and not (train.owed == section or g.road_in(train, section)):
                continue
            yield Step(end, section, action)

    def _decisions(self, scene):
        """What `next` leaves to the station master, and nothing goes on without."""
        for section in sorted(scene.ghost.runaways):
            yield [Step("Y", section, do.SendBell("obstruction_removed"))]
        for section in FAR_END:
            if any(each.awaits_certificate for each in scene.section(section).suspensions):
                yield [Step(MAINTAINER[section], section, do.Certify(WHY))]
        for train in scene.ghost.trains:
            if train.heard_in:
                yield [Step("Y", train.heard_in, do.Confirm(train.name))]

    def _is_finished(self, scene):
        if any(scene.section(each).movements or scene.section(each).suspensions for each in FAR_END):
            return False
        return not any(map(self.world.asks_next, scene.ghost.trains))

    def _reach(self, scene, spent):
        number = self.numbers.setdefault((key(scene), spent), len(self.scenes))
        if number == len(self.scenes):
            self.scenes.append(scene)
            self.queue.append((number, scene, spent))
        return number

    def _find_dead_ends(self):
        reached, frontier = set(self.at_rest), list(self.at_rest)
        while frontier:
            new = set(self.led_from[frontier.pop()]) - reached
            reached |= new
            frontier += new
        if stuck := set(range(len(self.scenes))) - reached:
            last = max(stuck - {x for number in stuck for x in self.led_from[number]} or stuck)
            self.survey.fail(Breach("guidance", "`next` offers no way on"), trace_of(self.scenes[last]))


def trace_of(scene):
    return [f"{step} (entry {step.entry})" for step in scene.steps]


# Numbers, times and what is only printed. Any other field is kept, so one that is added is explored.
_IGNORED = {
    *("layout", "version", "last_at", "filed_until", "last_sent_at", "heard_between", "last_trains", "unheard"),
    *("id", "row", "rows_opened", "entry", "number", "last_pn", "last_pn_secret", "counters", "serial"),
    *("token", "tokens", "tokens_installed", "tickets_issued", "signal_authorities_issued"),
}


def key(scene):
    """Y remembers a departure only to match it with an arrival or to undo it, so it counts only while that may be."""
    sections, station = [scene.section(each) for each in FAR_END], scene.station
    in_hand = {m.train for each in sections for m in (*each.movements, *each.unconfirmed)}
    departures = frozenset(_plain(each) for each in station.departures if each.train in in_hand)
    at_y = frozenset(map(_plain, station.standing)), frozenset(map(_plain, station.restrictions)), departures
    heard = tuple(claim for each in sections for claim in heard_claims(each, "Y"))
    return scene.ghost, *map(_plain, sections), at_y, heard


def _plain(value):
    if is_dataclass(value):
        fields = (pair for pair in vars(value).items() if pair[0] not in _IGNORED)
        return tuple([x and (x[0] if name in ("came_by", "went_by") else _plain(x)) for name, x in fields])
    if type(value) is tuple:
        return tuple(map(_plain, value))
    return isinstance(value, datetime) or value
