"""A `section_restated` holds a whole state. This works that state out again from the events, and compares."""

from collections.abc import Iterator
from dataclasses import fields

from projections.evidence.chain import Sound
from projections.evidence.report import Fault
from projections.evidence.scratch import Scratch
from register.journal.timeline import with_serials
from register.kernel.event import Event
from register.section.entries.facts import EntryRetracted, SectionRestated
from register.section.evolve import evolve, relive
from register.section.history import Rewriting
from register.section.model.state import Section
from register.store.mapper import decode_event

STATE_EVERY = 200
# A restatement may carry these forward from entries that it strikes through. They bound times, and grant nothing.
_NOT_COMPARED = ("version", "last_at", "filed_until")


class Restatements:
    """For one section at a time. Its events wait in the scratch file, since a change may reach back for days."""

    def __init__(self, scratch: Scratch) -> None:
        self._scratch = scratch
        self._states: dict[int, Section] = {}  # a few, by version
        self._changes: list[tuple[int, int]] = []  # for each restatement, where its change begins and its own version
        self._reach: int | None = None  # the last version that the change in hand leaves alone
        self._before: Section | None = None
        scratch.execute("CREATE TABLE waiting (version INTEGER PRIMARY KEY, topic, state)")

    def begin(self) -> None:
        self._scratch.execute("DELETE FROM waiting")
        self._states, self._changes, self._reach, self._before = {}, [], None, None

    def take(self, page: list[Sound]) -> Iterator[Fault]:
        if not isinstance(page[0].state, Section):
            return
        rows = ((link.originator_version, link.topic, link.state) for link, _, _ in page)
        self._scratch.executemany("INSERT INTO waiting VALUES (?, ?, ?)", rows)
        for link, event, state in page:
            assert isinstance(state, Section)
            stream, version, fact = event.originator_id, event.originator_version, event.fact
            if version % STATE_EVERY == 1:
                self._states[version] = state
            if event.after is not None:
                self._reach_back(event.after)
            if isinstance(fact, EntryRetracted):
                self._reach_back(min(fact.entries, default=version) - 1)
            elif isinstance(fact, SectionRestated):
                self._reach_back(min(fact.since, version - 1))
                if differing := self._differences(event, fact.state):
                    message = f"Event {version} of {stream} restates the section otherwise than its events give it"
                    yield Fault("restatement", f"{message}: {differing}.", stream, version, link.id)
            self._before = state

    def _reach_back(self, version: int) -> None:
        self._reach = max(1, min(version, self._reach or version))

    def _differences(self, restated: Event, stated: Section) -> str:
        assert self._reach and self._before
        since, self._reach = self._reach, None
        for earlier, version in reversed(self._changes):
            if earlier < since < version:  # the state stored there lacks what that change wrote in before it
                since = earlier
        self._changes.append((since, restated.originator_version))
        try:
            section = with_serials(self._relived(restated, since), self._before)
            section = with_serials(section, stated)  # no serial is given out twice, so one may be passed over
        except Exception as error:  # `relive` trusts its facts, so forged ones may fail in any way
            return f"they cannot be replayed in the order stated ({type(error).__name__})"
        names = (each.name for each in fields(Section) if each.name not in _NOT_COMPARED)
        differing = [name for name in names if vars(section)[name] != vars(stated)[name]]
        return f"it differs in {', '.join(differing)}" if differing else ""

    def _relived(self, restated: Event, since: int) -> Section:
        section = self._states[kept := since - (since - 1) % STATE_EVERY]
        sql = "SELECT version, topic, state FROM waiting WHERE version > ? AND version < ? ORDER BY version"
        rows = self._scratch.execute(sql, (kept, restated.originator_version))
        events = [decode_event(restated.originator_id, *row) for row in rows]
        for event in events[: since - kept]:
            section = evolve(section, event)
        rewriting = Rewriting()
        rewriting.learn(later := events[since - kept :])
        for event in rewriting.in_order(since, later):
            section = relive(section, event)
        return section
