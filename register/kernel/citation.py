"""Where the railway's books say what a rule enforces."""

from collections.abc import Callable
from typing import Literal, NewType, cast

Paragraph = NewType("Paragraph", str)

# What each instrument's part of the Block Working Manual deals with in a paragraph of its own.
Topic = Literal[
    "parts",
    "sm_key",
    "last_train_out",
    "no_other_line_clear",
    "nothing_opposing",
    "pn_obtained",
    "normal_to_ask",
    "giving",
    "private_numbers",
    "despatch",
    "authority",
    "closing",
    "cancellation",
    "push_back",
    "refusal",
    "obstruction",
    "stop_and_examine",
    "no_tail_lamp",
    "runaway",
    "testing",
    "shunting",
    "suspension",
    "paper_line_clear",
    "blocked_section",
    "resumption",
    "register",
    "sidings",
    "line_free",
    "duty",
    "interruption",
]
Manual = dict[Topic, Paragraph]
Citation = Topic | Paragraph


def _book(name: str) -> Callable[[str], Paragraph]:
    return lambda number: Paragraph(f"{name} {number}")


GR, SR = _book("GR"), _book("SR")  # the General and Subsidiary Rules
APP_I, APP_II = _book("App I"), _book("App II")  # their appendices on caution orders and level crossings
# The Block Working Manual: its token, tokenless and double line parts, and its annexures on panels and tickets.
BWM_A, BWM_B, BWM_C = _book("BWM A"), _book("BWM B"), _book("BWM C")
AX1, PLCT = _book("BWM Ax1"), _book("BWM PLCT")


def paragraph(rule: Citation, manual: Manual) -> Paragraph:
    """A topic's paragraph in this manual. A paragraph is the same in all."""
    return manual.get(cast(Topic, rule), Paragraph(rule))
