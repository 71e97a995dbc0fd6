"""Exploring a world in which steps are heard, confirmed, disputed, corrected and retracted."""

from projections.state import state_view
from register.application.access import Viewer
from register.catalogue import commands as do
from register.kernel.immutable import replace
from register.section.hearing import offered_steps
from register.section.model.commands import GivingAction
from tests.safety.alphabet import WHY, is_idle, tries
from tests.safety.canonical import key
from tests.safety.explorer import Explorer
from tests.safety.invariants import check_state, require
from tests.safety.invariants.accounts import check_untold
from tests.safety.scene import STATIONS, in_words
from tests.safety.written import Written

LONGEST_TIMER = 121  # seconds
LONGEST_PROCEDURE = 60  # steps
_OF_THE_RECORD = ("confirm", "dispute", "correct", "retract")


def ways_to_write(world, station, action):
    """As the station's own step, and as one that the other end has heard."""
    if station != world.on_paper or station is None:
        yield station, action
    if station and action.KNOWN_BY == "telephone" and (other := STATIONS[station == "X"]) in world.hears:
        yield other, replace(action, heard=True)


def written_tries(world, steps, scene):
    """Each (writer, action) to try, other than retractions."""
    section = scene.section
    for station, action in tries(world, tuple(step for step in steps if step not in _OF_THE_RECORD), section):
        if getattr(action, "token", None) != 0 and not is_idle(section, station, action):
            yield from ways_to_write(world, station, action)
    for station, train in dict.fromkeys((each.station, each.train) for each in section.unconfirmed):
        yield from ((station, each) for each in (do.Confirm(train), do.Dispute(WHY, train)) if each.step in steps)
    if "correct" in steps:
        latest = {(x.own.writer, x.own.row): x.own.version for x in scene.standing() if x.own.action.named_train}
        for (writer, row), entry in latest.items():
            if (held := section.movement(row)) and not held.aliases:
                yield writer, do.Correct(entry, "train", f"R{row}", WHY)


def retractions(world, scene):
    recent = scene.standing()[-world.history :] if world.history else ()
    return [(step.own.writer, do.Retract(step.own.version, WHY)) for step in recent if step.own.writer]


def as_typed(scene, action):
    """An offer, with the number that the station master reads off a token that was presumed drawn."""
    if getattr(action, "token", None) != 0:
        return action
    tokens = scene.section.end(scene.ghost.unread_from).tokens
    return replace(action, token=tokens[0]) if tokens else None


def check_answers(world, scene):
    """What each end is shown gives no PN away, what it is offered is accepted, and it can deny what it never said."""
    for station in (each for each in STATIONS if each != world.on_paper):
        if any(giver != station for _, giver in scene.secrets):
            check_untold(scene.secrets, station, state_view(scene.section, scene.clock, Viewer(station)))
        for offer in offered_steps(scene.section, station, scene.clock):
            if action := as_typed(scene, offer.action):
                require(scene.allows(station, action), "offers", f"`{action.step}` is refused")
    for passage in scene.passages.values():
        if passage.heard_out_at not in (None, world.on_paper):
            disputed = scene.take(passage.heard_out_at, do.Dispute(WHY, passage.name))
            require(disputed, "hidden_train", "an arrival that was only heard cannot be disputed")


def check_guess(scene, station, action):
    """A heard PN is answered alike whether or not it happens to be one that the other end is keeping."""
    if action.heard and isinstance(action, GivingAction):
        for pn in (pn for pn, giver in scene.secrets if giver != station):
            alike = scene.decide(station, action.with_pn(pn)).violations == scene.decide(station, action).violations
            require(alike, "secret_pn", "a refusal tells whether a guess is right")


def is_clear(section):
    """What was presumed of a control is put right only when a step needs it, so the controls do not count."""
    return not (section.movements or section.blocks or section.bells or section.suspensions or section.token_out)


def as_offered(world, scene):
    """Each scene on the way to a clear section, when nothing is done but what `offered_steps` gives."""
    for _ in range(LONGEST_PROCEDURE):
        if is_clear(scene.section):
            return
        offers = (
            (station, as_typed(scene, offer.action))
            for station in STATIONS
            if station != world.on_paper
            for offer in offered_steps(scene.section, station, scene.clock)
            if offer.action.TYPE not in ("ask_line_clear", "confirm")
        )
        if step := next(offers, None):
            scene = scene.take(*step)
        else:
            scene = scene.take(None, do.Certify(WHY)) or scene.wait(LONGEST_TIMER)
        check_state(scene.ghost, scene.section)
        yield scene
    require(False, "guidance", "following it does not clear the section")


class HearsayExplorer(Explorer):
    """A state is expanded once. Retractions are tried again for each run of last steps by which it is reached."""

    def __init__(self, instrument, world, thorough=True):
        self.pasts = set()
        super().__init__(instrument, world, thorough)

    def _begun(self, play):
        play.scene = Written.of(play.scene, self.world.on_paper)
        return self.world.begins(play)

    def _key(self, scene):
        rows = [scene.passages[movement.id] for movement in scene.section.movements]
        heard_out = frozenset(each.heard_out_at for each in scene.passages.values()) - {None, self.world.on_paper}
        waited = [
            tuple((scene.clock - time).seconds >= LONGEST_TIMER for time in movement.heard_between or ())
            for movement in _undone(scene.section)
        ]
        return key(scene), tuple([each.inside_by for each in rows]), heard_out, tuple(waited)

    def _is_at_rest(self, section):
        return is_clear(section) or self._is_last(section)

    def _is_last(self, section):
        """Every step is judged from here, but only what is offered is followed."""
        return self.world.ends_at_dispute and bool(section.suspensions or any(m.void for m in section.movements))

    def _inspect(self, number, scene):
        passed, along = set(), scene
        try:
            check_answers(self.world, scene)
            for along in as_offered(self.world, scene) if self.world.guided else ():
                if (state := self._key(along)) in self.leads_home:
                    break
                passed.add(state)
            self.leads_home |= passed
        except Exception as error:
            self._fail(error, along)

    def _expand(self, number, scene):
        if _undone(scene.section):
            self._reach(scene.wait(LONGEST_TIMER), number, ["two minutes pass"])
        for step in written_tries(self.world, self.steps[bool(scene.section.suspensions)], scene):
            self._try(number, scene, step)

    def _try(self, number, scene, step):
        taken = [step]
        try:
            check_guess(scene, *step)
            if (after := self._take(scene, taken)) and not self._is_last(scene.section):
                self._reach(after, number, taken)
        except Exception as error:
            self._fail(error, scene, taken)

    def _written(self, step):
        return next(ways_to_write(self.world, *step))

    def _reach(self, scene, parent, taken):
        number = super()._reach(scene, parent, taken)
        if number is not None and (steps := retractions(self.world, scene)):
            recent = scene.standing()[-self.world.history :]
            past = number, *((x.own.writer, x.own.station, x.own.action.step) for x in recent)
            if past not in self.pasts:
                self.pasts.add(past)
                for step in steps:
                    self._try(number, scene, step)
        return number

    def _fail(self, error, scene, taken=()):
        """The scene's own past is its trace, since a retraction means nothing after any other."""
        self.survey.fail(error, [*trace_of(scene), *(in_words(*step) for step in taken)])


def trace_of(scene):
    clock = scene.steps[0].before.clock if scene.steps else None
    for step in scene.steps:
        if (step.before.clock - clock).seconds:
            yield f"wait {(step.before.clock - clock).seconds} s"
        clock = step.before.clock
        yield f"{in_words(step.own.writer, step.own.action)} (entry {step.own.version})"


def _undone(section):
    """The trains for which a time release may be running, or be presumed to have run."""
    return [m for m in section.movements if m.cancelling or m.place == "returned" or m.release_ends_at]
