"""The worlds that are explored. Each is an alphabet of steps, a layout and some bounds.

Every feature at once is far too many states, so each world sets a few against each other.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from fnmatch import fnmatch
from typing import get_args

from register.kernel.vocabulary import DANGER_CODES, BlockKind, Cause, Means
from register.section.instruments import INSTRUMENTS
from register.section.model.layout import Gate


def _steps(names):
    return tuple(name.strip() for name in names.split(","))


def _signals(*codes):
    return tuple(f"{verb} {code}" for code in codes for verb in ("bell", "acknowledge"))


ENQUIRY = _steps("ask_line_clear, give_line_clear, refuse_line_clear, withdraw_enquiry, repeat_pn")
ROUTINE_BELLS = _signals("is_line_clear", "train_entering", "train_out", "cancel_last")
DESPATCH = (
    *ENQUIRY,
    *_steps("handle *, button tgt, button line_closed, deliver_token, insert_token, signal lss *"),
    *_steps("train_entered, train_arrived"),
    *ROUTINE_BELLS,
)
ORDINARY = (*DESPATCH, *_steps("ask_cancellation, consent, switch s1 *, button cancel*"))
RECEPTION = ("signal reception *",)
PUSH_BACK = _steps("advise_push_back, train_returned, report_return, switch s2 *")
TICKETS = _steps("agree_means, issue_ticket, withdraw_ticket, report_arrival, certify, resume")
# With no step on the instruments, every train goes by telephone and ticket.
BY_TELEPHONE = (*ENQUIRY, *TICKETS, *_steps("suspend, ask_cancellation, consent, train_entered, train_arrived"))
BLOCKS = _steps("*_block, repeat_block_pn, shunt_*, confirm_block_clear, key shunt *, key lcb *")
DANGER = _signals("obstruction_danger", "obstruction_removed")
# The trains in hand are worked out of the section, and none is begun.
NOTHING_NEW = (*ROUTINE_BELLS, *_steps("ask_line_clear, ask_block, suspend, report_irregular_entry"))


@dataclass(frozen=True, eq=False)
class World:
    name: str
    alphabet: tuple[str, ...]  # patterns over the names in an instrument's table of steps
    not_while_suspended: tuple[str, ...] = ()
    suits: Callable = lambda instrument: True
    layout: dict = field(default_factory=dict)
    # Bounds. A step beyond one is still judged, but the state that it leads to is not explored.
    in_hand: int = 2  # trains and blocks at once
    dangers: int = 1  # danger codes standing at once
    both_ways: bool = False  # otherwise only X's line is asked for or, on single line, X asks first
    # Means are agreed, instruments certified and the second end's word to resume given without delay.
    brisk: bool = True
    bells_on_panels: bool = False  # a panel needs none of the routine signals
    with_last_train: bool = False  # its number is tried too, although its row has closed
    same_train_twice: bool = False
    # The values tried
    categories: tuple = ("passenger",)
    causes: tuple = ("link_failure",)
    forms: tuple = ("T/A 602", "T/462")
    kinds: tuple = get_args(BlockKind)
    means: tuple = ("block_phone",)
    lines: tuple = (None,)
    complete: tuple = (True,)
    lss_failed: tuple = (True,)

    def steps(self, instrument, suspended=False):
        left_out = self.not_while_suspended if suspended else ()
        if instrument.startswith("panel") and not self.bells_on_panels:
            left_out += ROUTINE_BELLS
        table = INSTRUMENTS[instrument].steps
        return tuple(step for step in table if _matches(step, self.alphabet) and not _matches(step, left_out))

    def admits(self, section):
        if len(section.movements) + len(section.blocks) > self.in_hand:
            return False
        if len(section.obstructions) + len(section.warnings) > self.dangers:
            return False
        return self.both_ways or not _opens_from_y(section)

    def layout_for(self, instrument):
        return {name: value for name, value in self.layout.items() if name != "tokens" or instrument.has_tokens}


def _matches(step, patterns):
    return any(fnmatch(step, pattern) for pattern in patterns)


def _opens_from_y(section):
    asked = [held for held in (*section.movements, *section.blocks) if held.stage == "asked"]
    if section.layout.double_line:
        return any("X" not in getattr(held, "lines", held.sender) for held in asked)
    return len(section.movements) + len(section.blocks) == 1 and any(held.sender == "Y" for held in asked)


def _has(step):
    return lambda instrument: step in instrument.steps


def _is_double(instrument):
    return instrument.double_line


def _only(*names):
    return lambda instrument: instrument.name in names


_GATES = {"gates": (Gate("1", "X"), Gate("2", "Y"))}
_SIDINGS = {"slip_sidings": ("X",), "catch_sidings": ("Y",)}
_PAPERWORK = _steps("advise_time *, note, correct, repeat_token, button ackn, train_stopped")
_ONE_OF_EACH_LINE = _only("neale_ball", "panel")

WORLDS = {
    world.name: world
    for world in (
        World("despatch", (*DESPATCH, *RECEPTION, *_PAPERWORK), layout={"controlled": True}, complete=(True, False)),
        World("both_ways", DESPATCH, both_ways=True),
        World("undoing", (*ORDINARY, *PUSH_BACK, *RECEPTION, *TICKETS), NOTHING_NEW),
        World("failure", (*ORDINARY, *PUSH_BACK, *TICKETS, "suspend"), NOTHING_NEW),
        World(
            "telephone",
            (*BY_TELEPHONE, "report_line_free"),
            suits=_only("neale_ball"),
            brisk=False,
            causes=("instrument_failure", "line_block"),
            means=("block_phone", "vhf"),
        ),
        World("tickets", (*BY_TELEPHONE, *PUSH_BACK, "signal lss on"), lines=("X",), lss_failed=(False,)),
        World("next_train", (*DESPATCH, *TICKETS, "suspend"), (*ROUTINE_BELLS, "suspend")),
        World("handle_lock", BY_TELEPHONE, suits=_only("sge"), causes=("handle_locked",), lines=("X",)),
        World("obstruction", (*ORDINARY, *DANGER)),
        World("danger_codes", (*_signals(*sorted(DANGER_CODES)), *DANGER)),
        World("two_dangers", (*_signals("running_away"), *DANGER), suits=_only("daido"), dangers=2),
        World("warnings", (*DESPATCH, *_signals("stop_and_examine")), suits=_only("panel", "daido"), in_hand=1),
        World("bells", (*ORDINARY, *_signals("given_in_error")), bells_on_panels=True, in_hand=1),
        World(
            "held_open",
            (
                *ENQUIRY,
                *_steps("button tgt, signal lss *, train_entered, train_arrived, key lcb *, key shunt *, * train_out"),
            ),
            suits=_only("panel", "panel_single"),
            in_hand=1,
            bells_on_panels=True,
        ),
        World("attention", _signals("call_attention", "given_in_error", "testing")),
        World("irregular", (*ORDINARY, *TICKETS, "report_irregular_entry"), NOTHING_NEW),
        World(
            "three_trains",
            _steps("report_irregular_entry, train_arrived, report_arrival, repeat_pn, resume"),
            suits=_ONE_OF_EACH_LINE,
            in_hand=3,
        ),
        World(
            "closed_line",
            _steps("suspend, issue_authority, withdraw_ticket, report_line_free, resume"),
            causes=("link_failure", "obstruction", "line_block"),
        ),
        World(
            "relief",
            (*BY_TELEPHONE, "issue_authority", "report_line_free"),
            suits=_ONE_OF_EACH_LINE,
            causes=("link_failure", "obstruction"),
            same_train_twice=True,
        ),
        World("blocks", (*DESPATCH, *BLOCKS)),
        World("gates", (*DESPATCH, "ask_gate", "gate_*"), layout=_GATES),
        World("keys", (*ORDINARY, *_steps("key sm *, key lss_control *"))),
        World(
            "sidings",
            (*ORDINARY, *RECEPTION, *_steps("key *_siding *, points *, train_stopped")),
            suits=_has("points slip set"),
            layout=_SIDINGS,
        ),
        World(
            "tokens",
            (*ORDINARY, *TICKETS, "suspend", "*_token", "move_tokens"),
            NOTHING_NEW,
            suits=_has("add_token"),
            layout={"tokens": {"X": (1,), "Y": ()}},
            causes=("no_token_left",),
        ),
        World(
            "testing", (*ORDINARY, *TICKETS, *_signals("testing"), "record_test"), NOTHING_NEW, categories=("testing",)
        ),
        World(
            "axle_counter",
            (*ORDINARY, *_steps("report_axle_counter, verify_clear, button reset*")),
            suits=_has("button reset"),
            lines=("X",),
        ),
    )
}

EVERYTHING = World(
    "everything",
    ("*",),
    layout=_GATES | _SIDINGS,
    in_hand=3,
    dangers=3,
    both_ways=True,
    brisk=False,
    bells_on_panels=True,
    with_last_train=True,
    same_train_twice=True,
    categories=("passenger", "testing"),
    causes=get_args(Cause),
    means=get_args(Means)[:2],
    lines=(None, "X", "Y"),
    complete=(True, False),
    lss_failed=(True, False),
)


# Instruments that have the very same table of steps, as Neale's ball and tablet do, are explored once.
DISTINCT = [
    name for name, each in INSTRUMENTS.items() if each is next(x for x in INSTRUMENTS.values() if x.steps is each.steps)
]


def worlds_for(instrument):
    return [world for world in WORLDS.values() if world.suits(INSTRUMENTS[instrument])]
