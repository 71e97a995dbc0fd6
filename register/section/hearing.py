"""What a station would do next while it works the other end by heard steps, and what it has still to confirm."""

from collections.abc import Iterator
from datetime import datetime

from register.kernel.immutable import replace
from register.kernel.vocabulary import UNREAD
from register.section.bells.commands import SendBell
from register.section.cancellation.facts import TimeReleaseStarted
from register.section.controls.commands import TurnHandle
from register.section.decide import decide
from register.section.failure.commands import Resume, Suspend
from register.section.gates.commands import AskGate, LogGateClosed
from register.section.guidance import Proposal, next_steps, with_a_pn
from register.section.heard.commands import Confirm
from register.section.line_clear.commands import AskLineClear
from register.section.model.case import Circumstances
from register.section.model.changes import in_hand
from register.section.model.state import Section
from register.section.running.commands import AdviseTime, LogArrival, LogEntry, LogReturn, LogStop
from register.section.taking import MOST_PRESUMED, TELLS_OF, is_heard_of, is_presumable, speaking_for, take
from register.section.tokens.commands import AccountForToken

MOST_TO_CONFIRM = 10
# What the other end would do is offered unless it is a matter for that end alone.
_ITS_OWN_AFFAIR = (AskGate, LogGateClosed, Suspend, AccountForToken)


def offered_steps(section: Section, station: str, clock: datetime) -> list[Proposal]:
    """`next_steps`, with the other end's steps to be heard if that end is on paper or has been spoken for."""
    proposals, other = next_steps(section, station, clock), section.layout.other(station)
    if is_heard_of(section, other):
        here = Circumstances(station, clock)
        for proposal in _once_presumed(section, station, clock):
            action = with_a_pn(section, other if proposal.action.heard else station, proposal.action)
            if proposal not in proposals and take(section, action, here).entries:
                proposals.append(proposal)
        proposals.sort(key=lambda each: isinstance(each.action, AskLineClear | Resume))
    awaited = dict.fromkeys(each.train for each in section.unconfirmed if each.station == station)
    return proposals + [Proposal(Confirm(train)) for train in list(awaited)[:MOST_TO_CONFIRM]]


def steps_to_hear(section: Section, station: str, clock: datetime) -> list[Proposal]:
    """The heard steps with which this station could go on alone, should the other end have fallen silent."""
    other, here = section.layout.other(station), Circumstances(station, clock)
    steps = [each for each in offered_steps(speaking_for(section, other, None), station, clock) if each.action.heard]
    # Where it has only a control left to work, nothing is presumed until something is heard of that train.
    held_up = {x.row for x in next_steps(section, other, clock) if is_presumable(x.action)} - {x.row for x in steps}
    for m in (x for x in section.movements if x.id in held_up and not section.is_spoken_for(other, x)):
        words = [
            AdviseTime(m.train, "departure" if m.sender == other else "arrival", heard=True),
            *(SendBell(x.code, x.train, heard=True) for x in section.bells if (x.sender, x.row) == (other, m.id)),
        ]
        steps += [Proposal(each, m.id) for each in words if take(section, each, here).entries][:1]
    return steps


def _once_presumed(section: Section, station: str, clock: datetime) -> Iterator[Proposal]:
    """Runs the other end on through what cannot be heard, and gives what either end would then do."""
    other = section.layout.other(station)
    untold: dict[int | None, Proposal] = {}  # an entry or arrival, which is offered only if no signal will tell of it
    for _ in range(MOST_PRESUMED):
        theirs = next_steps(section, other, clock)
        silent = (
            x
            for x in theirs
            if is_presumable(x.action) or isinstance(x.action, LogEntry | LogStop | LogArrival | LogReturn)
        )
        step = next((x for x in silent if x.row is None or section.is_spoken_for(other, in_hand(section, x.row))), None)
        if step is None:
            break
        if isinstance(step.action, LogEntry | LogArrival | LogReturn):
            untold.setdefault(step.row, step)
        elif not untold:
            yield from next_steps(section, station, clock)
        action = step.action
        action = replace(action, token=UNREAD) if isinstance(action, TurnHandle) and action.token else action
        verdict = decide(section, action, Circumstances(other, clock))
        section = verdict.after
        # A presumed time release may have run out already. `take` says whether it has.
        clock = next((x.ends_at for x in verdict.facts if isinstance(x, TimeReleaseStarted)), clock)
    yield from (each for each in next_steps(section, station, clock) if each.row not in untold)
    told = {each.row for each in theirs if each.action.step in TELLS_OF}
    for each in (
        *(x for x in untold.values() if x.row not in told),
        *(x for x in theirs if x.row in told or x.row not in untold),
    ):
        if not (is_presumable(each.action) or isinstance(each.action, _ITS_OWN_AFFAIR)):
            yield Proposal(replace(each.action, heard=True), each.row, each.known)
