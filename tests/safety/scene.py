"""A section with its ghost and its clock, worked through the real `decide` and `evolve`."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from register.application.setup import NewSection, plan_section
from register.catalogue import commands as do
from register.catalogue.facts import NoteMade
from register.kernel.event import Event
from register.kernel.immutable import replace
from register.section.decide import allows, decide, elapse
from register.section.evolve import evolve
from register.section.guidance import with_a_pn
from register.section.model.case import Circumstances
from register.section.model.state import Section
from tests.safety.ghost import Ghost, after
from tests.safety.invariants import check_action, check_counters, require

STATIONS = ("X", "Y")
START = datetime(2025, 11, 12, 10, 0, tzinfo=UTC)
LONG_AGO = START - timedelta(days=1)


class Scene(NamedTuple):
    section: Section
    ghost: Ghost
    clock: datetime = START

    def circumstances(self, station, action):
        cited = self.event(NoteMade("To be corrected"), station) if action.TYPE in ("correct", "retract") else None
        return Circumstances(station, self.clock, None, cited)

    def event(self, fact, station):
        return Event("section/X-Y", 1, fact, self.clock, self.clock, station=station)

    def allows(self, station, action):
        return allows(self.section, action, self.circumstances(station, action))

    def decide(self, station, action):
        return decide(self.section, with_a_pn(self.section, station, action), self.circumstances(station, action))

    def take(self, station, action):
        """The scene after an action, or None if the rules refuse it. Raises Breach if they should have."""
        action = with_a_pn(self.section, station, action)
        verdict = self.decide(station, action)
        if verdict.violations:
            return None
        require(verdict.facts, "record", "an accepted action left no entry")
        check_action(self.ghost, station, action)
        section = self.section
        for fact in verdict.facts:
            section = evolve(section, self.event(fact, station))
        check_counters(self.section, section, station, action)
        number = getattr(verdict.facts[0], "row", None) or getattr(verdict.facts[0], "caution", None)
        return Scene(section, after(self.ghost, station, action, number), self.clock)

    def wait(self, seconds):
        clock = self.clock + timedelta(seconds=seconds)
        return Scene(elapse(self.section, clock), replace(self.ghost, clock=clock), clock)

    def timers(self):
        """Each timer that is running, with the scene in which it alone has run out."""
        for group, field in _TIMERS:
            for each in getattr(self.section, group):
                if getattr(each, field) and _is_running(each, field, self.clock):
                    section = self._backdated(group, field, each)
                    yield f"{_TIMERS[group, field]} runs out", self._replace(section=elapse(section, self.clock))

    def intervals(self):
        """The same, for the 30 minutes behind each end's last train. Only a total interruption reads them."""
        for end in self.section.ends:
            if end.last_sent_at not in (None, LONG_AGO):
                ghost = replace(self.ghost, last_sent=frozenset(x for x in self.ghost.last_sent if x[0] != end.station))
                section = self._backdated("ends", "last_sent_at", end)
                yield f"30 minutes pass behind the last train from {end.station}", Scene(section, ghost, self.clock)

    def with_bells_aged(self):
        """An unanswered signal may be repeated at once, as if its 20 seconds had passed."""
        scene = self
        for bell in self.section.bells:
            if bell.sent_at != LONG_AGO:
                scene = scene._replace(section=scene._backdated("bells", "sent_at", bell))
        return scene

    def _backdated(self, group, field, chosen):
        members = getattr(self.section, group)
        changed = tuple([replace(each, **{field: LONG_AGO}) if each is chosen else each for each in members])
        return replace(self.section, **{group: changed})


_TIMERS = {
    ("movements", "release_ends_at"): "the time release",
    ("movements", "cooperation_until"): "Cancel Co-op",
    ("faults", "cooperation_until"): "Reset Co-op",
    ("obstructions", "since"): "the wait for loose vehicles",
}


def _is_running(each, field, clock):
    if field == "since":
        return each.since != LONG_AGO and each.code != "obstruction_danger"
    return getattr(each, field) > clock


def opening(instrument, **layout):
    """A new section, with both SMs' keys in."""
    opened = plan_section(NewSection(STATIONS, instrument, **layout))
    tokens = {token: station for station, held in zip(STATIONS, opened.tokens, strict=True) for token in held}
    scene = Scene(evolve(None, Event("section/X-Y", 1, opened, START, START)), Ghost(opened.layout, tokens, START))
    for station in STATIONS:
        scene = scene.take(station, do.MoveKey("sm", "in"))
    return scene


def is_held_for_examination(section):
    return any(warning.code == "stop_and_examine" for warning in section.warnings)


def is_at_rest(section):
    """Line Closed both ways, with nothing in hand or outstanding, and every control normal."""
    if section.movements or section.blocks or section.bells or section.obstructions:
        return False
    if section.suspensions or section.faults or section.token_out:
        return False
    if section.cautions or section.single_line or section.interruption or is_held_for_examination(section):
        return False
    return not any(
        end.handle != "line_closed"
        or end.keys_out - {"sm"}
        or end.signals_off
        or end.switches_reversed
        or end.points_set
        for end in section.ends
    )


def in_words(station, action):
    fields = [str(value) for name, value in action.as_json().items() if name not in ("reason", "heard")]
    return " ".join([station or "maintainer", *(["hears"] if action.heard else []), *fields])
