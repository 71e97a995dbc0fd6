"""A scene that is worked as the service works it: through `take`, with events, and with a past that can be struck."""

from datetime import datetime, timedelta
from functools import reduce
from typing import NamedTuple

from register.journal.striking import striking, to_strike
from register.journal.timeline import Pen, Timeline
from register.kernel.event import Event, row_of
from register.kernel.immutable import replace
from register.section.decide import timers_ended
from register.section.evolve import evolve
from register.section.heard.facts import PaperRegisterSet
from register.section.model.case import Circumstances
from register.section.model.commands import GivingAction
from register.section.model.state import Section
from register.section.taking import take
from tests.safety.ghost import Ghost, accounts, after, equipment
from tests.safety.ghost.accounts import Entry
from tests.safety.invariants import check_action
from tests.safety.invariants.accounts import check_none_hidden, check_presumed, check_untold

STREAM = "section/X-Y"
TICK = timedelta(microseconds=1)  # each step has a time of its own, and no timer runs out unasked
# No PN is used twice, and no other number in an answer is like one, so it can be looked for there.
OWN_PNS, HEARD_PNS = 7000, 6000


class Step(NamedTuple):
    """One accepted action, with all that was stored for it."""

    before: "Written"
    own: Entry
    entries: tuple  # with those that were presumed
    events: tuple


class Written(NamedTuple):
    section: Section
    ghost: Ghost
    clock: datetime
    passages: dict
    secrets: frozenset = frozenset()
    steps: tuple = ()
    struck: frozenset = frozenset()  # the versions of the entries that the ghost takes to be retracted

    @classmethod
    def of(cls, scene, on_paper=None):
        section = scene.section
        if on_paper:
            section = evolve(section, scene.event(PaperRegisterSet(on_paper, True), None))
        return cls(section, scene.ghost, scene.clock, {})

    def standing(self):
        return [step for step in self.steps if step.own.version not in self.struck]

    def decide(self, station, action):
        """The product's `Taking`. A refusal must give no PN away."""
        here = Circumstances(station, self.clock)
        if action.TYPE in ("correct", "retract"):
            here = here._replace(cited=self._cited(action))
        if action.TYPE == "retract":
            timeline = self._timeline(action)
            here = here._replace(striking=striking(timeline, to_strike(timeline, here.cited)))
        taking = take(self.section, self._with_a_pn(station, action), here)
        check_untold(self.secrets, station, taking.violations)
        return taking

    def allows(self, station, action):
        return bool(self.decide(station, action).entries)

    def take(self, station, action):
        """The scene after an action, or None if the rules refuse it. Raises Breach if they should have."""
        taking = self.decide(station, action)
        if taking.violations:
            return None
        pen = Pen(STREAM, "sm", station, self.clock, self.clock)
        scene = self._retracted(pen, taking.own) if action.TYPE == "retract" else self._entered(pen, taking)
        check_none_hidden(scene.passages, scene.section)
        return scene._replace(clock=self.clock + TICK)

    def wait(self, seconds):
        clock = self.clock + timedelta(seconds=seconds)
        ended = enumerate(timers_ended(self.section, clock), self.section.version + 1)
        events = tuple(Event(STREAM, version, fact, at, clock) for version, (at, fact) in ended)
        steps = (*self.steps[:-1], *(last._replace(events=last.events + events) for last in self.steps[-1:]))
        section, ghost = reduce(evolve, events, self.section), replace(self.ghost, clock=clock)
        return self._replace(section=section, ghost=ghost, clock=clock, steps=steps)

    def _with_a_pn(self, station, action):
        if not isinstance(action, GivingAction) or action.pn is not None:
            return action
        return action.with_pn((HEARD_PNS if action.heard else OWN_PNS) + len(self.steps))

    def _entered(self, pen, taking):
        scene, events, entries, cause = self, [], [], taking.own
        for taken in taking.entries:
            version = self.section.version + len(events) + 1
            for index, event in enumerate(pen.write(taken)):
                events.append(replace(event, originator_version=version + index, follows=version if index else None))
            if taken.action:
                entry = Entry(version, pen.station, taken.station, taken.action, row_of(taken.facts[0]), taken.presumed)
                entries.append(entry)
        own = next(entry for entry in entries if not entry.presumed)
        scene = scene._replace(ghost=equipment.token_named(scene.ghost, own.station, cause.action))
        for entry in entries:
            if entry.presumed:
                check_presumed(scene.ghost, entry, cause.action)
            scene = scene._judged(entry)
        step = Step(self, own, tuple(entries), tuple(events))
        secrets = accounts.secrets_after(self.secrets, own)
        return scene._replace(section=reduce(evolve, events, self.section), secrets=secrets, steps=(*self.steps, step))

    def _judged(self, e):
        g = equipment.token_named(self.ghost, e.station, e.action)
        check_action(g, e.station, e.action)
        if e.action.TYPE in ("dispute", "correct"):
            g = accounts.answered(g, self.passages.get(e.row), e)
        return self._replace(
            ghost=after(g, e.station, e.action, e.row), passages=accounts.passages_after(g, self.passages, e)
        )

    def _retracted(self, pen, taken):
        """The product restates the section. The ghost lives through what stands again, and each step is judged anew."""
        action, timeline = taken.action, self._timeline(taken.action)
        struck = to_strike(timeline, self._cited(action))
        [retraction] = timeline.insert(len(timeline.items), [pen.write(taken)])
        timeline.strike(struck, retraction.entry)
        events = tuple(timeline.events(self.clock))

        cited, *later = self.steps[self._place(action) :]
        gone = accounts.struck_with(cited.own, cited.entries, [e for step in later for e in step.entries])
        own = Entry(retraction.entry.originator_version, pen.station, pen.station, action, None, False)
        versions, since = self.struck | {own.version, *(e.version for e in gone)}, self._since(action)
        scene = reduce(
            Written._judged, (e for x in since for e in x.entries if e.version not in versions), since[0].before
        )
        return self._replace(
            section=reduce(evolve, events, self.section),
            ghost=replace(scene.ghost, clock=self.clock),
            passages=scene.passages,
            steps=(*self.steps, Step(self, own, (), events)),
            struck=versions,
        )

    def _place(self, action):
        return next(
            place for place in reversed(range(len(self.steps))) if self.steps[place].own.version == action.entry
        )

    def _cited(self, action):
        return next(x for x in self.steps[self._place(action)].events if x.originator_version == action.entry)

    def _since(self, action):
        """The steps from the one cited, or from as far back as a later retraction reached."""
        start, place = self._place(action), len(self.steps)
        while (place := place - 1) >= start:
            if (later := self.steps[place].own.action).TYPE == "retract":
                start = min(start, self._place(later))
        return self.steps[start:]

    def _timeline(self, action):
        since = self._since(action)
        return Timeline.of(since[0].before.section, [event for step in since for event in step.events], self.section)
