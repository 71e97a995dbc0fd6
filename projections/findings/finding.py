"""A finding, and the kinds that there are."""

import re
from datetime import date
from hashlib import sha256
from typing import get_args

from register.reviews import Finding as Finding
from register.reviews import Severity as Severity
from register.reviews import Status

SEVERITIES: tuple[Severity, ...] = get_args(Severity)
STATUSES: tuple[Status, ...] = get_args(Status)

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
_ID = re.compile(r"([A-Za-z0-9_-]{1,32})-([0-9]{8})-[0-9a-f]{12}")


def finding_id(stream: str, began: date, code: str, *about: object) -> str:
    """As in `AKE-BKU-20251112-5f0c2a9be417`. `about` is what tells it from others, and stays as the finding grows.

    Reviews hold these, so what goes into one must never change.
    """
    digest = sha256("\n".join(map(str, (stream, code, *about))).encode()).hexdigest()
    return f"{stream.partition('/')[2]}-{began.isoformat().replace('-', '')}-{digest[:12]}"


def origin(id: str) -> tuple[str, date] | None:
    """The section or station that the finding is of, and the day on which it began. None if it is no id."""
    try:
        return (parts[1], date.fromisoformat(parts[2])) if (parts := _ID.fullmatch(id)) else None
    except ValueError:
        return None


def rank(finding: Finding) -> int:
    """The lowest is listed first. Each severity has a hundred places."""
    return 100 * SEVERITIES.index(finding.severity) + _PLACE[finding.code]
