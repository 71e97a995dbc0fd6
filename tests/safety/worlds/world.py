"""What a world is: an alphabet of steps, a layout, the values tried and some bounds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fnmatch import fnmatch
from typing import get_args

from register.kernel.vocabulary import BlockKind
from register.section.instruments import INSTRUMENTS
from tests.safety.alphabet import WHY
from tests.safety.worlds.steps import ROUTINE_BELLS


@dataclass(frozen=True, eq=False)
class World:
    name: str
    alphabet: tuple[str, ...]  # patterns over the names in an instrument's table of steps
    not_while_suspended: tuple[str, ...] = ()
    only_while_suspended: tuple[str, ...] = ()
    never: tuple[str, ...] = ()
    only_by: dict = field(default_factory=dict)  # the steps that are tried from one station alone
    suits: Callable = lambda instrument: True
    layout: dict = field(default_factory=dict)
    begins: Callable = lambda play: play  # what has happened before the search starts
    # Bounds. A step beyond one is still judged, but the state that it leads to is not explored.
    in_hand: int = 2  # trains and blocks at once
    dangers: int = 1  # danger codes standing at once
    cautions: int = 1  # in force at once
    both_ways: bool = False  # otherwise only X's line is asked for or, on single line, X asks first
    # Means are agreed, instruments certified and the second end's word to resume given without delay.
    brisk: bool = True
    answered: bool = False  # so is each bell signal acknowledged
    bells_on_panels: bool = False  # a panel needs none of the routine signals
    with_last_train: bool = False  # its number is tried too, although its row has closed
    same_train_twice: bool = False
    # The imperfect day, which has an explorer of its own
    explorer: type | None = None
    on_paper: str | None = None  # the station that writes nothing here
    hears: tuple = ()  # the stations that may write the other end's steps
    history: int = 0  # how many of the last steps may be retracted
    ends_at_dispute: bool = False  # once one has stopped a train, only the steps offered are followed
    guided: bool = True  # following the steps offered clears the section
    # The values tried
    categories: tuple = ("passenger",)
    causes: tuple = ("link_failure",)
    forms: tuple = ("T/A 602", "T/462")
    kinds: tuple = get_args(BlockKind)
    means: tuple = ("block_phone",)
    lines: tuple = (None,)
    complete: tuple = (True,)
    lss_failed: tuple = (True,)
    wrong_line: tuple = (None,)
    natures: tuple = (WHY,)  # of an obstruction
    running_lines: tuple = (None,)
    memos: tuple = (None,)  # of a departure signal that is put back
    refusals: bool = False  # six beats are tried as a refusal too

    def steps(self, instrument, suspended=False):
        left_out = self.never + (self.not_while_suspended if suspended else self.only_while_suspended)
        if instrument.startswith("panel") and not self.bells_on_panels:
            left_out += ROUTINE_BELLS
        table = INSTRUMENTS[instrument].steps
        return tuple(step for step in table if _matches(step, self.alphabet) and not _matches(step, left_out))

    def admits(self, section):
        if len(section.movements) + len(section.blocks) > self.in_hand:
            return False
        if len(section.obstructions) + len(section.warnings) > self.dangers or len(section.cautions) > self.cautions:
            return False
        if len({each.row for each in section.unconfirmed if each.row and not section.movement(each.row)}) > 1:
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


def has(step):
    return lambda instrument: step in instrument.steps


def is_double(instrument):
    return instrument.double_line


def only(*names):
    return lambda instrument: instrument.name in names


ONE_OF_EACH_LINE = only("neale_ball", "panel")
