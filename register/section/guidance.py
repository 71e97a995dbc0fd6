"""What a station would do next. The API's `next`, the console's buttons and the demo all come from here."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from typing import Any

from register.kernel.vocabulary import DANGER_CODES, UNREAD, KeyName
from register.section.authorities.commands import AdviseRelief
from register.section.axle_counters.commands import VerifyClear
from register.section.bells.commands import Acknowledge
from register.section.blocks.commands import GiveBackBlock, LogShuntEntry, LogShuntReturn, RepeatBlockPn
from register.section.blocks.moves import SHUNT_BY_TELEPHONE
from register.section.cautions.moves import cautions_to_acknowledge, orders_to_offer
from register.section.controls.commands import MoveKey, PressButton, TurnHandle, TurnSwitch
from register.section.controls.facts import KeyMoved
from register.section.controls.rules import is_held, sm_key_in
from register.section.decide import allows, decide, instrument_of
from register.section.emergencies.moves import after_emergencies
from register.section.evolve import apply
from register.section.failure.commands import AgreeMeans, Resume
from register.section.gates.commands import LogGateClosed
from register.section.interruption.moves import restoration_answers
from register.section.line_clear.commands import AskLineClear
from register.section.model.case import Circumstances
from register.section.model.commands import Action, GivingAction
from register.section.model.movement import Block
from register.section.model.moves import BLANK
from register.section.model.state import Section
from register.section.private_numbers.commands import RepeatPn
from register.section.running.commands import LogArrival, LogEntry, LogReturn, LogStop, WorkSignal
from register.section.running.rules import is_expected
from register.section.sidings.commands import WorkPoints
from register.section.single_line.moves import single_line_answers
from register.section.tickets.moves import BY_TELEPHONE
from register.section.tokens.commands import InsertToken, TokenAction
from register.section.tokens.moves import lost_tokens

SM_KEY_IN = MoveKey("sm", "in")
# Each is logged when it is seen or heard, so it never goes in one confirmation with the step before.
_AWAITED = (
    LogEntry,
    LogStop,
    LogArrival,
    LogReturn,
    LogShuntEntry,
    LogShuntReturn,
    LogGateClosed,
    GiveBackBlock,
    Resume,
)
_SPOKEN = (RepeatPn, RepeatBlockPn, LogGateClosed)


@dataclass(frozen=True)
class Proposal:
    """A lawful next step. `action` is whole, and may hold a PN that its station must not be shown."""

    action: Action
    row: int | None = None
    known: tuple[str, ...] = ()  # the fields of an enquiry that the station's other sections have supplied

    @property
    def blanks(self) -> tuple[str, ...]:
        """The fields that only the station master can supply."""
        if isinstance(self.action, AskLineClear):
            unknown = (name for name in ("train", "category") if name not in self.known)
            return (*unknown, *(["controller"] if self.action.controller else []))
        if isinstance(self.action, _SPOKEN) or (self.action.heard and isinstance(self.action, GivingAction)):
            return ("pn", *(["to"] if isinstance(self.action, AdviseRelief) else []))
        if isinstance(self.action, TokenAction) and self.action.token == UNREAD:
            return ("token",)
        if isinstance(self.action, AdviseRelief):
            return ("to",)
        return ("reason",) if self.action.as_json().get("reason") == BLANK else ()

    def as_json(self) -> dict[str, Any]:
        """Fit to show to its station. A token to be drawn is a guess: whichever comes out is logged."""
        return {name: value for name, value in self.action.as_json().items() if name not in self.blanks}


def next_steps(section: Section, station: str, clock: datetime) -> list[Proposal]:
    """One step for each thing that awaits this station, the most pressing first."""
    unlocked = section
    for end in section.ends:
        if "sm" in end.keys_out and not _protects_a_shunt(section, end.station, clock):
            unlocked = apply(unlocked, KeyMoved(None, None, "sm", "in"), end.station, clock)
    proposals: list[Proposal] = []
    for proposal in _proposals(unlocked, station, clock):
        if all(proposal.action != earlier.action for earlier in proposals):
            proposals.append(proposal)
    if "sm" not in section.end(station).keys_out or "sm" in unlocked.end(station).keys_out:
        return proposals
    steps = instrument_of(section).steps
    free = [each for each in proposals if sm_key_in not in steps[each.action.step].requires]
    opening = proposals and isinstance(proposals[0].action, AskLineClear) and not section.suspension(station)
    if opening or (proposals and proposals[0] not in free):
        return [Proposal(SM_KEY_IN, proposals[0].row), *free]
    return free


def _protects_a_shunt(section: Section, station: str, clock: datetime) -> bool:
    """Whether the SM's key is out for a shunt, and so is not to be put in merely to work the instrument."""
    if not section.blocks:
        return False
    here = Circumstances(station, clock)
    if not allows(section, SM_KEY_IN, here):
        return True
    shunts = [LogShuntEntry(block.id) for block in section.blocks_on(station)]
    with_key_in = decide(section, SM_KEY_IN, here).after
    return any(allows(section, shunt, here) and not allows(with_key_in, shunt, here) for shunt in shunts)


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


def with_a_pn(section: Section, station: str, action: Action) -> Action:
    """The action with a stand-in for the PN that would be drawn from the sheet, so that it can be tried."""
    if not isinstance(action, GivingAction) or action.pn is not None:
        return action
    pn = next(number for number in count(1) if number != section.end(station).last_pn)
    return action.with_pn(pn)


def _proposals(section: Section, station: str, clock: datetime) -> Iterator[Proposal]:
    def lawful(actions: Iterable[Action]) -> Iterator[Action]:
        return (action for action in actions if allows(section, action, Circumstances(station, clock)))

    answering: set[int | None] = set()
    for bell in sorted(section.bells, key=lambda bell: bell.code not in DANGER_CODES):
        by = section.layout.other(bell.sender)
        if allows(section, Acknowledge(bell.code), Circumstances(by, clock)):
            answering.add(bell.row)
            if by == station:
                yield Proposal(Acknowledge(bell.code), bell.row)
    for answers in (cautions_to_acknowledge, restoration_answers, single_line_answers, _agreeing_means):
        yield from map(Proposal, lawful(answers(section, station)))
    for row, by, action in _due(section, clock):
        if by == station and row not in answering:
            yield Proposal(action, row)
    for asides in (orders_to_offer, after_emergencies, lost_tokens):
        yield from map(Proposal, lawful(asides(section, station)))
    yield from map(Proposal, lawful(restoring(section, station, clock)))
    controller = BLANK if section.layout.controlled else None
    for train, category in section.around(station).onward:
        for action in lawful([AskLineClear(train, category or "passenger", controller=controller)]):
            yield Proposal(action, known=("train", "category") if category else ("train",))
    yield from map(Proposal, lawful([AskLineClear("0", "passenger", controller=controller)]))
    yield from map(Proposal, lawful(() if section.obstructions else _resuming(section, station)))


def _due(section: Section, clock: datetime) -> Iterator[tuple[int, str, Action]]:
    """For each movement and block, the first move of its procedure that is due and lawful, and whose it is."""
    for held in (*section.movements, *section.blocks):
        for by, action in moves_due(section, held):
            if allows(section, action, Circumstances(by, clock)):
                yield held.id, by, action
                break


def moves_due(section: Section, held: Any, only: str | None = None) -> Iterator[tuple[str, Action]]:
    """The moves of its procedure that are due, lawful or not, each with whose it is. `only` keeps to one station's."""
    instrument = instrument_of(section)
    procedure: Iterable[Any]
    if isinstance(held, Block):
        procedure = SHUNT_BY_TELEPHONE if section.suspension(held.lines[0]) else instrument.block_procedure
    else:
        procedure = BY_TELEPHONE if section.by_telephone(held) else instrument.procedure
    for move in procedure:
        by = held.sender if move.by == "sender" else held.receiver
        if only in (None, by) and (action := move.due(section, held, by)):
            yield by, action


def _agreeing_means(section: Section, station: str) -> Iterator[Action]:
    unsettled = [x for x in section.suspensions if x.means is None and not (x.offer and x.offer[0] == station)]
    # No train runs on a line that is out of use, so its means can wait until relief is wanted.
    for suspension in (x for x in unsettled if section.shared_line in (None, x.line)):
        means = suspension.offer[1] if suspension.offer else "block_phone"
        both = len(unsettled) == 2 and unsettled[0].offer == unsettled[1].offer
        yield AgreeMeans(means, None if both else suspension.line)


def _resuming(section: Section, station: str) -> Iterator[Action]:
    lines = [suspension.line for suspension in section.suspensions if station not in suspension.resuming]
    if len(lines) == len(section.suspensions) > 0 and (len(lines) == 1 or not section.layout.double_line):
        yield Resume()
    else:
        yield from map(Resume, lines)


def restoring(section: Section, station: str, clock: datetime) -> Iterator[Action]:
    """Putting back to normal what no train or block now needs."""
    end, other = section.end(station), section.layout.other(station)
    if (token := section.token_out) and not section.movement(token.row):
        yield InsertToken(token.number)
    yield from _resetting(section, station, clock)
    if "lss" in end.signals_off and not any(movement.lss_off for movement in section.on_track(station)):
        yield WorkSignal("lss", "on")
    if "reception" in end.signals_off and not any(is_expected(section, m, station) for m in section.movements):
        yield WorkSignal("reception", "on")
    in_use = any(m.worked or section.by_telephone(m) for m in section.on_track(station))
    if not in_use and not section.blocks_on(station):
        yield from (WorkPoints(siding, "normal") for siding in ("slip", "catch") if siding in end.points_set)
        yield from (TurnSwitch(each, "normal") for each in ("s1", "s2") if each in end.switches_reversed)
        keys: tuple[KeyName, ...] = ("slip_siding", "catch_siding", "lss_control")
        yield from (MoveKey(key, "in") for key in keys if key in end.keys_out)
    if "shunt" in end.keys_out and _no_shunt_to_protect(section, station):
        yield MoveKey("shunt", "in")
    if "lcb" in end.keys_out and _no_shunt_to_protect(section, other):
        yield MoveKey("lcb", "in")
    if end.handle != "line_closed" and not any(held.worked for held in section.on_track(other)):
        yield TurnHandle("line_closed")


def _no_shunt_to_protect(section: Section, line: str) -> bool:
    """A key taken out behind a train, or against one, is left out until that train is through."""
    running = any(m.place == "inside" or (m.worked and m.is_live and m.obtained) for m in section.on_track(line))
    return not running and all(block.stage == "given_back" for block in section.blocks_on(line))


def _resetting(section: Section, station: str, clock: datetime) -> Iterator[Action]:
    for fault in section.faults:
        if station not in fault.verified_by:
            yield VerifyClear(from_=fault.line if section.layout.double_line else None)
        yield PressButton("reset")
        if station in section.layout.track(fault.line) and not is_held(fault.cooperation_until, clock):
            yield PressButton("reset_coop")
