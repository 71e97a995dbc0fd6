"""Where the railway's books say what a rule enforces."""

from collections.abc import Callable
from typing import Literal, NewType, cast

Paragraph = NewType("Paragraph", str)

# For a rule that the books do not state: the register's bookkeeping, or a choice of ours.
OWN_RULE = Paragraph("Register's own rule")
# For a topic that cannot arise on an instrument. The table of rules leaves it out there.
NEVER = Paragraph("Does not arise")

# What the books deal with in different paragraphs for different instruments, or for only some of them.
Topic = Literal[
    # The equipment and the register
    "parts",
    "sm_key",
    "private_numbers",
    "register",
    "duty",
    "signing",
    "maintenance",
    "testing",
    "line_free",
    "reset",
    "trolley",
    # Line Clear, and the train's passage
    "controller",
    "last_train_out",
    "no_other_line_clear",
    "nothing_opposing",
    "pn_obtained",
    "normal_to_ask",
    "giving",
    "nothing_opposing_to_give",
    "despatch",
    "line_clear_shown",
    "line_clear_used",
    "authority",
    "token_is_authority",
    "times",
    "closing",
    "keys_back",
    # Cancelling and pushing back
    "cancellation",
    "cancellation_pn",
    "signals_to_cancel",
    "cancel_buttons",
    "push_back",
    "return",
    "return_pn",
    "signals_after_return",
    # Sidings, shunting and line blocks
    "sidings",
    "siding_points",
    "siding_order",
    "shunting",
    "clear_to_shunt",
    "shunt_into_danger",
    "shunt_holds_line",
    "shunt_pn",
    "block_pn_repeated",
    "shunt_key",
    "shunt_key_lock",
    "blocked_section",
    # Dangers
    "refusal",
    "obstruction",
    "obstructed_line",
    "stop_and_examine",
    "held_for_examination",
    "no_tail_lamp",
    "runaway",
    "parting",
    # Working without the instruments
    "suspension",
    "instruments_unused",
    "suspended_to_enter",
    "suspended_for_machines",
    "means",
    "paper_line_clear",
    "lss_failed",
    "arrival_by_telephone",
    "vhf",
    "certificate",
    "resumption",
    "interruption",
    "interval",
    # Temporary single line working
    "other_line_suspended",
    "line_out_of_use",
    "change_of_working",
    "wrong_line",
    "right_line",
    "single_line_ticket",
    # The register's own rules that arise on only some instruments
    "own_on_single_line",
    "own_on_double_line",
    "own_on_tokens",
    "own_on_panels",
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


def together(*rules: Citation) -> Paragraph:
    """One citation, for a rule that rests on several."""
    return Paragraph("; ".join(rules))


def paragraph(rule: Citation, manual: Manual) -> Paragraph:
    """The citation, with each topic replaced by its paragraph in this manual."""
    return together(*(manual.get(cast(Topic, part), Paragraph(part)) for part in rule.split("; ")))
