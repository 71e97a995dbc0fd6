"""A finding, and the kinds that there are."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, get_args

Severity = Literal["critical", "high", "medium", "low"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)

# Each code with its usual severity, in the order in which equally severe findings are listed.
KINDS: dict[str, Severity] = {
    "irregular_entry": "critical",
    "gate_opened": "critical",
    "received_on_obstructed_line": "critical",
    "train_overdue": "high",
    "train_in_two_sections": "high",
    "gear_passed": "high",
    "obstruction": "high",
    "train_incomplete": "high",
    "train_warning": "high",
    "token_lost": "high",
    "passed_over_unset_points": "high",
    "entered_unwarned": "high",
    "push_back_not_advised": "high",
    "suspended_over_train": "high",
    "caution_unacknowledged": "high",
    "accounts_differ": "high",
    "entry_unreconciled": "high",
    "count_differs": "high",
    "gate_answer_too_quick": "high",
    "vhf_for_passenger_train": "high",
    "entry_before_duty": "high",
    "duty_backdated": "high",
    "block_suspended": "medium",
    "refused_action": "medium",
    "signal_unacknowledged": "medium",
    "signal_put_back": "medium",
    "relief_not_advised": "medium",
    "cause_contradicts_state": "medium",
    "certified_without_test": "medium",
    "entry_unconfirmed": "medium",
    "entry_retracted": "medium",
    "run_too_quick": "medium",
    "enquiry_unanswered": "medium",
    "axle_counter_reset": "medium",
    "axle_counter_fault": "medium",
    "lss_failed": "medium",
    "line_clear_unused": "medium",
    "block_left_open": "medium",
    "entries_incomplete": "medium",
    "station_master_relieved": "medium",
    "handover_with_train": "medium",
    "mistimed_entry": "medium",
    "times_out_of_order": "medium",
    "clock_difference": "medium",
    "late_entry": "low",
    "actual_time_given": "low",
    "entry_corrected": "low",
    "low_token_balance": "low",
    "day_not_signed": "low",
}
_PLACE = {code: place for place, code in enumerate(KINDS)}


@dataclass(frozen=True)
class Finding:
    """Its fields are the JSON's, and the CSV's columns."""

    severity: Severity
    code: str
    section: str | None  # None for a station's own
    station: str | None
    train: str | None  # the first concerned; the message names any others
    at: datetime  # when it began, in the register's zone; on an earlier day if it is brought forward
    message: str
    rule: str
    by: str | None  # the author of its first entry
    events: tuple[int, ...]  # versions in the section's stream or, if it has none, in the station's


def most_serious_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda f: (SEVERITIES.index(f.severity), _PLACE[f.code], f.at, f.section or ""))
