"""Every rule, read from the steps that enforce it."""

from collections import defaultdict
from typing import NamedTuple

from register.kernel.citation import paragraph
from register.section.instruments import INSTRUMENTS
from register.section.model.step import NOT_FITTED
from register.station.decide import STEPS


class Rule(NamedTuple):
    code: str
    meaning: str
    paragraphs: tuple[str, ...]
    home: str  # module and function, within the register package


def every_rule() -> list[Rule]:
    """One for each function, with every paragraph that it cites on any instrument."""
    cited: dict[Rule, set[str]] = defaultdict(set)
    for instrument in INSTRUMENTS.values():
        for step in (NOT_FITTED, *instrument.steps.values(), *STEPS.values()):
            for each in step.preconditions():
                module = each.check.__module__.removeprefix("register.").replace(".", "/")
                rule = Rule(each.code, each.meaning, (), f"{module}.py {each.check.__name__}")
                cited[rule].add(paragraph(each.rule, instrument.manual))
    rules = (rule._replace(paragraphs=tuple(sorted(paragraphs))) for rule, paragraphs in cited.items())
    return sorted(rules, key=lambda rule: (rule.code, rule.home))
