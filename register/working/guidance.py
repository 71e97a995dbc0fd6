"""What a station would do next. The API's `next`, the console's buttons and the demo all come from here."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from typing import Any

from register.instruments.panels import is_held
from register.kernel.immutable import replace
from register.kernel.vocabulary import DANGER_CODES, KeyName
from register.rules import moves
from register.rules.case import Circumstances
from register.rules.controls import sm_key_in
from register.rules.running import is_expected
from register.section import commands as do
from register.section.evolve import apply
from register.section.facts import KeyMoved
from register.section.state import Section
from register.working.decide import allows, decide, instrument_of

SM_KEY_IN = do.MoveKey("sm", "in")
# Each is logged when it is seen or heard, so it never goes in one confirmation with the step before.
_AWAITED = (
    do.LogEntry,
    do.LogStop,
    do.LogArrival,
    do.LogReturn,
    do.LogShuntEntry,
    do.LogShuntReturn,
    do.LogGateClosed,
    do.GiveBackBlock,
    do.Resume,
)
_HEARD = (do.RepeatPn, do.RepeatBlockPn, do.LogGateClosed)


@dataclass(frozen=True)
class Proposal:
    """A lawful next step. `action` is whole, and may hold a PN that its station must not be shown."""

    action: do.Action
    row: int | None = None

    @property
    def blanks(self) -> tuple[str, ...]:
        """The fields that only the station master can supply."""
        if isinstance(self.action, do.AskLineClear):
            return ("train", "category", *(["controller"] if self.action.controller else []))
        if isinstance(self.action, _HEARD):
            return ("pn",)
        return ("reason",) if getattr(self.action, "reason", None) == moves.BLANK else ()

    def as_json(self) -> dict[str, Any]:
        """Fit to show to its station. A token to be drawn is a guess: whichever comes out is logged."""
        return {name: value for name, value in self.action.as_json().items() if name not in self.blanks}


def next_steps(section: Section, station: str, clock: datetime) -> list[Proposal]:
    """One step for each thing that awaits this station, the most pressing first."""
    unlocked = section
    for end in section.ends:
        if "sm" in end.keys_out:
            unlocked = apply(unlocked, KeyMoved(None, None, "sm", "in"), end.station, clock)
    proposals: list[Proposal] = []
    for proposal in _proposals(unlocked, station, clock):
        if all(proposal.action != earlier.action for earlier in proposals):
            proposals.append(proposal)
    if "sm" not in section.end(station).keys_out:
        return proposals
    steps = instrument_of(section).steps
    free = [each for each in proposals if sm_key_in not in steps[each.action.step].requires]
    opening = proposals and isinstance(proposals[0].action, do.AskLineClear) and not section.suspension(station)
    if opening or (proposals and proposals[0] not in free):
        return [Proposal(SM_KEY_IN, proposals[0].row), *free]
    return free


def run_from(section: Section, station: str, clock: datetime, first: Proposal) -> list[Proposal]:
    """`first`, and the steps that this station can take straight after it for the same train.

    They may go as one confirmation. The run ends where the other end must act or a train must move.
    """
    run = [first]
    while True:
        section = decide(section, with_a_pn(section, station, run[-1].action), Circumstances(station, clock)).after
        taken = [each.action for each in run]
        following = [
            each
            for each in next_steps(section, station, clock)
            if each.row == first.row and each.action not in taken and not isinstance(each.action, _AWAITED)
        ]
        if not following or (first.row is None and run[-1].action != SM_KEY_IN):
            return run
        run.append(following[0])


def with_a_pn(section: Section, station: str, action: do.Action) -> do.Action:
    """The action with a stand-in for the PN that would be drawn from the sheet, so that it can be tried."""
    if action.GIVES_PN is None or getattr(action, "pn", None) is not None:
        return action
    pn = next(number for number in count(1) if number != section.end(station).last_pn)
    return replace(action, pn=pn)  # type: ignore[call-arg]


def _proposals(section: Section, station: str, clock: datetime) -> Iterator[Proposal]:
    def lawful(actions: Iterable[do.Action]) -> Iterator[do.Action]:
        return (action for action in actions if allows(section, action, Circumstances(station, clock)))

    answering: set[int | None] = set()
    for bell in sorted(section.bells, key=lambda bell: bell.code not in DANGER_CODES):
        by = section.layout.other(bell.sender)
        if allows(section, do.Acknowledge(bell.code), Circumstances(by, clock)):
            answering.add(bell.row)
            if by == station:
                yield Proposal(do.Acknowledge(bell.code), bell.row)
    yield from map(Proposal, lawful(_agreeing_means(section, station)))
    for row, by, action in _due(section, clock):
        if by == station and row not in answering:
            yield Proposal(action, row)
    yield from map(Proposal, lawful(_restoring(section, station, clock)))
    controller = moves.BLANK if section.layout.controlled else None
    yield from map(Proposal, lawful([do.AskLineClear("0", "passenger", controller=controller)]))
    yield from map(Proposal, lawful(_resuming(section, station)))


def _due(section: Section, clock: datetime) -> Iterator[tuple[int, str, do.Action]]:
    """For each movement and block, the first move of its procedure that is due and lawful, and whose it is."""
    instrument = instrument_of(section)
    procedures: list[tuple[Any, tuple[Any, ...]]] = [
        (movement, moves.BY_TELEPHONE if section.suspension(movement.line) else instrument.procedure)
        for movement in section.movements
    ]
    procedures += [
        (
            block,
            moves.SHUNT_BY_TELEPHONE if section.suspension(block.lines[0]) else instrument.block_procedure,
        )
        for block in section.blocks
    ]
    for held, procedure in procedures:
        for move in procedure:
            by = getattr(held, move.by)
            action = move.due(section, held, by)
            if action and allows(section, action, Circumstances(by, clock)):
                yield held.id, by, action
                break


def _agreeing_means(section: Section, station: str) -> Iterator[do.Action]:
    unsettled = [x for x in section.suspensions if x.means is None and not (x.offer and x.offer[0] == station)]
    for suspension in unsettled:
        means = suspension.offer[1] if suspension.offer else "block_phone"
        both = len(unsettled) == 2 and unsettled[0].offer == unsettled[1].offer
        yield do.AgreeMeans(means, None if both else suspension.line)


def _resuming(section: Section, station: str) -> Iterator[do.Action]:
    lines = [suspension.line for suspension in section.suspensions if station not in suspension.resuming]
    if len(lines) == len(section.suspensions) > 0 and (len(lines) == 1 or not section.layout.double_line):
        yield do.Resume()
    else:
        yield from map(do.Resume, lines)


def _restoring(section: Section, station: str, clock: datetime) -> Iterator[do.Action]:
    """Putting back to normal what no train or block now needs."""
    end, other = section.end(station), section.layout.other(station)
    if (token := section.token_out) and not section.movement(token.row):
        yield do.InsertToken(token.number)
    yield from _resetting(section, station, clock)
    if "lss" in end.signals_off and not any(movement.lss_off for movement in section.on_track(station)):
        yield do.WorkSignal("lss", "on")
    if "reception" in end.signals_off and not any(is_expected(section, m, station) for m in section.movements):
        yield do.WorkSignal("reception", "on")
    if not section.on_track(station) and not section.blocks_on(station):
        yield from (do.WorkPoints(siding, "normal") for siding in ("slip", "catch") if siding in end.points_set)
        yield from (do.TurnSwitch(each, "normal") for each in ("s1", "s2") if each in end.switches_reversed)
        keys: tuple[KeyName, ...] = ("slip_siding", "catch_siding", "lss_control")
        yield from (do.MoveKey(key, "in") for key in keys if key in end.keys_out)
    if "shunt" in end.keys_out and _no_shunt_to_protect(section, station):
        yield do.MoveKey("shunt", "in")
    if "lcb" in end.keys_out and _no_shunt_to_protect(section, other):
        yield do.MoveKey("lcb", "in")
    if end.handle != "line_closed" and not any(held.worked for held in section.on_track(other)):
        yield do.TurnHandle("line_closed")


def _no_shunt_to_protect(section: Section, line: str) -> bool:
    """A key taken out behind a train, or against one, is left out until that train is through."""
    running = any(m.place == "inside" or (m.worked and m.is_live and m.obtained) for m in section.on_track(line))
    return not running and all(block.stage == "given_back" for block in section.blocks_on(line))


def _resetting(section: Section, station: str, clock: datetime) -> Iterator[do.Action]:
    for fault in section.faults:
        if station not in fault.verified_by:
            yield do.VerifyClear(from_=fault.line if section.layout.double_line else None)
        yield do.PressButton("reset")
        if station in section.layout.track(fault.line) and not is_held(fault.cooperation_until, clock):
            yield do.PressButton("reset_coop")
