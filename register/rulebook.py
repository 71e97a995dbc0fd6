"""Every rule, read from the steps that enforce it."""

from collections import defaultdict
from typing import NamedTuple

from register.kernel.citation import NEVER, paragraph
from register.section.heard.rules import HEARING
from register.section.instruments import INSTRUMENTS
from register.section.model.step import NOT_FITTED
from register.station.decide import STEPS


class Rule(NamedTuple):
    code: str
    home: str  # module and function, within the register package
    meaning: str
    paragraphs: dict[str, set[str]]  # each, with the instruments on which it is cited


def every_rule() -> list[Rule]:
    """One for each function, with every paragraph that it cites in any case, wherever it can arise."""
    rules: dict[tuple[str, str], Rule] = {}
    for instrument in INSTRUMENTS.values():
        for step in (NOT_FITTED, HEARING, *instrument.steps.values(), *STEPS.values()):
            for each in step.preconditions():
                module = each.check.__module__.removeprefix("register.").replace(".", "/")
                name = each.code, f"{module}.py {each.check.__name__}"
                rule = rules.setdefault(name, Rule(*name, each.meaning, defaultdict(set)))
                for citation in each.citations.values():
                    if (cited := paragraph(citation, instrument.manual)) != NEVER:
                        rule.paragraphs[cited].add(instrument.name)
    return [rules[name] for name in sorted(rules)]
