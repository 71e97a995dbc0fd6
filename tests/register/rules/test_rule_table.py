"""docs/reference/rules.md is the rules as the code has them. Running this file as a module rewrites it."""

import re
from collections import defaultdict
from pathlib import Path

import pytest

from register.catalogue import commands as do
from register.engine.precondition import otherwise
from register.kernel.citation import OWN_RULE
from register.rulebook import every_rule
from register.section.instruments import INSTRUMENTS
from tests.support.memory import NEXT, UP, X, Y, line_of

PAGE = Path(__file__).parents[3] / "docs" / "reference" / "rules.md"
REGENERATE = "python -m tests.register.rules.test_rule_table"
HEAD = f"""# Rules

This page lists every rule that can refuse an action. A refusal (409) gives each rule that was broken, with its code,
its citation and what to do next. One code may stand for several rules. X is the station that sends the train, and Y is
the one that receives it. The [glossary](../glossary.md) explains the other terms.

[Procedures](procedures.md) and the instrument pages show the steps in order. The checks on roles, duty and
certificates (403) are in [application/access.py](../../register/application/access.py), and the limits on `at` (422)
are in [application/timing.py](../../register/application/timing.py).

This page is generated from the code. To rewrite it, run `{REGENERATE}`.

## How to read a citation

| Cited as | What it is |
|---|---|
| A, B, C | The token, tokenless and double line parts of South Central Railway's Block Working Manual. A refusal \
writes BWM before the letter. |
| Ax1 | The manual's Annexure I, on the double-line block panel. |
| PLCT | The manual's annexure on Paper Line Clear Tickets. |
| GR | The General Rules of Indian Railways. |
| SR | The Subsidiary Rules, which South Central Railway adds to the General Rules and numbers after them. |
| App I | Appendix I to the General and Subsidiary Rules, on caution orders. App I 2.3 is item 3 of its paragraph 2. |
| App II | Appendix II to the General and Subsidiary Rules, on level crossing gates. |
| {OWN_RULE} | We cite no paragraph, because we found none that states the rule for that instrument. It keeps the \
record in order, or it is a choice of ours. |

A step is a numbered line in one of the manual's tables of procedure.

The third column of the table below says which instruments each citation belongs to. "Neale's" means both token
instruments, "Tokenless" means the three single-line instruments that have no token, and "Panels" means both block
panels. A rule cannot arise on an instrument that its row leaves out. Where an instrument has several citations, the
rule covers several cases, such as a shunt and a line block, and a refusal gives the one for its own case.

The last column names the module under `register/` and the function in it.

## The rules

| Code | What must hold | Citations | Where |
|---|---|---|---|
"""
# The widest first, so that a set of instruments is named in the fewest words.
GROUPS = {
    "All": set(INSTRUMENTS),
    "Single line": {name for name, each in INSTRUMENTS.items() if not each.double_line},
    "Double line": {name for name, each in INSTRUMENTS.items() if each.double_line},
    "Tokenless": {"daido", "push_button", "panel_single"},
    "Neale's": {"neale_ball", "neale_tablet"},
    "Panels": {"panel_single", "panel"},
    "Neale's ball": {"neale_ball"},
    "Neale's tablet": {"neale_tablet"},
    "Daido": {"daido"},
    "Push-button": {"push_button"},
    "Single-line panel": {"panel_single"},
    "SGE": {"sge"},
    "Double-line panel": {"panel"},
}
IN_ORDER = ["neale_ball", "neale_tablet", "daido", "push_button", "panel_single", "sge", "panel"]


def named(instruments):
    names, left = [], set(instruments)
    for name, group in GROUPS.items():
        if group <= left:
            names.append(name)
            left -= group
    assert not left, f"GROUPS has no name for {left}"
    return ", ".join(names)


def citations(rule):
    """One line for each set of instruments that share a paragraph."""
    cited_on = defaultdict(set)
    for citation, instruments in rule.paragraphs.items():
        for part in citation.split("; "):
            cited_on[part.removeprefix("BWM ")] |= instruments
    lines = defaultdict(list)
    for part in sorted(cited_on, key=lambda part: (part == OWN_RULE, part)):
        lines[frozenset(cited_on[part])].append(part)
    order = sorted(lines, key=lambda each: (min(map(IN_ORDER.index, each)), -len(each), sorted(each)))
    return "<br>".join(f"*{named(each)}:* {'; '.join(lines[each])}" for each in order)


def row(rule):
    module, name = rule.home.split()
    return f"| `{rule.code}` | {rule.meaning} | {citations(rule)} | [{module}](../../register/{module}) `{name}` |\n"


def page():
    return HEAD + "".join(map(row, every_rule()))


def test_the_table_of_rules_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), f"docs/reference/rules.md is stale. Run: {REGENERATE}"


def test_every_link_on_the_page_leads_to_a_file():
    assert [link for link in re.findall(r"\]\((.+?)\)", page()) if not (PAGE.parent / link).is_file()] == []


@pytest.mark.parametrize("part", ["meaning", "paragraphs"])
def test_every_rule_has_its(part):
    assert [rule.home for rule in every_rule() if not getattr(rule, part)] == []


def test_every_citation_names_a_document_and_a_paragraph_or_is_the_registers_own():
    cited = {citation for rule in every_rule() for citation in rule.paragraphs} - {OWN_RULE}
    form = r"(BWM (A|B|C|Ax1|PLCT)|GR|SR|App I) \d|App II Annexures? [IV]"
    assert [each for each in cited if not all(re.match(form, part) for part in each.split("; "))] == []


def test_no_instrument_cites_another_instruments_part_of_the_manual():
    parts = dict.fromkeys(GROUPS["Neale's"], "A") | dict.fromkeys(GROUPS["Tokenless"], "B")
    parts |= {"sge": "C", "panel": "C Ax1"}
    borrowed = [
        (rule.home, instrument, citation)
        for rule in every_rule()
        for citation, instruments in rule.paragraphs.items()
        for instrument in instruments
        if not set(re.findall(r"BWM (A|B|C|Ax1) ", citation)) <= set(parts[instrument].split())
    ]
    assert borrowed == []


def test_a_rule_with_several_citations_has_one_for_any_other_case():
    steps = (step for instrument in INSTRUMENTS.values() for step in instrument.steps.values())
    rules = {each for step in steps for each in step.preconditions()}
    assert [each.check.__name__ for each in rules if list(each.citations)[-1] is not otherwise] == []


@pytest.mark.parametrize(
    ("function", "group"),
    [("no_token_out", "Neale's"), ("line_shows_free", "Panels"), ("no_parting_alongside", "Double line")],
)
def test_a_rule_is_listed_only_where_it_can_arise(function, group):
    [rule] = [each for each in every_rule() if each.home.endswith(f" {function}")]
    assert set().union(*rule.paragraphs.values()) == GROUPS[group]


def cited(line, station, action):
    return {each["code"]: each["rule"] for each in line.attempt(station, action).body["violations"]}


@pytest.mark.parametrize(
    ("instrument", "kind", "citation"),
    [
        ("push_button", "shunting", "BWM B 1.3(s), 3.11(a), (c)"),
        ("push_button", "line_block", "SR 15.06.2.6 para 1"),
        ("panel", "block_forward", "BWM Ax1 3.3"),
        ("panel", "line_block", "SR 15.06.2.6 para 1"),
    ],
)
def test_a_blocked_line_is_cited_by_the_kind_of_block(instrument, kind, citation):
    line = line_of(instrument)
    line.block(kind)
    assert cited(line, X, do.AskLineClear(UP, "goods"))["line_blocked"] == citation


@pytest.mark.parametrize(
    ("code", "citation"), [("obstruction_danger", "BWM A 5.2"), ("running_away", "BWM A 5.8, 5.9")]
)
def test_an_obstructed_section_is_cited_by_the_danger(code, citation):
    line = line_of("neale_ball")
    line.exchange(Y, code)
    assert cited(line, X, do.AskLineClear(UP, "goods"))["section_obstructed"] == citation


@pytest.mark.parametrize(
    ("instrument", "citation"), [("sge", "BWM C 3.2(A)(i) steps 4, 5"), ("panel", "BWM Ax1 3.2 steps 6, 7")]
)
def test_a_private_number_wrongly_repeated_cites_the_step_that_repeats_it(instrument, citation):
    line = line_of(instrument)
    line.do(X, do.AskLineClear(UP, "goods"))
    line.do(Y, do.GiveLineClear(UP, pn=41))
    assert cited(line, X, do.RepeatPn(UP, 14)) == {"pn_mismatch": citation}


def test_bookkeeping_borrows_no_paragraph():
    line = line_of("daido")
    line.agree()
    assert cited(line, Y, do.LogArrival(NEXT, True))["wrong_train"] == "Register's own rule"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
