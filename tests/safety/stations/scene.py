"""Three stations and their ghost, worked through the functions that record a request."""

from datetime import datetime, timedelta
from functools import cache
from itertools import count
from typing import NamedTuple

from projections.station_state import station_state
from register.application.access import AUDITOR
from register.application.actions import act, close_timers
from register.application.answers import Refusal
from register.application.draft import Draft
from register.application.junction import as_seen_from
from register.application.station_actions import act_at_station
from register.catalogue.facts import EntryRetracted
from register.section.guidance import next_steps
from register.section.model.state import section_stream
from tests.safety.stations.ghost import FAR_END, LINES, Ghost, Step, after, lived
from tests.safety.stations.invariants import check_lines, check_record, check_step
from tests.support.memory import PANELS, MemoryRailway
from tests.support.railway import IST
from tests.support.stations import Junction

TICK = timedelta(seconds=5)
LONGEST_TIMER = timedelta(seconds=121)


class Record(NamedTuple):
    """The stored streams, as a draft reads them. It never changes, so scenes share their past."""

    heads: dict
    events: list  # those of the latest request
    earlier: "Record | None" = None

    def load(self, stream):
        return self.heads.get(stream)

    def entry(self, stream, version):
        return next(self.backwards(stream, version), None)

    def backwards(self, stream, through):
        for record in self._past():
            own = (each for each in reversed(record.events) if each.originator_id == stream)
            yield from (each for each in own if each.originator_version <= through)

    def stored(self, stream, version):
        return next((x.heads[stream] for x in self._past() if x.heads[stream].version <= version), None)

    def _past(self):
        record = self
        while record:
            yield record
            record = record.earlier


class Scene(NamedTuple):
    record: Record
    clock: datetime
    ghost: Ghost
    steps: tuple = ()  # all that were accepted
    standing: tuple = ()  # those that have been neither retracted nor disputed

    @property
    def station(self):
        return self._draft().station("Y")

    def section(self, name):
        return self.record.heads[section_stream(name)]

    def offers(self, section, station):
        """What `next` shows at that end."""
        seen = as_seen_from(self._draft(), self.section(section), [station], self.clock)
        return next_steps(seen, station, self.clock)

    def take(self, step):
        """The scene after it, or None if the rules refuse it. Raises Breach if they should have."""
        draft = self._draft()
        staff = draft.staff(step.writer)
        if step.section:
            answer = act(draft, staff, step.section, [step.action])
        else:
            answer = act_at_station(draft, staff, "Y", [step.action])
        if isinstance(answer, Refusal):
            return None
        step = step._replace(entry=answer[0].entry)
        check_step(self.ghost, step, bool(step.section) and self.section(step.section).layout.instrument in PANELS)
        if struck := self._struck_by(step, draft.events):
            standing = tuple(x for x in self.standing if x.section != step.section or x.entry not in struck)
            ghost = lived([each.name for each in self.ghost.trains], standing)
        else:
            standing, ghost = (*self.standing, step), after(self.ghost, step)
        check_lines(ghost)
        return Scene(self._stored(draft), self.clock + TICK, ghost, (*self.steps, step), standing)

    def waited(self):
        """Every timer has run out."""
        draft = (scene := self._replace(clock=self.clock + LONGEST_TIMER))._draft()
        for section in FAR_END:
            close_timers(draft, section, scene.clock)
        return scene._replace(record=self._stored(draft))

    def check(self):
        sections = [self.section(each) for each in FAR_END]
        check_record(self.ghost, sections, station_state(self.station, sections, self.clock, AUDITOR))

    def _struck_by(self, step, events):
        """Which entries a retraction strikes is taken from the rules. The worlds of one section check that."""
        if step.action.TYPE == "dispute":
            heard = (x for x in self.standing if x.section == step.section and x.action.heard)
            return [x.entry for x in heard if x.action.named_train == step.action.train]
        return next((each.fact.entries for each in events if isinstance(each.fact, EntryRetracted)), ())

    def _draft(self):
        return Draft(self.record, self.clock, IST, count(11).__next__)

    def _stored(self, draft):
        return Record(self.record.heads | draft.changed, draft.events, self.record)


@cache
def _opened(instrument):
    railway = MemoryRailway()
    Junction(railway, instrument, lines=LINES)
    ledger = railway.service.ledger
    return Record(ledger.heads, [event for stream in ledger.streams.values() for event in stream]), railway.clock()


def opening(instrument, trains):
    record, clock = _opened(instrument)
    return Scene(record, clock + LONGEST_TIMER, lived(trains, ()))


def at_y(action, by="Y"):
    return Step(by, None, action)
