"""Taking an action, one's own or heard, with whatever it implies that the other end must have done.

What is presumed comes from the instrument's own procedure, and is judged by the same rules as any step.
"""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from register.kernel.command import Command
from register.kernel.event import Fact, Violation
from register.kernel.immutable import replace
from register.kernel.vocabulary import UNREAD
from register.section.bells.commands import SendBell
from register.section.cancellation.commands import AskCancellation
from register.section.cancellation.facts import TimeReleaseStarted
from register.section.cautions.commands import IssueCautionOrder
from register.section.controls.commands import PressButton, TurnHandle
from register.section.decide import Verdict, allows, decide, elapse, instrument_of, timers_ended
from register.section.entries.rules import as_known
from register.section.evolve import apply
from register.section.failure.commands import Suspend
from register.section.guidance import SM_KEY_IN, moves_due, restoring
from register.section.heard.rules import HEARING
from register.section.line_clear.facts import LineClearVoided, LineClosed
from register.section.model.case import Case, Circumstances
from register.section.model.changes import in_hand, with_end, with_held
from register.section.model.commands import Action
from register.section.model.movement import Block, InHand, Movement
from register.section.model.state import Section
from register.section.running.commands import LogArrival, LogEntry, LogReturn
from register.section.tickets.commands import IssueTicket, WithdrawTicket
from register.section.tokens.rules import token_read

MOST_PRESUMED = 16
_LONG_AFTER = timedelta(days=1)
Goal = Callable[[Section], object]


class Taken(NamedTuple):
    """One entry, with its consequences."""

    station: str | None  # whose step it is
    action: Command | None
    facts: tuple[Fact, ...]
    presumed: bool = False


class Taking(NamedTuple):
    entries: tuple[Taken, ...]  # in order, or none if it is refused
    violations: tuple[Violation, ...]
    after: Section  # as the rules see it. Only `evolve` notes whose word each entry is

    @property
    def own(self) -> Taken:
        """The action's own entry."""
        return next(each for each in self.entries if each.action and not each.presumed)


def take(section: Section, action: Action, here: Circumstances) -> Taking:
    """`here` is the station that records it. Expects the section's timers to be up to date."""
    action, other = as_known(section, action), section.layout.other(here.station or "")
    if action.heard:
        if violations := HEARING.decide(Case(section, instrument_of(section), action, here)).violations:
            return Taking((), violations, section)
        section, here = speaking_for(section, other, action.named_train), here._replace(station=other, last_pn=None)
    entries: list[Taken] = []
    if not (here.station and is_heard_of(section, other)):
        verdict = decide(_reading_token(section, action, here, entries), action, here)
        taken = (*entries, Taken(here.station, action, verdict.facts)) if verdict.facts else ()
        return Taking(taken, verdict.violations, verdict.after)

    presumer = _Presumer(other, here.clock, _told_by(section, action))
    # That end's link may have failed just before the last of its controls.
    if action.heard or isinstance(action, Suspend):
        section = presumer.close(section, entries)
    for train in _undone_by(section, action, here):
        # Nobody can tell whether it had yet worked its instrument. If it had, the line must not close without it.
        section = presumer.reach(section, partial(_is_obtained, train), entries)
    section = presumer._replace(backdates=True).reach(
        section, lambda s: allows(_reading_token(s, action, here, []), action, here), entries
    )
    verdict = decide(_reading_token(section, action, here, entries), action, here)
    if verdict.violations:
        return Taking((), verdict.violations, section)
    entries.append(Taken(here.station, action, verdict.facts))
    section = presumer.close(verdict.after, entries)
    return Taking(tuple(entries), (), section)


def _reading_token(section: Section, action: Action, here: Circumstances, entries: list[Taken]) -> Section:
    if not (read := token_read(section, action)):
        return section
    entries.append(Taken(here.station, None, (read,)))
    return apply(section, read, here.station, here.clock)


def is_heard_of(section: Section, station: str) -> bool:
    """Whether anything may be presumed of that end."""
    end = section.end(station)
    return end.spoken_for or end.on_paper or any(station in x.spoken_for for x in (*section.movements, *section.blocks))


def speaking_for(section: Section, station: str, train: str | None, closing_only: bool = False) -> Section:
    """The section as a heard step finds it. No refusal may turn on a Private Number that the caller must not know."""
    end = section.end(station)
    section = with_end(section, station, spoken_for=True, last_pn=None if end.last_pn_secret else end.last_pn)
    rows: list[Movement | Block] = [*section.movements, *section.blocks]
    for held in rows:
        if (_is_closing(held) or (train in (None, held.train) and not closing_only)) and station not in held.spoken_for:
            section = with_held(section, replace(held, spoken_for=held.spoken_for | {station}))
    return section


def _undone_by(section: Section, action: Action, here: Circumstances) -> list[str | None]:
    """The trains whose Line Clear a heard cancellation or a danger signal ends."""
    if action.heard and isinstance(action, AskCancellation):
        return [action.train]
    facts = decide(section, action, here).facts if isinstance(action, SendBell) and action.protective else ()
    return [fact.train for fact in facts if isinstance(fact, LineClearVoided)]


def _is_obtained(train: str | None, section: Section) -> bool:
    return any(movement.obtained for movement in section.movements if movement.train == train)


def _told_by(section: Section, action: Action) -> tuple[Action, ...]:
    """The entry or the complete arrival that a heard signal or report tells of."""
    if not (action.heard and (tells := TELLS_OF.get(action.step))):
        return ()
    trains = [action.named_train] if action.named_train else [movement.train for movement in section.movements]
    return tuple(LogEntry(train) if kind is LogEntry else kind(train, True) for train in trains for kind in tells)


TELLS_OF: dict[str, tuple[Any, ...]] = {
    "bell train_entering": (LogEntry,),
    "advise_time departure": (LogEntry,),
    "bell train_out": (LogArrival, LogReturn),
    "advise_time arrival": (LogArrival, LogReturn),
    "report_arrival": (LogArrival,),
    "report_return": (LogReturn,),
}


def is_presumable(action: Action) -> bool:
    """A form changes hands out of hearing, as a token does."""
    return action.KNOWN_BY == "sight" or isinstance(action, IssueTicket | WithdrawTicket | IssueCautionOrder)


def _is_closing(held: InHand) -> bool:
    return held.stage == "closing" if isinstance(held, Movement) else held.pn("block_clear") is not None


def _will_close(row: int, clock: datetime, section: Section) -> bool:
    return in_hand(elapse(section, clock + _LONG_AFTER), row) is None


def _released(verdict: Verdict) -> int | None:
    """The row whose time release it starts."""
    return next((fact.row for fact in verdict.facts if isinstance(fact, TimeReleaseStarted)), None)


class _Presumer(NamedTuple):
    station: str
    clock: datetime
    told: tuple[Action, ...]
    backdates: bool = False  # a time release is taken to have been started as soon as it could be

    def reach(self, section: Section, goal: Goal, entries: list[Taken]) -> Section:
        """Adds to `entries` the steps without which the goal is not met, or none if no steps would meet it."""
        state, steps = section, list[Action]()
        while not goal(state):
            tried = ((each, self._after(state, each)) for each in self._due(state) if each not in steps)
            action, verdict = next(((each, verdict) for each, verdict in tried if verdict.facts), (None, None))
            if action is None or verdict is None or len(steps) == MOST_PRESUMED:
                return section
            state = verdict.after
            steps.append(action)
        for action in reversed(steps[:-1]):
            fewer = [each for each in steps if each is not action]
            if (verdicts := self._played(section, fewer)) and goal(verdicts[-1].after):
                steps = fewer
        for action, verdict in zip(steps, self._played(section, steps), strict=True):
            entries.append(Taken(self.station, action, verdict.facts, presumed=True))
            section = verdict.after
        return section

    def close(self, section: Section, entries: list[Taken]) -> Section:
        """Adds the steps that alone keep a line from closing."""
        for row in [held.id for held in (*section.movements, *section.blocks) if _is_closing(held)]:
            section = self._replace(told=()).reach(section, partial(_will_close, row, self.clock), entries)
        return section

    def _due(self, section: Section) -> Iterator[Action]:
        if "sm" in section.end(self.station).keys_out:
            yield SM_KEY_IN
        rows = [held for held in (*section.movements, *section.blocks) if section.is_spoken_for(self.station, held)]
        due = (action for held in rows for _, action in moves_due(section, held, self.station))
        restored = restoring(section, self.station, self.clock) if section.is_spoken_for(self.station, None) else ()
        for action in chain(due, restored, self.told):
            if is_presumable(action) or action in self.told:
                yield replace(action, token=UNREAD) if isinstance(action, TurnHandle) and action.token else action

    def _played(self, section: Section, steps: list[Action]) -> list[Verdict]:
        """Empty if one is refused."""
        verdicts = []
        for action in steps:
            verdicts.append(verdict := self._after(section, action))
            if verdict.violations:
                return []
            section = verdict.after
        return verdicts

    def _after(self, section: Section, action: Action) -> Verdict:
        here = Circumstances(self.station, self.clock)
        verdict = decide(section, action, here)
        if not (self.backdates and section.last_at):
            return verdict
        if verdict.violations and action == PressButton("reset"):  # it answered Reset Co-op, while that was held
            held = [
                fault.cooperation_until - timedelta.resolution for fault in section.faults if fault.cooperation_until
            ]
            return decide(section, action, here._replace(clock=min([self.clock, *held])))
        soonest = section.last_at  # if it is refused now, it may have answered a button that has since been let go
        if not verdict.violations:
            if not (movement := section.movement(_released(verdict))):
                return verdict
            unasked = with_held(section, replace(movement, consented=False, cancelling=False))
            first, latest = movement.heard_between or (soonest, soonest)
            soonest = first if allows(unasked, action, here) else latest
        early = decide(section, action, here._replace(clock=min(soonest, self.clock)))
        if _released(early) is None:
            return verdict
        closed = tuple(fact for _, fact in timers_ended(early.after, self.clock) if isinstance(fact, LineClosed))
        return Verdict((*early.facts, *closed), (), elapse(early.after, self.clock) if closed else early.after)
