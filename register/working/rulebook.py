"""Every rule of a block section, read from the steps that enforce them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from register.instruments import INSTRUMENTS
from register.rules import subjects
from register.rules.instrument import Instrument
from register.rules.precondition import Check, Precondition
from register.rules.step import Step


class Rule(NamedTuple):
    code: str
    meaning: str
    paragraphs: tuple[str, ...]
    home: str  # module and function, within the register package


def _requirements(step: Step) -> Iterator[Precondition]:
    yield from step.requires
    if step.rather:
        yield from _requirements(step.rather[0])


def preconditions(instrument: Instrument) -> Iterator[Precondition]:
    """All that can refuse an action on this instrument, with repeats."""
    yield from (each for each in vars(subjects).values() if isinstance(each, Precondition))
    for step in instrument.steps.values():
        yield from _requirements(step)


def section_rules() -> list[Rule]:
    """One for each function, with every paragraph that it cites on any instrument."""
    cited: dict[Check, set[str]] = defaultdict(set)
    found: dict[Check, Precondition] = {}
    for instrument in INSTRUMENTS.values():
        for each in preconditions(instrument):
            found[each.check] = each
            cited[each.check].add(instrument.manual.paragraph(each.rule))
    return [
        Rule(each.code, each.meaning, tuple(sorted(cited[check])), _home(check.__module__, check.__name__))
        for check, each in found.items()
    ]


def _home(module: str, name: str) -> str:
    return f"{module.removeprefix('register.').replace('.', '/')}.py {name}"
